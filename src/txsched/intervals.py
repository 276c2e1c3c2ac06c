"""95% intervals over seeds, for any smooth function of means, by the jackknife.

`resample` turns per-seed values into an array whose first row is the mean over all seeds, and
whose other rows each leave one seed out. Compute with such arrays as with plain means: the same
seed is left out of every method at once, so the `interval` of the result is paired.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


UNKNOWN = Estimate(np.nan, np.nan, np.nan)


def exact(value: float) -> Estimate:
    """A number that was computed, not sampled."""
    return Estimate(float(value), float(value), float(value))


def resample(by_seed: np.ndarray) -> np.ndarray:
    seeds, total = len(by_seed), by_seed.sum(axis=0, keepdims=True)
    return np.concatenate([total / seeds, (total - by_seed) / (seeds - 1)])


def half_width(resampled: np.ndarray) -> np.ndarray:
    seeds = len(resampled) - 1
    error = np.sqrt(seeds - 1) * resampled[1:].std(axis=0)
    return special.stdtrit(seeds - 1, (1 + CONFIDENCE) / 2) * error


def interval(resampled: np.ndarray) -> Estimate:
    value, margin = float(resampled[0]), float(half_width(resampled))
    return Estimate(value, value - margin, value + margin)
