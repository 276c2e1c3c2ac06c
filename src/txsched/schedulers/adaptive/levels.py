"""The levels that the plan sorts gains into, found from the gains themselves.

A gain that is far from every level starts a new one. Once there are as many as the plan can
afford, that takes the place of one of the two closest, which merge.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.schedulers.estimate import Counts
from txsched.schedulers.interface import record

MAX_LEVELS = 12
# Gains within 0.75 dB of a level always belong to it.
RADIUS = 0.075 * math.log(10)


class Levels(NamedTuple):
    centres: np.ndarray  # the mean logarithm of each level's gains, in no order
    tally: Any  # a gain further than `radius` from every centre starts a level


def make_levels() -> Levels:
    return Levels(np.zeros(MAX_LEVELS), record(used=0, radius=RADIUS, kept=0, merged=0))


@kernel
def nearest(levels: Levels, log_gain: float) -> int:
    best, least = 0, np.inf
    for h in range(levels.tally.used):
        distance = abs(levels.centres[h] - log_gain)
        if distance < least:
            best, least = h, distance
    return best


@kernel
def find_closest_pair(levels: Levels, visits: np.ndarray) -> None:
    """Note which two would merge next. Busy levels count as further apart than rare ones."""
    centres, tally = levels
    if tally.used < MAX_LEVELS:
        return
    half_share, least = visits.sum() / (2 * MAX_LEVELS), np.inf
    for i in range(MAX_LEVELS):
        for j in range(i):
            busy = math.sqrt(1 + min(visits[i], visits[j]) / half_share)
            distance = busy * abs(centres[i] - centres[j])
            if distance < least:
                tally.kept, tally.merged, least = j, i, distance
    tally.radius = max(least, RADIUS)


@kernel
def add_level(levels: Levels, counts: Counts, log_gain: float) -> int:
    """Start a level at this gain. It is `tally.merged` if that had to make room."""
    centres, tally = levels
    if tally.used < MAX_LEVELS:
        new = tally.used
        tally.used += 1
    else:
        kept, new, moves, visits = tally.kept, tally.merged, counts.moves, counts.visits
        if visits[new]:
            visits[kept] += visits[new]
            centres[kept] += (centres[new] - centres[kept]) * visits[new] / visits[kept]
            visits[new] = 0.0
        for h in range(MAX_LEVELS):
            moves[kept, h], moves[new, h] = moves[kept, h] + moves[new, h], 0.0
        for h in range(MAX_LEVELS):
            moves[h, kept], moves[h, new] = moves[h, kept] + moves[h, new], 0.0
    centres[new] = log_gain
    return new
