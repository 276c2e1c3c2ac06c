"""A race as a figure."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.comparison import own_figure
from txsched.comparison.candidates import Candidate
from txsched.comparison.curves import continued_from, delay_span, energy_at, with_mixtures
from txsched.comparison.prices import ENERGIES
from txsched.comparison.report import Report
from txsched.comparison.units import number
from txsched.plots import theme
from txsched.plots.tradeoff import HOLLOW, add_legend, draw_curve
from txsched.simulation.curves import DELAY_FLOOR

UTILITY = "Weighted throughput (packets a slot)"
UNDELIVERED = "Hollow: data lost or left unsent"
FLOOR = "Grey: the bound is only a floor"
BARS = "95% interval over seeds"
BEHIND_TEXT = {"facecolor": "white", "linewidth": 0, "pad": 1}
MARGIN = 1.3
# With fewer seeds the 95% intervals are so wide that they hide the curves.
SEEDS_FOR_BARS = 4
# Of the points within this factor of each other, only one is marked.
MARKER_SPACING = 1.5
# Sending at once is drawn unless it costs this many times the top of the view.
FARTHEST_BASELINE = 5


def draw(report: Report) -> Figure:
    figure, panels = theme.subplots(1, 1 if report.target else 2, figsize=(9.6, 4.8))
    if report.target:
        _operating_point(panels[0], report)
    elif report.setup.is_own:
        own_figure.draw_own(panels, report)
    elif report.setup.has_classes:
        _classes(panels, report)
    else:
        delays = np.geomspace(*_view(report), 120)
        _tradeoff(panels[0], report, delays)
        (_savings if report.setup.scenario.can_sleep else _excess)(panels[1], report, delays)
        last = continued_from(report.curves[report.candidates[0].name])
        for panel in panels if last is not None and last < delays[-1] else ():
            ends = np.array([max(last or 0, delays[0]), delays[-1]]) * report.units.slot
            panel.axvspan(*ends, color="0.93", linewidth=0, zorder=0, label=FLOOR)
    if not (report.target or report.setup.is_own) and len(report.setup.paths) >= SEEDS_FOR_BARS:
        panels[0].plot([], [], color="0.4", marker="+", markersize=9, linestyle="", label=BARS)
    add_legend(figure, panels[0])
    figure.suptitle(textwrap.shorten(report.setup.title, 110, placeholder=" …"))
    return figure


def _lone(report: Report) -> list[Candidate]:
    return [candidate for candidate in report.candidates if candidate.is_lone]


def _view(report: Report) -> tuple[float, float]:
    """The yardstick's range of delays, and any lone point."""
    shortest = report.curves[report.candidates[0].name]["delay"].min()
    lone = [report.curves[candidate.name]["delay"].iloc[0] for candidate in _lone(report)]
    delays = [*delay_span(report.setup, shortest), *filter(None, lone)]
    return min(delays) / MARGIN, max(delays) * MARGIN


def _curves(panel: Axes, report: Report, x: str, y: str, delays: np.ndarray | None = None) -> None:
    """With `delays`, points are joined by their mixtures there."""
    for candidate in (candidate for candidate in report.candidates if not candidate.is_baseline):
        curve = report.curves[candidate.name]
        line = report.units.shown(curve if delays is None else with_mixtures(curve, delays))
        if delays is not None:  # or the interval of a point out of view might reach into it
            curve = curve[curve["delay"].between(delays[0], delays[-1])]
        apart = np.floor(np.log(curve[x] + DELAY_FLOOR) / np.log(MARKER_SPACING))
        curve = curve[~curve.assign(apart=apart).duplicated(["apart", "delivered"])]
        # `draw_curve` goes by the loss alone, and data left unsent should look no better.
        curve = report.units.shown(curve).assign(loss=(~curve["delivered"]).astype(float))
        if len(report.setup.paths) < SEEDS_FOR_BARS:
            curve = curve[[x, y, "loss"]]
        style = candidate.style if candidate.has_price else candidate.style._replace(linestyle="")
        draw_curve(panel, curve, style, x, y, line)


def _explain_hollow(panel: Axes, drawn: pd.DataFrame) -> None:
    if not drawn["delivered"].all():
        panel.plot([], [], color="0.4", marker="o", linestyle="", label=UNDELIVERED, **HOLLOW)


def _tradeoff(panel: Axes, report: Report, delays: np.ndarray) -> None:
    """A method that blows up must not flatten the others."""
    units, points = report.units, pd.concat(report.curves.values())
    in_view = points[points["delay"].between(delays[0], delays[-1]) & (points["energy"] > 0)]
    shown = in_view[in_view["delivered"]] if in_view["delivered"].any() else in_view
    lone = [report.curves[candidate.name].iloc[0] for candidate in _lone(report)]
    low, high = _range(shown["energy"], [point["energy"] for point in lone])
    _curves(panel, report, "delay", "energy", delays)
    for candidate in (candidate for candidate in report.candidates if candidate.is_baseline):
        at_once = report.curves[candidate.name]["energy"].iloc[0]
        if low < at_once < FARTHEST_BASELINE * high:
            high = max(high, 1.1 * at_once)
            panel.axhline(at_once, **candidate.style._asdict())
    for candidate, point in zip(_lone(report), lone, strict=True):
        # A logarithmic axis has no place for a delay of 0, so that goes on its edge.
        _mark(panel, candidate, max(point["delay"], delays[0]) * units.slot, point["energy"], point)
    _explain_hollow(panel, in_view[in_view["energy"].between(low, high)])
    ends = delays[0] * units.slot, delays[-1] * units.slot
    _log_axes(panel, units.delay_axis, ends, units.energy_axis, (low, high))


