"""The panels that the study's figures are made of."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.model.delivery import MAX_LOSS
from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import add_legend, draw_band, draw_curve
from txsched.simulation.curves import excess, summarise
from txsched.study.jobs.job import Job, Runs
from txsched.study.verdicts.bands import WHOLE_RANGE

SHOWN_DELAYS = (0.08, 25)
WIDE = (9.6, 4.3)
ABOVE_OPTIMUM = "Energy above the optimum (%)"


def points_of(runs: Runs, with_intervals: Sequence[str] = ("delay", "energy")) -> pd.DataFrame:
    """What a figure's CSV holds: a row for each point of each curve."""
    return pd.concat([summarise(rows, with_intervals) for _, rows in runs.entries])


def energy_panel(panel: Axes, runs: Runs, styles: Mapping[str, Style]) -> None:
    """Energy against delay, as the paper draws it."""
    shown = []
    for name, style in styles.items():
        points = summarise(runs[name], ("delay", "energy"))
        inside = points["delay"].between(*SHOWN_DELAYS)
        # The neighbours carry the line to the edge of the panel, unless they lose data.
        beside = inside.rolling(3, center=True, min_periods=1).max() > 0
        draw_curve(panel, points[inside | (beside & (points["loss"] <= MAX_LOSS))], style)
        shown.append(points["energy"][inside])
    if len(energy := pd.concat(shown)) > 1:  # a method that blows up must not flatten the others
        panel.set_ylim(0.93 * energy.min(), 1.05 * min(energy.max(), 4 * energy.median()))
    delay_axis(panel, theme.ENERGY)


def excess_panel(
    panel: Axes, runs: Runs, styles: Mapping[str, Style], reference: str, label: str = ABOVE_OPTIMUM
) -> None:
    """Percent more energy than the reference, at equal delay."""
    for name, style in styles.items():
        if name != reference:
            draw_band(panel, WHOLE_RANGE, excess(runs[name], runs[reference], WHOLE_RANGE), style)
    panel.axhline(0, color=styles[reference].color if reference in styles else "black", lw=1.2)
    delay_axis(panel, label)


def delay_axis(panel: Axes, label: str) -> None:
    panel.set(xscale="log", xlim=SHOWN_DELAYS, xlabel=theme.DELAY, ylabel=label)
    theme.plain_log_ticks(panel.xaxis)


def mark_limit(panel: Axes, limit: float, label: str) -> None:
    panel.axhline(limit, color="black", linewidth=1, linestyle=":", label=label)


def finish(job: Job, figure: Figure, title: str, last: Mapping[str, Style] | None = None) -> None:
    """Add the title and one legend for all the panels, which ends with `last`, and save."""
    first, entries = figure.axes[0], {}
    for line in (line for panel in figure.axes for line in panel.get_legend_handles_labels()[0]):
        entries[line.get_label()] = line
        line.set_label(None)
    for style in (last or {}).values():
        if style.label in entries:
            entries[style.label] = entries.pop(style.label)
    for label, line in entries.items():
        [entry] = first.plot([], [])
        entry.update_from(line)
        entry.set_label(label)
    drawn = (line for panel in figure.axes for line in panel.lines if np.size(line.get_xydata()))
    add_legend(figure, first, any(line.get_markerfacecolor() == "white" for line in drawn))
    figure.suptitle(title)
    theme.save(figure, job.outputs)
