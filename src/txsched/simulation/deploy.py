"""The table to deploy for an aim: solved on the link's model, and chosen by running it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from txsched.chains import occupancy
from txsched.methods.catalogue import check_deadline, solution
from txsched.model.channel import transition_matrix
from txsched.model.delivery import MAX_LOSS, MAX_UNSENT
from txsched.model.paths import SamplePath
from txsched.policy.table import Policy
from txsched.settings.scenario import MAX_ARRIVALS, Scenario
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation.optimum import Figures, natural_price
from txsched.simulation.scoring import play

# Prices are tried at these powers of two times the natural one, and then between the best's
# neighbours, so many times. Under a deadline the climb ends at this part of it as mean delay.
OCTAVES, REFINEMENTS, LONG_ENOUGH = range(-8, 16, 2), 4, 0.7
# The table reaches this backlog, or this many of the largest arrivals. Its last row goes on.
LONGEST, BURSTS = 500, 4
# Errors and fades need slack, so packets may be made due this many slots before the deadline.
SLACKS = (0, 1, 2, 3, 5, 8, 13, 21, 34, 55)
# A measured channel is given this chance in each slot to jump anywhere. A log with few changes
# would otherwise be learnt by heart, and its chain would take very long to solve.
SURPRISE = 1e-3


def policy_for(
    scenario: Scenario,
    paths: Sequence[SamplePath],
    aim: Aim,
    late: float = 0.0,
    measured: bool = False,
) -> Policy:
    """The best table that meets the aim on these paths, or else the nearest, with its figures.

    If they are `measured`, the model's arrivals are counted from them.
    """
    model, deadline = _model(scenario, paths, measured), aim.knob == "deadline"
    if deadline:
        check_deadline(scenario)
    dues: list[int | None] = [None]
    if deadline:
        dues = [*sorted({max(int(aim.value) - slack, 0) for slack in SLACKS}, reverse=True)]

    def rank(policy: Policy) -> tuple[float, float]:
        return _rank(policy.figures, aim, late)

    def at(price: float) -> Policy:
        solved = solution(model, price, average=True)
        table = Policy.on_levels(model, solved.policy, solved.values)
        tried = []
        for due in dues:
            policy = replace(table, due=due)
            judged = aim if deadline else Aim("price", price) if price else NO_AIM
            runs = [
                play(policy, scenario, judged, Options(late=late), path).figures for path in paths
            ]
            means = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
            tried.append(replace(policy, figures=means | {"price": price}))
            if rank(tried[-1])[0] == 0:  # more slack would only cost more
                break
        return min(tried, key=rank)

    if aim.knob == "price":
        return at(aim.value)
    best, natural = at(0.0), natural_price(scenario)
    for octave in OCTAVES:
        policy = at(natural * 2.0**octave)
        best = min(best, policy, key=rank)
        if _is_past(policy.figures, aim):
            break
    factor = 2.0
    for _ in range(REFINEMENTS if best.figures["price"] else 0):
        price = best.figures["price"]
        best = min(best, at(price / factor), at(price * factor), key=rank)
        factor = math.sqrt(factor)
    return best


def _model(scenario: Scenario, paths: Sequence[SamplePath], measured: bool) -> Scenario:
    arrivals = np.concatenate([path.arrivals.sum(axis=1) for path in paths])
    buffer = min(scenario.link.buffer, max(LONGEST, BURSTS * int(arrivals.max())))
    changes: dict = {"link": {"buffer": buffer}}
    if measured and not scenario.traffic.states and arrivals.any():
        counts = np.bincount(arrivals.clip(max=min(buffer, MAX_ARRIVALS)))
        changes["traffic"] = {"distribution": counts / counts.sum()}
    if measured and scenario.channel.transition:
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
