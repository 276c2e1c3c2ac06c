"""Trade-off curves from per-seed runs, and the one way to read them at equal delay or energy."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.intervals import half_width, resample
from txsched.model.delivery import MAX_LOSS

# Added to a delay before its logarithm is taken, so that a delay of 0 is on the curve.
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
    """y at each of `at`, along straight lines between neighbouring points on log-log axes.

    Points run along the last axis. The answer is NaN beyond them, and where a neighbour is NaN.
    A curve that doubles back gets its lowest y.
    """
    log_x, log_y = (np.log(np.maximum(z, 1e-300))[..., None] for z in (x, y))
    x0, x1, y0, y1 = log_x[..., :-1, :], log_x[..., 1:, :], log_y[..., :-1, :], log_y[..., 1:, :]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (np.log(at) - x0) / (x1 - x0)
        inside = np.where(abs(share - 0.5) <= 0.5 + 1e-9, y0 + share * (y1 - y0), np.nan)
    return np.exp(np.fmin.reduce(inside, axis=-2, initial=np.nan))


def lossless_energy(
    delay: np.ndarray, energy: np.ndarray, loss: np.ndarray, delays: np.ndarray
) -> np.ndarray:
    """Energy at each of `delays`, from a curve's points in the order of their knob."""
    energy = np.where(loss <= MAX_LOSS, energy, np.nan)
    return interpolate(delay + DELAY_FLOOR, energy, np.asarray(delays) + DELAY_FLOOR)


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


def at_energy(curve: pd.DataFrame, column: str, energies: np.ndarray) -> np.ndarray:
    """A column at equal energy, resampled: [seeds + 1, energies]."""
    return interpolate(means(curve, "energy"), means(curve, column), energies)
