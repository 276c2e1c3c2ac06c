"""Curves of energy against delay, and of percent above a reference."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.simulation.curves import (
    MAX_LOSS,
    WHOLE_RANGE,
    excess,
    lossless_energy,
    medians,
    select,
)
from txsched.simulation.intervals import half_width

DELAY_RANGE = (0.07, 30)
LEGEND_CHARACTERS_PER_INCH = 15
HOLLOW: dict = {"markerfacecolor": "white", "markersize": 5.5, "markeredgewidth": 0.8}
CLASS_STYLES = theme.styles_of("priority", "lyapunov_queue") | {
    "lyapunov": theme.STYLES["lyapunov"]._replace(label="Lyapunov, fixed weight, classes weighted")
}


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
    panel.plot(x, mean, markevery=max(len(x) // 10, 1), **style._asdict())
    panel.fill_between(x, mean - margin, mean + margin, color=style.color, alpha=0.2, linewidth=0)


def draw_excess(
    panel: Axes, runs: pd.DataFrame, styles: Mapping[str, Style], references: Mapping[str, str]
) -> None:
    """Percent more energy than each method's reference at equal delay."""
    for method, reference in references.items():
        percent = excess(select(runs, method), select(runs, reference), WHOLE_RANGE)
        draw_band(panel, WHOLE_RANGE, percent, styles[method])
    panel.axhline(0, color="black", linewidth=1.2)
    panel.set(xscale="log", xlim=DELAY_RANGE, xlabel=theme.DELAY)
    panel.set_ylabel("Energy above the optimum (%)")
    theme.plain_log_ticks(panel.xaxis)


def tradeoff_figure(
    title: str,
    runs: pd.DataFrame,
    points: pd.DataFrame,
    styles: Mapping[str, Style],
    references: Mapping[str, str] | None = None,
    median_of: str | None = None,
) -> Figure:
    """Energy against delay, and beside it each curve's distance from the optimum."""
    figure, (left, right) = theme.subplots(1, 2, figsize=(9.6, 4.4))
    for method, style in styles.items():
        draw_curve(left, select(points, method), style)
    shown = points["energy"][points["delay"].between(*DELAY_RANGE)]
    if len(shown) > 1:  # a method that blows up must not flatten the others
        left.set_ylim(0.9 * shown.min(), 1.1 * min(shown.max(), 4 * shown.median()))
    left.set(xscale="log", xlim=DELAY_RANGE, xlabel=theme.DELAY, ylabel=theme.ENERGY)
    theme.plain_log_ticks(left.xaxis)
    usual = {method: "optimal" for method in styles if method != "optimal"}
    draw_excess(right, runs, styles, references or usual)
    if median_of:
        _draw_median(left, right, runs, median_of, styles[median_of])
    add_legend(figure, left, lossy=bool((points["loss"] > MAX_LOSS).any()))
    figure.suptitle(title)
    return figure


def _draw_median(left: Axes, right: Axes, runs: pd.DataFrame, method: str, style: Style) -> None:
    """For a method whose mean a few wild runs can carry off."""
    typical, optimal = (medians(select(runs, name)) for name in (method, "optimal"))
    line: dict = {"color": style.color, "linestyle": ":", "zorder": 4}
    left.plot(*typical[:2], label="The learner's median run", **line)
    ratio = lossless_energy(*typical, WHOLE_RANGE) / lossless_energy(*optimal, WHOLE_RANGE)
    right.plot(WHOLE_RANGE, 100 * (ratio - 1), **line)
    low, high = right.get_ylim()
    right.set_ylim(max(low, -5), min(high, 50))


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
