"""When a learner updates, and by how much: the period T and the step size β."""

from typing import Any, NamedTuple, get_args

import numpy as np

from txsched.jit import kernel
from txsched.schedulers.interface import record
from txsched.settings.readings import Step
from txsched.settings.scheduler import Options

PER_STATE, PER_SLOT, RESCALED = map(get_args(Step).index, ("per_state", "per_slot", "rescaled"))
PAPERS_PERIOD = 10


class Timetable(NamedTuple):
    period: int
    rule: int
    visits: np.ndarray  # updates so far of each state
    tally: Any


def make_timetable(options: Options, states: int) -> Timetable:
    period, rule = options.period or PAPERS_PERIOD, get_args(Step).index(options.step)
    return unused(Timetable(period, rule, np.empty(states, dtype=np.int64), None))


def unused(like: Timetable) -> Timetable:
    tally = record(waited=0, updates=0, evaluated=0)
    return like._replace(visits=np.zeros_like(like.visits), tally=tally)


@kernel
def is_due(timetable: Timetable) -> bool:
    """Count a slot. True for every T-th."""
    tally = timetable.tally
    tally.waited = (tally.waited + 1) * (tally.waited + 1 < timetable.period)
    return tally.waited == 0


@kernel
def next_step(timetable: Timetable, state: int, discount: float) -> float:
    """Count an update of `state`, and give its β."""
    timetable.tally.updates += 1
    timetable.visits[state] += 1
    return step(timetable.rule, timetable.visits[state], timetable.tally.updates, discount)


@kernel
def step(rule: int, n: int, t: int, discount: float) -> float:
    """β for the n-th update of a state, which is the t-th of all."""
    if rule == RESCALED:
        return 1 / (1 + (1 - discount) * (n - 1))
    return 1 / (t if rule == PER_SLOT else n)
