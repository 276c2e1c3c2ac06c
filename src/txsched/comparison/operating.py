"""Each method at one operating point: the setting that, after the fact, best meets the target."""

import math
from functools import partial

from txsched.comparison.candidates import TO_DEPLOY
from txsched.comparison.curves import mixture
from txsched.comparison.load import delivers
from txsched.comparison.runner import Point, Runner
from txsched.comparison.target import Target
from txsched.methods.resolve import resolve
from txsched.simulation.deploy import policy_for
from txsched.simulation.grid import MAX_STRIDES, STRIDE
from txsched.simulation.search import (
    LONG_ENOUGH,
    climb,
    crossing,
    leaves_all_to_deadline,
    with_slack,
)

# Of the price.
HALVINGS = 9
SHORTER_CYCLES = [n / 50 for n in range(25, 50)]


def operating_point(runner: Runner, target: Target) -> Point:
    if runner.candidate.method is TO_DEPLOY:
        setup = runner.setup
        table = policy_for(
            setup.scenario, setup.paths, target.aim, target.late, setup.inputs.traces
        )
        solved = TO_DEPLOY._replace(make=resolve(table).make, source=table)
        runner.candidate = runner.candidate._replace(method=solved)
    if runner.candidate.steers or not runner.candidate.has_price:
        return runner.unpriced()
    if target.deadline is not None and runner.candidate.setting != "cycle":
        return _within_deadline(runner, target.deadline, target.late)
    return _just_meeting(runner, target)


def _just_meeting(runner: Runner, target: Target) -> Point:
    measure, limit, tried = target.measure, target.limit, []

    def meets(price: float) -> bool:
        tried.append(runner.at_price(price))
        # A rule that overflows has waited too long, however short the delay of what is left.
        overflows = runner.candidate.setting and measure != "energy" and not delivers(tried[-1])
        return tried[-1][measure] <= limit and not overflows

    # Raising the price eases a budget, and lowering it eases a delay. Walk until the answer flips.
    start = runner.setup.first_price
    stride = STRIDE**2 if meets(start) == (target.knob != "budget") else STRIDE**-2
    ends = [*map(runner.at_price, crossing(meets, start, stride, MAX_STRIDES, HALVINGS) or ())]
    if ends and runner.candidate.is_yardstick and all(map(delivers, ends)):
        return mixture(*ends, measure=measure, at=limit)

    if ends and runner.candidate.setting == "cycle":  # a shorter one may keep step with the traffic
        tried += [runner.at_price(ends[0]["price"] * share) for share in SHORTER_CYCLES]

    def rank(point: Point) -> tuple:
        if runner.setup.scenario.radio or runner.candidate.setting:  # waiting longer may cost more
            free = "delay" if target.knob == "budget" else "energy"
            return max(point[measure] - limit, 0), not delivers(point), point[free]
        distance = abs(math.log(max(point[measure], 1e-300) / limit))
        return point[measure] > limit, not delivers(point), distance

    return min(tried, key=rank)


def _within_deadline(runner: Runner, deadline: int, late: float) -> Point:
    """The least energy over prices, and over how early a packet is made due.

    Energy does not fall steadily with the price, since what is held too long leaves in a rush.
    """

    def rank(point: Point) -> tuple:
        return max(point["late"] - late, 0), not delivers(point), point["energy"]

    def at(price: float) -> Point:
        run = partial(runner.at_price, price)
        return with_slack(run, deadline, rank, enough=lambda point: point["late"] <= late)

    def is_past(price: float) -> bool:
        forced = runner.at_price(price, 0)
        if forced["delay"] >= LONG_ENOUGH * deadline:
            return True
        never_due = forced["delay_max"] < deadline  # then it ran as it would have unforced
        return leaves_all_to_deadline(forced if never_due else runner.unforced(price), deadline)

    return at(climb(lambda price: rank(at(price)), runner.setup.first_price, is_past))
