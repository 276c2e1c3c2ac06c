"""Summaries and pictures of measurements that were taken at checkpoints, on several seeds."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.simulation.intervals import half_width, resample
from txsched.study.experiments.theorems.drawing import FORM_STYLES, band_panels

CASE = ["form", "price", "delta", "period"]


def seed_means(runs: pd.DataFrame, column: str) -> np.ndarray:
    """A column's mean at each checkpoint, resampled: [seeds + 1, checkpoints]."""
    return resample(runs.pivot(index="seed", columns="slot", values=column).to_numpy(float))


def with_interval(name: str, resampled: np.ndarray) -> dict[str, np.ndarray]:
    mean, margin = resampled[0], half_width(resampled)
    return {name: mean, f"{name}_low": mean - margin, f"{name}_high": mean + margin}


def draw_column(panel: Axes, curve: pd.DataFrame, column: str, style: dict[str, Any]) -> None:
    panel.plot(curve["slot"], curve[column], **style)
    low, high = curve[f"{column}_low"], curve[f"{column}_high"]
    panel.fill_between(curve["slot"], low, high, color=style["color"], alpha=0.2, linewidth=0)


def summarise_approximation(runs: pd.DataFrame) -> pd.DataFrame:
    """From `learning.approximation_runs` to a row for each case and checkpoint."""
    cases = []
    for case, rows in runs.groupby(CASE, sort=False):
        columns = dict(zip(CASE, case, strict=True)) | {"slot": np.unique(rows["slot"])}
        # One bent function refutes concavity, so this is a maximum and needs no interval.
        columns["convexity"] = rows.groupby("slot")["convexity"].max().to_numpy()
        for side in ("below", "above"):
            columns |= with_interval(side, seed_means(rows, side))
        cases.append(pd.DataFrame(columns))
    return pd.concat(cases, ignore_index=True)


def draw_approximation(table: pd.DataFrame) -> Figure:
    """A row of two panels for each period."""
    periods = table.groupby(["delta", "period"])
    figure, panels = theme.subplots(len(periods), 2)
    for row, ((delta, period), cases) in zip(panels.reshape(-1, 2), periods, strict=True):
        for panel, side in zip(row, ("below", "above"), strict=True):
            for form, curve in cases.groupby("form", sort=False):
                draw_column(panel, curve, side, FORM_STYLES[form])
            panel.set(xscale="log", title=f"δ = {delta:g}, T = {period}")
            theme.plain_log_ticks(panel.xaxis)
    band_panels(panels, "Slots", "the exact update")
    return figure
