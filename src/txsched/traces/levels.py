"""Sorts a channel's gains into a few levels that are about equally likely."""

import numpy as np

from txsched.traces.cells import Floats, Integers


def quantise(slot_gains: Floats, levels: int) -> tuple[Integers, Floats, Floats]:
    """The level of each slot, the gain of each level, and the thresholds between levels."""
    # Rounding keeps the error of averaging from making one value look like two.
    decibels = np.round(10 * np.log10(slot_gains), 6)
    distinct, counts = np.unique(decibels, return_counts=True)
    cuts = _cuts(counts, min(levels, len(distinct)))
    edges_db = (distinct[cuts - 1] + distinct[cuts]) / 2
    states = np.searchsorted(edges_db, decibels).astype(np.int64, copy=False)
    # Energy is proportional to 1 / gain, so the harmonic mean preserves it.
    gains = np.bincount(states) / np.bincount(states, weights=1 / slot_gains)
    return states, gains, 10 ** (edges_db / 10)


def _cuts(counts: Integers, levels: int) -> Integers:
    """For each level but the first, the index of its lowest distinct value."""
    below = np.concatenate([[0], np.cumsum(np.minimum(counts, _fair_share(counts, levels)))])
    cuts = [0]
    for remaining in range(levels, 1, -1):
        used = below[cuts[-1]]
        target = used + (below[-1] - used) / remaining
        cut = int(np.searchsorted(below, target))
        if target - below[cut - 1] < below[cut] - target:
            cut -= 1
        # Every level, this one and those to come, needs a value of its own.
        cuts.append(min(max(cut, cuts[-1] + 1), len(counts) - remaining + 1))
    return np.array(cuts[1:], dtype=np.int64)


def _fair_share(counts: Integers, levels: int) -> float:
    """The slots per level, once each value too frequent to share a level has taken its own."""
    slots = int(counts.sum())
    for count in np.sort(counts)[::-1][: levels - 1]:
        if count <= slots / levels:
            break
        slots, levels = slots - count, levels - 1
    return slots / levels
