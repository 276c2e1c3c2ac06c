"""Bands of delay, and a claim's parts from measurements over them."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.intervals import UNKNOWN, Estimate, interval
from txsched.simulation.curves import excess, means
from txsched.study.jobs.job import Runs
from txsched.study.verdicts.rules import Part
from txsched.study.words import number

# The paper calls a delay of 15 slots or more large, and does not say what is small.
BANDS = {"small": (0.1, 1.0), "middle": (1.0, 15.0), "large": (15.0, 20.0)}
# All that is not large for the paper; and where every learner still keeps its data.
SPANS = BANDS | {"not large": (0.1, 15.0), "moderate": (1.0, 10.0)}
DELAYS = {band: np.geomspace(low, high, 12) for band, (low, high) in SPANS.items()}
WHOLE_RANGE = np.geomspace(0.1, 20, 48)
UP_TO_10 = np.geomspace(0.1, 10, 40)
NOT_COVERED = "Not covered: a curve was not run, does not get this far, or loses data there."


def delays_of(band: str) -> str:
    return "delays of {:g} to {:g}".format(*SPANS[band])


def whatever_is_lost(runs: Runs) -> Runs:
    """With the points that lose data too, as the paper would draw them: it never mentions loss."""
    return Runs(
        (one, rows if one.scenario.traffic.classes else rows.assign(loss=0.0, second_half_loss=0.0))
        for one, rows in runs.entries
    )


def part(name: str, resampled: np.ndarray, unit: str = "", **rule: Any) -> Part:
    if np.isfinite(resampled).all():
        return Part(name, interval(resampled), unit, **rule)
    rule.setdefault("note", NOT_COVERED)
    return Part(name, UNKNOWN, unit, **rule)


def band_part(name: str, percent: np.ndarray, band: str, **rule: Any) -> Part:
    """The mean over a band. If only some of it is covered, the part is open, and says so."""
    known = np.isfinite(percent).all(axis=0)
    if known.any() and not known.all():
        first, last = map(number, DELAYS[band][known][[0, -1]])
        there = number(percent[0, known].mean(), "%")
        rule["note"] = f"Covered only from {first} to {last} slots, where it is {there}."
    return part(name, percent.mean(axis=1), "%", **rule)


def excess_part(
    name: str, curve: pd.DataFrame, reference: pd.DataFrame, band: str, **rule: Any
) -> Part:
    return band_part(name, excess(curve, reference, DELAYS[band]), band, **rule)


def band_excess(curve: pd.DataFrame, reference: pd.DataFrame, band: str) -> np.ndarray:
    """Percent more energy over a whole band, resampled; NaN unless both curves cover it."""
    return excess(curve, reference, DELAYS[band]).mean(axis=1)


def by_band(curve: pd.DataFrame, reference: pd.DataFrame) -> list[float]:
    return [float(band_excess(curve, reference, band)[0]) for band in BANDS]


def over_range(curve: pd.DataFrame, column: str) -> np.ndarray:
    """A column at each point whose delay is in the plotted range, resampled."""
    if curve.empty:
        return np.full((1, 1), np.nan)
    delay = means(curve, "delay")[0]
    inside = (delay >= WHOLE_RANGE[0]) & (delay <= WHOLE_RANGE[-1])
    return means(curve, column)[:, inside if inside.any() else slice(None)]


def where_covered(percent: np.ndarray) -> tuple[Estimate, float]:
    """The mean over as many of the delays as both curves reach, and their share."""
    known = np.isfinite(percent).all(axis=0)
    return interval(percent[:, known].mean(axis=1)) if known.any() else UNKNOWN, float(known.mean())


def highest(resampled: np.ndarray) -> np.ndarray:
    """Of the columns that are known whichever seed is left out, the one with the highest mean."""
    known = resampled[:, np.isfinite(resampled).all(axis=0)]
    return known[:, known[0].argmax()] if known.size else np.array([np.nan])
