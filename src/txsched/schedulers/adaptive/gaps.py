"""Traffic as a renewal process: the chance of an arrival may depend on the slots since the last.

That covers frames at a steady rate, and spells of silence. The plan tells apart only as many
ages as the counts give evidence for, and with one age the arrivals are independent.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.schedulers.interface import record

MAX_AGES = 32
# The log-likelihood that each age must add, and that ages must add to be used at all.
EVIDENCE_PER_AGE, EVIDENCE_FOR_AGES = 2.0, 3.0


class Gaps(NamedTuple):
    slots: np.ndarray  # seen at each age; the last holds all older ones too
    arrivals: np.ndarray  # those of them that brought packets
    tally: Any


def make_gaps() -> Gaps:
    return Gaps(np.zeros(MAX_AGES), np.zeros(MAX_AGES), record(age=0))


@kernel
def count_gap(gaps: Gaps, arrived: bool) -> None:
    age = gaps.tally.age
    gaps.slots[age] += 1
    gaps.arrivals[age] += arrived
    gaps.tally.age = 0 if arrived else min(age + 1, MAX_AGES - 1)


@kernel
def estimate_chances(gaps: Gaps, chances: np.ndarray) -> int:
    """How many ages to tell apart. Writes the chance of an arrival at each."""
    slots, arrivals = gaps.slots.sum(), gaps.arrivals.sum()
    overall = arrivals / slots
    ages, best, younger, oldest = 1, -np.inf, 0.0, overall
    for age in range(MAX_AGES):
        evidence = younger + _likelihood(arrivals, slots) - EVIDENCE_FOR_AGES * (age > 0)
        # Every age starts from one slot at the overall chance.
        if evidence > best:
            ages, best, oldest = age + 1, evidence, (arrivals + overall) / (slots + 1)
        chances[age] = (gaps.arrivals[age] + overall) / (gaps.slots[age] + 1)
        younger += _likelihood(gaps.arrivals[age], gaps.slots[age]) - EVIDENCE_PER_AGE
        slots, arrivals = slots - gaps.slots[age], arrivals - gaps.arrivals[age]
    chances[ages - 1] = oldest
    return ages


@kernel
def _likelihood(arrivals: float, slots: float) -> float:
    if not 0 < arrivals < slots:
        return 0.0
    empty = slots - arrivals
    return arrivals * math.log(arrivals / slots) + empty * math.log(empty / slots)