def _mark(panel: Axes, candidate: Candidate, x: float, y: float, point: pd.Series) -> None:
    """A lone point, large enough to be found."""
    color = candidate.style.color
    look: dict = {"marker": candidate.style.marker, "color": color, "markersize": 10, "zorder": 4}
    panel.plot(x, y, mfc=color if point["delivered"] else "white", clip_on=not y, **look)


def _excess(panel: Axes, report: Report, delays: np.ndarray) -> None:
    yardstick, *others = report.candidates
    slot = report.units.slot

    def above(name: str, at: np.ndarray) -> np.ndarray:
        reference = energy_at(report.curves[yardstick.name], at)
        return 100 * (energy_at(report.curves[name], at) / reference - 1)

    for candidate in (candidate for candidate in others if candidate.has_price):
        style = candidate.style._asdict()
        panel.plot(delays * slot, above(candidate.name, delays), markevery=12, **style)
    for candidate in _lone(report):
        point = report.curves[candidate.name].iloc[0]
        if np.isfinite(extra := above(candidate.name, np.array([point["delay"]]))[0]):
            _mark(panel, candidate, max(point["delay"], delays[0]) * slot, extra, point)
    panel.axhline(0, color="black", linewidth=1.2, linestyle=yardstick.style.linestyle)
    panel.set(xscale="log", xlim=delays[[0, -1]] * slot, xlabel=report.units.delay_axis)
    panel.set_ylabel(f"Extra {report.units.quantity} at equal delay (%)")
    panel.set_title(f"Against: {yardstick.style.label}")
    if panel.get_ylim()[1] > 300:
        panel.set_yscale("symlog", linthresh=10)
        panel.yaxis.set_major_formatter("{x:,g}")
        panel.set_ylim(bottom=min(panel.dataLim.y0, 0) - 1)
    theme.plain_log_ticks(panel.xaxis)


def _savings(panel: Axes, report: Report, delays: np.ndarray) -> None:
    """Of the methods that sleep. The others would only stretch the axis."""
    baseline, slot = report.baseline, report.units.slot
    assert baseline is not None
    for candidate in (one for one in report.candidates if one.has_price and not one.never_sleeps):
        saved = baseline.saving(energy_at(report.curves[candidate.name], delays))
        panel.plot(delays * slot, saved, markevery=12, **candidate.style._asdict())
    for candidate in _lone(report):
        point = report.curves[candidate.name].iloc[0]
        _mark(panel, candidate, max(point["delay"], delays[0]) * slot, point["saving"], point)
    style = report.candidate(baseline.name).style
    panel.axhline(0, color=style.color, linestyle=style.linestyle)
    panel.set(xscale="log", xlim=delays[[0, -1]] * slot, xlabel=report.units.delay_axis)
    panel.set(ylabel="Saving (%)", title=f"Against: {style.label}")
    theme.plain_log_ticks(panel.xaxis)


def _classes(panels: np.ndarray, report: Report) -> None:
    points = report.units.shown(report.points)
    unit = report.setup.load.least_energy
    span = (unit * ENERGIES[0] / MARGIN, unit * ENERGIES[1] * MARGIN)
    delays = points["delay"][points["energy"].between(*span)]
    panels[0].set(xscale="log", xlim=span, xlabel=theme.ENERGY, ylabel=UTILITY)
    theme.plain_log_ticks(panels[0].xaxis)
    _log_axes(panels[1], theme.ENERGY, span, report.units.delay_axis, _range(delays, list(delays)))
    _curves(panels[0], report, "energy", "utility")
    _curves(panels[1], report, "energy", "delay")
    _explain_hollow(panels[0], points)


def _operating_point(panel: Axes, report: Report) -> None:
    """Bars of whatever the aim leaves free."""
    assert report.target is not None
    free, label = "energy", report.units.energy_axis
    if report.target.knob == "budget":
        by_classes = report.setup.has_classes
        free, label = ("utility", UTILITY) if by_classes else ("delay", report.units.delay_axis)
    if report.setup.is_own:
        by_budget = report.target.knob == "budget"
        free, label = ("utility", own_figure.UTILITY) if by_budget else (free, own_figure.ENERGY)
    points = report.units.shown(report.points).to_dict("records")
    verdicts, footnote = report.tables[0].values["aim"], ""
    for row, (candidate, point) in enumerate(zip(report.candidates, points, strict=True)):
        color, verdict = candidate.style.color, verdicts[candidate.name]
        fill = color if verdict == "met" else "white"
        bars = panel.barh(row, point[free], 0.6, facecolor=fill, edgecolor=color)
        remark = "" if verdict == "met" else f" (aim {verdict})"
        if verdict == "met" and not candidate.is_deployable and not candidate.is_yardstick:
            remark, footnote = " *", "\n* at a price that was picked after the run"
        panel.bar_label(bars, [number(point[free]) + remark], padding=4, bbox=BEHIND_TEXT)
    if report.baseline and free == "energy" and report.setup.scenario.can_sleep:
        panel.axvline(report.baseline.energy, color="0.25", linestyle="-.", linewidth=1, zorder=0.9)
        footnote += f"\nThe line marks {report.baseline.words}"
    panel.set_yticks(range(len(points)), [candidate.style.label for candidate in report.candidates])
    panel.invert_yaxis()
    values = report.points[free]
    if values.max() > FARTHEST_BASELINE**2 * values.median() and values.min() > 0:
        panel.set_xscale("log")
    panel.margins(x=0.3)
    panel.grid(axis="y", visible=False)
    panel.set(xlabel=label + footnote, title=report.tables[0].caption)


def _range(values: pd.Series, also: list[float]) -> tuple[float, float]:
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
