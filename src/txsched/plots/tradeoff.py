"""Curves of energy against delay, and of percent above a reference."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from txsched.intervals import half_width
from txsched.model.delivery import MAX_LOSS
from txsched.plots.theme import Style

LEGEND_CHARACTERS_PER_INCH = 15
HOLLOW: dict = {"markerfacecolor": "white", "markersize": 5.5, "markeredgewidth": 0.8}


def draw_curve(
    panel: Axes,
    points: pd.DataFrame,
    style: Style,
    x: str = "delay",
    y: str = "energy",
    line: pd.DataFrame | None = None,
) -> None:
    """One method's points in the order given, with their intervals. Lossy ones are hollow.

    `line` is what joins them, if that is not straight.
    """
    line = points if line is None else line
    panel.plot([], [], **style._asdict())  # the legend's entry
    color, depth = style.color, 2 if style.marker else 3
    panel.plot(line[x], line[y], color=color, linestyle=style.linestyle, zorder=depth)
    for column, other, bars in ((x, y, panel.hlines), (y, x, panel.vlines)):
        if f"{column}_low" in points:
            ends = points[f"{column}_low"], points[f"{column}_high"]
            bars(points[other], *ends, color=color, linewidth=0.7, alpha=0.7)
    lossy = points["loss"] > MAX_LOSS
    marks: dict = {"color": color, "linestyle": "", "zorder": depth}
    panel.plot(points[x][~lossy], points[y][~lossy], marker=style.marker, **marks)
    # A cross or a star has no inside to speak of.
    outline = style.marker if style.marker not in ("", "x", "X", "+", "P", "*") else "o"
    panel.plot(points[x][lossy], points[y][lossy], marker=outline, **HOLLOW, **marks)


def draw_band(panel: Axes, x: np.ndarray, resampled: np.ndarray, style: Style) -> None:
    """A mean and its 95% interval."""
    mean, margin = resampled[0], half_width(resampled)
    every = max(len(x) // 8, 1)  # from another point each time, so that no marker hides another
    panel.plot(x, mean, markevery=(len(panel.lines) % every, every), **style._asdict())
    panel.fill_between(x, mean - margin, mean + margin, color=style.color, alpha=0.2, linewidth=0)


def add_legend(figure: Figure, panel: Axes, lossy: bool = False) -> None:
    """The panel's legend, below the whole figure."""
    handles = panel.get_legend_handles_labels()[0]
    if lossy:
        label = f"Hollow: loses over {MAX_LOSS:.1%}"
        handles.append(Line2D([], [], color="0.4", marker="o", ls="", label=label, **HOLLOW))
    if not handles:
        return
    longest = max(len(str(handle.get_label())) for handle in handles)
    fitting = max(LEGEND_CHARACTERS_PER_INCH * figure.get_figwidth() // (longest + 8), 1)
    columns = math.ceil(len(handles) / math.ceil(len(handles) / fitting))  # rows evenly filled
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
