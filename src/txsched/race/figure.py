"""A race as a figure."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.plots.tradeoff import add_legend, draw_curve
from txsched.race.curves import continued_from, energy_at
from txsched.race.race import ENERGIES, delay_span
from txsched.race.report import Report

UTILITY = "Weighted throughput (packets a slot)"
HOLLOW = "Hollow: data lost or left unsent"
MARGIN = 1.3
# With fewer seeds the 95% intervals are so wide that they hide the curves.
SEEDS_FOR_BARS = 4


def draw(report: Report) -> Figure:
    figure, panels = theme.subplots(1, 1 if report.aim else 2, figsize=(9.6, 4.8))
    if report.aim:
        _operating_point(panels[0], report)
    elif report.course.has_classes:
        _classes(panels, report)
    else:
        _tradeoff(panels[0], report)
        shortest, longest = panels[0].get_xlim()
        _excess(panels[1], report, np.geomspace(shortest, longest, 80))
        if last := continued_from(report.curves[report.entrants[0].name]):
            for panel in panels:
                panel.axvspan(last, max(last, panel.get_xlim()[1]), color="0.95", zorder=0)
    if not report.points["delivered"].all():
        panels[0].plot([], [], color="0.4", marker="o", mfc="white", linestyle="", label=HOLLOW)
    add_legend(figure, panels[0])
    figure.suptitle(textwrap.shorten(report.course.title, 110, placeholder=" …"))
    return figure


def _curves(panel: Axes, report: Report, x: str, y: str) -> None:
    for entrant in report.entrants:
        curve = report.curves[entrant.name]
        # `draw_curve` goes by the loss alone, and data left unsent should look no better.
        curve = curve.assign(loss=(~curve["delivered"]).astype(float))
        if len(report.course.paths) < SEEDS_FOR_BARS:
            curve = curve[[x, y, "loss"]]
        draw_curve(panel, curve, entrant.style, x, y)


def _tradeoff(panel: Axes, report: Report) -> None:
    """The view is the yardstick's range: a method that blows up must not flatten the others."""
    points = pd.concat(report.curves.values())
    yardstick = report.curves[report.entrants[0].name]
    low, high = np.multiply(delay_span(yardstick["delay"].min()), (1 / MARGIN, MARGIN))
    lone = points[points["method"].isin([e.name for e in report.entrants if not e.has_price])]
    for delay in lone["delay"][lone["delay"] > 0]:
        low, high = min(low, delay / MARGIN), max(high, delay * MARGIN)
    shown = points[points["delay"].between(low, high) & (points["energy"] > 0)]
    shown = shown[shown["delivered"]] if shown["delivered"].any() else shown
    _log_axes(
        panel, theme.DELAY, (low, high), theme.ENERGY, _range(shown["energy"], lone["energy"])
    )
    _curves(panel, report, "delay", "energy")
    for entrant in report.entrants:
        if not entrant.has_price:
            delay, energy = report.curves[entrant.name].iloc[0][["delay", "energy"]]
            # A logarithmic axis has no place for a delay of 0, so that goes on its edge.
            marks: dict = {"marker": entrant.style.marker, "color": entrant.style.color}
            panel.plot(max(delay, low), energy, markersize=9, clip_on=not energy, zorder=4, **marks)


def _excess(panel: Axes, report: Report, delays: np.ndarray) -> None:
    yardstick, *others = report.entrants
    reference = energy_at(report.curves[yardstick.name], delays)
    for entrant in others:
        percent = 100 * (energy_at(report.curves[entrant.name], delays) / reference - 1)
        panel.plot(delays, percent, markevery=8, **entrant.style._asdict())
    panel.axhline(0, color="black", linewidth=1.2, linestyle=yardstick.style.linestyle)
    panel.set(xscale="log", xlim=delays[[0, -1]], xlabel=theme.DELAY)
    panel.set(ylabel="Extra energy at equal delay (%)", title=f"Against: {yardstick.style.label}")
    if panel.get_ylim()[1] > 300:
        panel.set_yscale("symlog", linthresh=10)
        panel.yaxis.set_major_formatter("{x:,g}")
        panel.set_ylim(bottom=min(panel.dataLim.y0, 0) - 1)
    theme.plain_log_ticks(panel.xaxis)


def _classes(panels: np.ndarray, report: Report) -> None:
    points = report.points
    unit = report.course.load.least_energy
    span = (unit * ENERGIES[0] / MARGIN, unit * ENERGIES[1] * MARGIN)
    delays = points["delay"][points["energy"].between(*span)]
    panels[0].set(xscale="log", xlim=span, xlabel=theme.ENERGY, ylabel=UTILITY)
    theme.plain_log_ticks(panels[0].xaxis)
    _log_axes(panels[1], theme.ENERGY, span, theme.DELAY, _range(delays, delays))
    _curves(panels[0], report, "energy", "utility")
    _curves(panels[1], report, "energy", "delay")


def _operating_point(panel: Axes, report: Report) -> None:
    """Bars of whatever the aim leaves free."""
    assert report.aim is not None
    free, label = ("energy", theme.ENERGY) if report.aim.knob == "delay" else ("delay", theme.DELAY)
    if report.course.has_classes and report.aim.knob == "budget":
        free, label = "utility", UTILITY
    points = report.points.to_dict("records")
    for row, (entrant, point) in enumerate(zip(report.entrants, points, strict=True)):
        color = entrant.style.color
        fill = color if point["delivered"] else "white"
        bars = panel.barh(row, point[free], 0.6, facecolor=fill, edgecolor=color)
        verdict = report.table.rows[row][-1]
        panel.bar_label(bars, [f"{point[free]:.4g} (aim {verdict})"], padding=4)
    panel.set_yticks(range(len(points)), [entrant.style.label for entrant in report.entrants])
    panel.invert_yaxis()
    panel.margins(x=0.3)
    panel.grid(axis="y", visible=False)
    panel.set(xlabel=label, title=report.table.caption)


def _range(values: pd.Series, also: pd.Series) -> tuple[float, float]:
    """Limits for a logarithmic axis that leave out wild values, but none of `also`."""
    kept = np.append(values[values <= 1000 * values.median()], also)
    kept = kept[kept > 0]
    return (kept.min() / 1.15, kept.max() * 1.15) if len(kept) else (0.1, 10)


def _log_axes(
    panel: Axes, xlabel: str, xlim: tuple[float, float], ylabel: str, ylim: tuple[float, float]
) -> None:
    panel.set(xscale="log", yscale="log", xlim=xlim, ylim=ylim, xlabel=xlabel, ylabel=ylabel)
    theme.plain_log_ticks(panel.xaxis)
    if ylim[1] < 1e6 * ylim[0]:  # a tick for each of very many decades would be unreadable
        theme.plain_log_ticks(panel.yaxis)
