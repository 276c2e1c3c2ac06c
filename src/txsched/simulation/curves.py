"""Trade-off curves from per-seed runs, and the one way to read them at equal delay or energy.

Whole packets make a policy jump as its price moves. What lies between two neighbouring policies
is their mixture, which follows each for a share of the time: a straight line on linear axes. A
line on logarithmic axes would pass below it, through points that nothing reaches.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.intervals import half_width, resample
from txsched.model.delivery import HALVED, MAX_LOSS

# Added to a delay before its logarithm is taken, since it may be 0.
DELAY_FLOOR = 1e-3


def select(runs: pd.DataFrame, method: str) -> pd.DataFrame:
    return runs[runs["method"] == method]


def by_seed(curve: pd.DataFrame, column: str) -> np.ndarray:
    """A column of one curve's runs: [seeds, points]."""
    seed, value = curve["seed"].to_numpy(), curve["value"].to_numpy()
    ordered = curve[column].to_numpy(float)[np.lexsort((value, seed))]
    return ordered.reshape(len(np.unique(seed)), len(np.unique(value)))


def means(curve: pd.DataFrame, column: str) -> np.ndarray:
    """A column's mean at each point of one curve, resampled: [seeds + 1, points]."""
    return resample(by_seed(curve, column))


def summarise(curve: pd.DataFrame, with_intervals: Sequence[str]) -> pd.DataFrame:
    """A row for each point: means over seeds, and the 95% interval of some columns."""
    labels = [c for c in ("design", "case", "channel", "method", "slots", "knob") if c in curve]
    in_order = curve.sort_values("seed").drop(columns="seed")
    points = in_order.groupby([*labels, "value"]).mean().reset_index()
    for column in with_intervals:
        # These cannot be negative, so the interval is taken on a logarithmic scale.
        factor = np.exp(half_width(means(curve, column)) / np.maximum(points[column], 1e-300))
        points[f"{column}_low"] = points[column] / factor
        points[f"{column}_high"] = points[column] * factor
    return points.assign(seeds=curve["seed"].nunique())


def interpolate(x: np.ndarray, y: np.ndarray, at: np.ndarray) -> np.ndarray:
    """y at each of `at`: a point's own, or that of a mixture of two neighbouring points.

    Points run along the last axis. The answer is NaN beyond them, and where a neighbour is NaN.
    A curve that doubles back gets its lowest y.
    """
    x, y, at = x[..., None], y[..., None], np.asarray(at, dtype=float)
    x0, x1, y0, y1 = x[..., :-1, :], x[..., 1:, :], y[..., :-1, :], y[..., 1:, :]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (at - x0) / (x1 - x0)
        mixed = np.where((share > 0) & (share < 1), y0 + share * (y1 - y0), np.nan)
    own = np.where(abs(x - at) <= 1e-9 * abs(at), y, np.nan)
    return np.fmin.reduce(np.concatenate([mixed, own], axis=-2), axis=-2, initial=np.nan)


def lossless_energy(
    delay: np.ndarray, energy: np.ndarray, loss: np.ndarray, delays: np.ndarray
) -> np.ndarray:
    """Energy at each of `delays`, from a curve's points in the order of their knob."""
    return interpolate(delay, np.where(loss <= MAX_LOSS, energy, np.nan), delays)


def energy_at(
    curve: pd.DataFrame, delays: np.ndarray, seeds: int = 0, groups: int = 0
) -> np.ndarray:
    """Energy at equal delay, resampled: [seeds + 1, delays].

    It may use only the first `seeds`, and pool those into `groups`. Loss is rare and comes in
    lumps, so whether a point loses data is still judged on all of them.
    """
    delay, energy = (by_seed(curve, column)[: seeds or None] for column in ("delay", "energy"))
    if groups:
        delay, energy = (
            np.array([x[g::groups].mean(0) for g in range(groups)]) for x in (delay, energy)
        )
    return lossless_energy(
        resample(delay), resample(energy), by_seed(curve, "loss").mean(0), delays
    )


def shared_seeds(*curves: pd.DataFrame) -> int:
    return min(curve["seed"].nunique() for curve in curves)


def excess(curve: pd.DataFrame, reference: pd.DataFrame, delays: np.ndarray) -> np.ndarray:
    """Percent more energy than the reference at equal delay, resampled; NaN if either is empty."""
    if curve.empty or reference.empty:
        return np.full((1, len(delays)), np.nan)
    seeds = shared_seeds(curve, reference)
    return 100 * (energy_at(curve, delays, seeds) / energy_at(reference, delays, seeds) - 1)


def excess_by_way_of(
    curve: pd.DataFrame,
    reference: pd.DataFrame,
    yardsticks: tuple[pd.DataFrame, pd.DataFrame],
    delays: np.ndarray,
) -> np.ndarray:
    """`excess`, for two curves that differ in their number of seeds or in the length of their runs.

    Each is measured against one fixed rule on its own paths. That rule's mean cancels, and takes
    most of the paths' noise with it. So a steady, costly curve can do with few seeds beside a
    noisy, cheap one, whose seeds are pooled into as many groups.
    """
    if any(one.empty for one in (curve, reference, *yardsticks)):
        return np.full((1, len(delays)), np.nan)
    groups, ratios = shared_seeds(curve, reference, *yardsticks), []
    for both in zip((curve, reference), yardsticks, strict=True):
        own, best = (energy_at(one, delays, shared_seeds(*both), groups) for one in both)
        ratios.append(own / best)
    return 100 * (ratios[0] / ratios[1] - 1)


def second_half(curve: pd.DataFrame) -> pd.DataFrame:
    """The same runs, counted from their middle slot on: what is learnt, without the warm-up."""
    if curve.empty:
        return curve
    return curve.assign(**{name: curve[f"second_half_{name}"] for name in HALVED})


def at_energy(curve: pd.DataFrame, column: str, energies: np.ndarray) -> np.ndarray:
    """A column at equal energy, resampled: [seeds + 1, energies]."""
    return interpolate(means(curve, "energy"), means(curve, column), energies)
