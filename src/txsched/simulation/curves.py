"""Trade-off curves from per-seed runs, and comparisons at equal delay or equal energy."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.simulation.intervals import half_width, resample

# A point that loses more than this buys its energy with data, and is not compared at equal delay.
MAX_LOSS = 1e-3
CURVE = ["design", "channel", "method", "slots", "knob"]
TRADEOFF = ["delay", "energy", "loss"]
# Added to a delay before its logarithm is taken, so that a delay of 0 is on the curve.
DELAY_FLOOR = 1e-3
# The paper calls a delay of 15 slots or more large, and does not say what is small.
BANDS = {"small": (0.1, 1.0), "middle": (1.0, 15.0), "large": (15.0, 20.0)}
# A run has run away when its delay is over this many times its point's median, plus one slot.
RUNAWAY = 10
WHOLE_RANGE = np.geomspace(0.1, 20, 48)


def select(runs: pd.DataFrame, method: str, channel: str | None = None) -> pd.DataFrame:
    chosen = runs[runs["method"] == method]
    return chosen if channel is None else chosen[chosen["channel"] == channel]


def family(runs: pd.DataFrame, setting: str) -> dict[str, float]:
    """The methods named like `delta_10`, each with its setting."""
    names = (name for name in runs["method"].unique() if name.startswith(f"{setting}_"))
    return {name: float(name.removeprefix(f"{setting}_")) for name in names}


def means(curve: pd.DataFrame, column: str) -> np.ndarray:
    """A column's mean at each point of one curve, resampled: [seeds + 1, points]."""
    return resample(curve.pivot(index="seed", columns="value", values=column).to_numpy(float))


def medians(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The median delay, energy and loss at each point of one curve."""
    delay, energy, loss = curve.groupby("value")[TRADEOFF].median().to_numpy().T
    return delay, energy, loss


def with_medians(points: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The points with their medians, and how many of their runs ran away."""
    point = ["method", "value"]
    typical = runs.groupby(point)["delay"].transform("median")
    by_point = runs.assign(runaways=runs["delay"] > RUNAWAY * typical + 1).groupby(point)
    extra = by_point[TRADEOFF].median().add_suffix("_median").join(by_point["runaways"].sum())
    return points.join(extra, on=point)


def summarise(
    runs: pd.DataFrame, with_intervals: Sequence[str] = ("delay", "energy")
) -> pd.DataFrame:
    """A row for each point: means over seeds, and the 95% interval of some columns."""
    curves = []
    for _, curve in runs.groupby(CURVE, sort=False):
        by_seed = curve.sort_values("seed").drop(columns="seed")
        points = by_seed.groupby([*CURVE, "value"]).mean().reset_index()
        for column in with_intervals:
            margin = half_width(means(curve, column))
            points[f"{column}_low"] = points[column] - margin
            points[f"{column}_high"] = points[column] + margin
        curves.append(points.assign(seeds=curve["seed"].nunique()))
    return pd.concat(curves, ignore_index=True)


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


def energy_at(curve: pd.DataFrame, delays: np.ndarray) -> np.ndarray:
    """Energy at equal delay, resampled: [seeds + 1, delays]."""
    loss = means(curve, "loss")[0]
    return lossless_energy(means(curve, "delay"), means(curve, "energy"), loss, delays)


def excess(curve: pd.DataFrame, reference: pd.DataFrame, delays: np.ndarray) -> np.ndarray:
    """Percent more energy than the reference at equal delay, resampled."""
    return 100 * (energy_at(curve, delays) / energy_at(reference, delays) - 1)


def band_delays(band: str) -> np.ndarray:
    return np.geomspace(*BANDS[band], 12)


def band_excess(curve: pd.DataFrame, reference: pd.DataFrame, band: str) -> np.ndarray:
    """`excess` averaged over those delays of a band that both curves reach."""
    return mean_where_covered(excess(curve, reference, band_delays(band)))


def extra_energy(points: pd.DataFrame, method: str, reference: str, band: str) -> float:
    """As `band_excess`, from a figure's points rather than from runs."""
    curves = (select(points, name)[TRADEOFF].to_numpy().T for name in (method, reference))
    delays = band_delays(band)
    own, base = (lossless_energy(delay, energy, loss, delays) for delay, energy, loss in curves)
    return float(mean_where_covered(100 * (own / base - 1)[None])[0])


def over_range(curve: pd.DataFrame, column: str) -> np.ndarray:
    """A column at each point whose delay is in the plotted range, resampled."""
    delay = means(curve, "delay")[0]
    inside = (delay >= WHOLE_RANGE[0]) & (delay <= WHOLE_RANGE[-1])
    return means(curve, column)[:, inside if inside.any() else slice(None)]


def at_energy(curve: pd.DataFrame, column: str, energies: np.ndarray) -> np.ndarray:
    """A column at equal energy, resampled: [seeds + 1, energies]."""
    return interpolate(means(curve, "energy"), means(curve, column), energies)


def covered(resampled: np.ndarray) -> np.ndarray:
    """The columns that are known whichever seed is left out."""
    return resampled[:, np.isfinite(resampled).all(axis=0)]


def mean_where_covered(resampled: np.ndarray) -> np.ndarray:
    known = covered(resampled)
    return known.mean(axis=1) if known.size else np.full(len(resampled), np.nan)
