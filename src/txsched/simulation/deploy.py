"""The table to deploy for an aim: solved on the link's model, and chosen by running it."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from txsched.chains import occupancy
from txsched.model.channel import transition_matrix
from txsched.model.delivery import MAX_LOSS, MAX_UNSENT
from txsched.model.paths import SamplePath
from txsched.policy.table import Policy
from txsched.problem import Figures, make_problem, solved
from txsched.settings.arguments import MAX_DEADLINE
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.settings.traffic import MAX_ARRIVALS
from txsched.simulation.grid import rounded
from txsched.simulation.scoring import play
from txsched.simulation.search import LONG_ENOUGH, climb, leaves_all_to_deadline, with_slack

# The table reaches this backlog, or this many of the largest arrivals. Its last row goes on.
LONGEST, BURSTS = 500, 4
# A measured channel is given this chance in each slot to jump anywhere. A log with few changes
# would otherwise be learnt by heart, and its chain would take very long to solve.
SURPRISE = 1e-3
# A timer, of up to so many mean delays, is tried on the first table that waits too long, and on
# that of so many times its price.
LONGEST_TIMER, PATIENCE = 4, 4


def policy_for(
    scenario: Scenario,
    paths: Sequence[SamplePath],
    aim: Aim,
    late: float = 0.0,
    measured: Collection[str] = (),
) -> Policy:
    """The best table that meets the aim on these paths, or else the nearest, with its figures.

    `measured` says which of the "channel" and the "traffic" are traces.
    """
    model, deadline = _model(scenario, paths, measured, aim), aim.knob == "deadline"
    if deadline:
        make_problem(scenario).check_deadline()

    def rank(policy: Policy) -> tuple[float, float]:
        return _rank(policy.figures, aim, late)

    def scored(policy: Policy, price: float) -> Policy:
        judged = aim if deadline else Aim("price", price) if price else NO_AIM
        runs = [play(policy, scenario, judged, Options(late=late), path).figures for path in paths]
        means = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
        return replace(policy, figures=means | {"price": price})

    solved_at: list[float] = []

    @cache
    def at(price: float) -> Policy:
        solved_at.append(price)
        best = solved(model, price, average=True)
        table = Policy.on_levels(model, best.policy.copy(), best.values.copy())
        if not deadline:
            return scored(table, price)
        return with_slack(
            lambda slack: scored(replace(table, due=int(aim.value) - slack), price),
            int(aim.value),
            rank,
            enough=lambda policy: rank(policy)[0] == 0,
        )

    def is_past(price: float) -> bool:
        if deadline:
            free = play(replace(at(price), due=None), scenario, NO_AIM, Options(), paths[0])
            if leaves_all_to_deadline(free.figures, int(aim.value)):
                return True
        return _is_past(at(price).figures, aim)

    if aim.knob == "price":
        return at(aim.value)
    start = rounded(make_problem(scenario).natural_price)
    best = climb(lambda price: rank(at(price)), start, is_past, also=[0.0])
    if aim.knob != "delay" or not scenario.can_sleep:
        return at(best)
    # A table counts packets, and those may be slow to come. A more patient one can have a timer.
    patient = min(
        (price for price in solved_at if at(price).figures["delay"] > aim.value), default=best
    )
    timed = (
        _with_timer(partial(scored, price=price), at(price), aim.value)
        for price in (patient, PATIENCE * patient)
    )
    return min(at(best), *timed, key=rank)


def _with_timer(scored: Callable[[Policy], Policy], table: Policy, delay: float) -> Policy:
    """With the longest timer that keeps the mean delay, if any does."""
    if table.figures["delay"] <= delay:
        return table
    at = cache(lambda due: scored(replace(table, due=due)))
    dues = range(min(int(LONGEST_TIMER * delay) + 2, MAX_DEADLINE))
    too_long = bisect_left(dues, True, key=lambda due: at(due).figures["delay"] > delay)
    return at(max(too_long - 1, 0))


def _model(
    scenario: Scenario, paths: Sequence[SamplePath], measured: Collection[str], aim: Aim
) -> Scenario:
    arrivals = np.concatenate([path.arrivals.sum(axis=1) for path in paths])
    buffer = min(scenario.link.buffer, max(LONGEST, BURSTS * int(arrivals.max())))
    if aim.knob == "deadline" and scenario.tail_slots:
        # A tail is slow to solve for, and no queue is longer than one deadline's arrivals.
        so_far, wait = np.pad(arrivals.cumsum(), (int(aim.value) + 1, 0)), int(aim.value) + 1
        buffer = min(buffer, BURSTS * max(int((so_far[wait:] - so_far[:-wait]).max()), 1))
    changes: dict = {"link": {"buffer": buffer}}
    if "traffic" in measured and arrivals.any():
        counts = np.bincount(arrivals.clip(max=min(buffer, MAX_ARRIVALS)))
        changes["traffic"] = {"distribution": counts / counts.sum()}
    if "channel" in measured:
        moves = transition_matrix(scenario)
        changes["channel"] = {"transition": (1 - SURPRISE) * moves + SURPRISE * occupancy(moves)}
    return scenario.changed(changes)


def _rank(figures: Figures, aim: Aim, late: float) -> tuple[float, float]:
    """How far a table misses the aim or drops data, and then what it costs."""
    measure, target = {"deadline": ("late", late), "budget": ("energy", aim.value)}.get(
        aim.knob, ("delay", aim.value)
    )
    missed = max(figures[measure] - target, 0) / (1 if aim.knob == "deadline" else target)
    dropped = max(figures["loss"] - MAX_LOSS, 0) + max(figures["unsent"] - MAX_UNSENT, 0)
    return missed + dropped, figures["delay" if aim.knob == "budget" else "energy"]


def _is_past(figures: Figures, aim: Aim) -> bool:
    """Whether a higher price can no longer do better."""
    if aim.knob == "budget":
        return figures["energy"] <= aim.value
    return figures["delay"] > aim.value * (LONG_ENOUGH if aim.knob == "deadline" else 1)
