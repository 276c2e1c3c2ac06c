"""Each method at one operating point: the setting that, after the fact, best meets the target."""

import math

from txsched.comparison.candidates import POLICY
from txsched.comparison.curves import mixture
from txsched.comparison.load import delivers
from txsched.comparison.prices import bisect
from txsched.comparison.runner import Point, Runner
from txsched.comparison.target import Target
from txsched.simulation.deploy import LONG_ENOUGH, OCTAVES, REFINEMENTS, SLACKS, policy_for
from txsched.simulation.grid import MAX_STRIDES, STRIDE, rounded

# Halvings of the price.
BISECTIONS = 9


def operating_point(runner: Runner, target: Target) -> Point:
    if runner.candidate.method == POLICY:
        setup = runner.setup
        measured = setup.inputs.traffic is not None
        table = policy_for(setup.scenario, setup.paths, target.aim, target.late, measured)
        runner.candidate = runner.candidate._replace(method=table)
    if runner.candidate.steers or not runner.candidate.has_price:
        return runner.unpriced()
    if target.deadline is not None:
        return _within_deadline(runner, target.deadline, target.late)
    return _just_meeting(runner, target)


def _just_meeting(runner: Runner, target: Target) -> Point:
    measure, limit, tried = target.measure, target.limit, []

    def meets(price: float) -> bool:
        tried.append(runner.at_price(price))
        return tried[-1][measure] <= limit

    # Raising the price eases a budget, and lowering it eases a delay. Walk until the answer flips.
    near = runner.setup.first_price
    met = meets(near)
    stride = STRIDE**2 if met == (target.knob == "delay") else STRIDE**-2
    for _ in range(MAX_STRIDES):
        if meets(far := rounded(near * stride)) != met:
            ends = [runner.at_price(price) for price in bisect(meets, near, far, BISECTIONS)]
            if runner.candidate.is_yardstick and all(map(delivers, ends)):
                return mixture(*ends, measure=measure, at=limit)
            break
        near = far

    def rank(point: Point) -> tuple:
        distance = abs(math.log(max(point[measure], 1e-300) / limit))
        return point[measure] > limit, not delivers(point), distance

    return min(tried, key=rank)


def _within_deadline(runner: Runner, deadline: int, late: float) -> Point:
    """The least energy over prices, and over how early a packet is made due.

    Energy does not fall steadily with the price, since what is held too long leaves in a rush.
    """
    slacks = sorted({min(slack, deadline) for slack in SLACKS})

    def rank(point: Point) -> tuple:
        return max(point["late"] - late, 0), not delivers(point), point["energy"]

    def at(price: float) -> Point:
        tried = []
        for slack in slacks:
            tried.append(runner.at_price(rounded(price), slack))
            if tried[-1]["late"] <= late:  # more would only cost more
                break
        return min(tried, key=rank)

    climb = []
    for octave in OCTAVES:
        climb.append(at(runner.setup.first_price * 2.0**octave))
        held = runner.at_price(climb[-1]["price"], 0)
        if held["delay"] >= LONG_ENOUGH * deadline:
            break
    best, factor = min(climb, key=rank), 2.0
    for _ in range(REFINEMENTS):
        best = min(best, at(best["price"] / factor), at(best["price"] * factor), key=rank)
        factor = math.sqrt(factor)
    return best
