"""The panels that the study's figures are made of."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.model.delivery import MAX_LOSS
from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import HOLLOW, add_legend, draw_band
from txsched.simulation.curves import energy_at, excess, second_half, summarise
from txsched.study.jobs.job import Job, Runs
from txsched.study.verdicts.bands import WHOLE_RANGE

SHOWN_DELAYS = (0.08, 25)
TWO_PANELS, THREE_PANELS = (9.6, 4.3), (11.4, 4.4)
ABOVE_OPTIMUM = "Energy above the optimum (%)"
PAPERS, WHOLE_RUN, SECOND_HALF = "The paper's experiment", "Whole run", "Second half of the run"


def points_of(runs: Runs, with_intervals: Sequence[str] = ("delay", "energy")) -> pd.DataFrame:
    """What a figure's CSV holds: a row for each point of each curve."""
    return pd.concat([summarise(rows, with_intervals) for _, rows in runs.entries])


def with_paired_energy(points: pd.DataFrame, runs: Runs) -> pd.DataFrame:
    """Adds the energy that the first panel draws, in which no curve has luckier paths than another.

    A curve with fewer seeds or longer runs than `optimal` is scaled by what the optimum needs on
    all of its paths, over what it needs on that curve's.
    """
    usual, factors = energy_at(runs["optimal"], WHOLE_RANGE)[0], []
    optima = {one.slots: rows for one, rows in runs.where(method="optimal").entries}
    for one in runs.curves:
        ratio = usual / energy_at(optima[one.slots], WHOLE_RANGE, one.seeds)[0]
        delay, known = points["delay"][points["method"] == one.name], np.isfinite(ratio)
        factors += [*np.interp(delay, WHOLE_RANGE[known], ratio[known])] if known.any() else []
        factors += [1.0] * len(delay) * (not known.any())
    return points.assign(paired_energy=points["energy"] * factors)


def energy_panel(panel: Axes, points: pd.DataFrame, styles: Mapping[str, Style]) -> None:
    """Energy against delay, as the paper draws it. Markers take turns, in case curves coincide."""
    shown, every = [], max(len(styles) - 2, 1)
    for number, (name, style) in enumerate(styles.items()):
        own = points[points["method"] == name]
        inside, kept = own["delay"].between(*SHOWN_DELAYS), own["loss"] <= MAX_LOSS
        look: dict = style._asdict() | {"markevery": (number % every, every)}
        panel.plot(own["delay"][kept], own["paired_energy"][kept], **look)
        if len(lossy := own[inside & ~kept]):
            panel.plot(lossy["delay"], lossy["paired_energy"], "o", color=style.color, **HOLLOW)
        shown.append(own["paired_energy"][inside])
    if len(energy := pd.concat(shown)) > 1:  # a method that blows up must not flatten the others
        panel.set_ylim(0.93 * energy.min(), 1.05 * min(energy.max(), 4 * energy.median()))
    delay_axis(panel, theme.ENERGY)
    panel.set_title(PAPERS)


def excess_panel(
    panel: Axes, runs: Runs, styles: Mapping[str, Style], reference: str, label: str = ABOVE_OPTIMUM
) -> None:
    """Percent more energy than the reference, at equal delay."""
    for name, style in styles.items():
        if name != reference:
            draw_band(panel, WHOLE_RANGE, excess(runs[name], runs[reference], WHOLE_RANGE), style)
    panel.axhline(0, color=styles[reference].color if reference in styles else "black", lw=1.2)
    delay_axis(panel, label)


def both_windows(runs: Runs) -> dict[str, Runs]:
    return {WHOLE_RUN: runs, SECOND_HALF: Runs((c, second_half(rows)) for c, rows in runs.entries)}


def same_heights(panels: Sequence[Axes]) -> None:
    lows, highs = zip(*(panel.get_ylim() for panel in panels), strict=True)
    for panel in panels:
        panel.set_ylim(min(lows), max(highs))


def delay_axis(panel: Axes, label: str) -> None:
    panel.set(xscale="log", xlim=SHOWN_DELAYS, xlabel=theme.DELAY, ylabel=label)
    theme.plain_log_ticks(panel.xaxis)


def mark_limit(panel: Axes, limit: float, label: str) -> None:
    panel.axhline(limit, color="black", linewidth=1, linestyle=":", label=label)


def finish(job: Job, figure: Figure, title: str) -> None:
    """Add the title and one legend for all the panels, and save."""
    first, entries = figure.axes[0], {}
    for line in (line for panel in figure.axes for line in panel.get_legend_handles_labels()[0]):
        entries[line.get_label()] = line
        line.set_label(None)
    for label, line in entries.items():
        [entry] = first.plot([], [])
        entry.update_from(line)
        entry.set_label(label)
    drawn = (line for panel in figure.axes for line in panel.lines if np.size(line.get_xydata()))
    add_legend(figure, first, any(line.get_markerfacecolor() == "white" for line in drawn))
    figure.suptitle(title)
    theme.save(figure, job.outputs)
