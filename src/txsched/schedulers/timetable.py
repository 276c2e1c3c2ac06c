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
    return Timetable(
        options.period or PAPERS_PERIOD,
        get_args(Step).index(options.step),
        np.zeros(states, dtype=np.int64),
        record(waited=0, updates=0, evaluated=0),
    )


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
    n = timetable.visits[state]
    if timetable.rule == RESCALED:
        return 1 / (1 + (1 - discount) * (n - 1))
    return 1 / (timetable.tally.updates if timetable.rule == PER_SLOT else n)
