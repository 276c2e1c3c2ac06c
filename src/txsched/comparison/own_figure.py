"""The figure of a race on a user's own problem."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from txsched.comparison.report import Report
from txsched.plots import theme
from txsched.plots.tradeoff import HOLLOW, draw_curve

ENERGY, UTILITY = "Energy per slot", "Utility per slot"
# The view reaches this share of its span beyond the first method's curve.
MARGIN = 0.15


def draw_own(panels: np.ndarray, report: Report) -> None:
    _utility(panels[0], report)
    _costs(panels[1], report)


def _utility(panel: Axes, report: Report) -> None:
    first = report.candidates[0]
    framed = report.curves[first.name] if first.is_yardstick else report.points
    for one in report.candidates:
        curve = report.curves[one.name][["energy", "utility", "delivered"]]
        draw_curve(panel, curve.assign(loss=~curve["delivered"]), one.style, "energy", "utility")
    across, up = _span(framed["energy"]), _span(framed["utility"])
    points = report.points
    seen = points[points["energy"].between(*across) & points["utility"].between(*up)]
    if not seen["delivered"].all():
        label = "Hollow: data lost or left unsent"
        panel.plot([], [], color="0.4", marker="o", linestyle="", label=label, **HOLLOW)
    panel.set(xlabel=ENERGY, ylabel=UTILITY, xlim=across, ylim=up)


def _costs(panel: Axes, report: Report) -> None:
    """Above the yardstick, if there is one."""
    table, first = report.tables[-1], report.candidates[0]
    for name, row in table.values.iterrows():
        panel.plot(row.index, row, **report.candidate(str(name)).style._asdict())
    panel.set(xscale="log", xlabel="Price of energy", ylabel="Cost per slot")
    theme.plain_log_ticks(panel.xaxis)
    if first.is_yardstick:
        panel.axhline(0, color="black", linewidth=1.2, linestyle=first.style.linestyle)
        panel.set_yscale("symlog", linthresh=1)
        panel.yaxis.set_major_formatter("{x:,g}")
        panel.set(ylabel="Extra cost (%)", title=f"Against: {first.style.label}")
        panel.set_ylim(bottom=min(panel.dataLim.y0, 0) - 0.2)


def _span(values: pd.Series) -> tuple[float, float]:
    margin = MARGIN * (np.ptp(values) or abs(values.max()) or 1)
    return values.min() - margin, values.max() + margin
