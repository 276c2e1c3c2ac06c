"""One look for each form of a statement."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from txsched.plots import theme
from txsched.study.theorems.forms import by_form
from txsched.study.words import listed, number

FORM_STYLES: dict[str, dict[str, Any]] = {
    "printed": {"label": "As printed", "color": theme.RED, "marker": "s"},
    "penalty": {"label": "With the overflow penalty", "color": theme.BLUE, "marker": "o"},
    "vertical": {"label": "With penalty and vertical gap", "color": theme.GREEN, "marker": "D"},
}
BACKLOG = "Backlog (packets)"


def band_panels(panels: np.ndarray, xlabel: str, reference: str) -> None:
    """Finish rows of two panels: how far an approximation lies below, and above, a reference."""
    for below, above in panels.reshape(-1, 2):
        for panel, limit, side in ((below, 100, "below"), (above, 0, "above")):
            panel.axhline(limit, color="black", linestyle="--", label="The theorem's limit")
            panel.set(xlabel=xlabel, ylabel=f"Furthest {side} {reference}\n(% of δ/(1 − α))")
        below.set_ylim(bottom=0)
    entries = panels[0].get_legend_handles_labels()
    panels[0].figure.legend(*entries, loc="outside lower center", ncols=4, frameon=False)


def draw_column(panel: Axes, curve: pd.DataFrame, column: str, style: dict[str, Any]) -> None:
    """A measurement against slots, with its interval."""
    panel.plot(curve["slot"], curve[column], **style)
    low, high = curve[f"{column}_low"], curve[f"{column}_high"]
    panel.fill_between(curve["slot"], low, high, color=style["color"], alpha=0.2, linewidth=0)


def furthest_below(table: pd.DataFrame) -> str:
    each = (f"{number(rows['below'].max(), '%', 2)} {form}" for form, rows, _ in by_form(table))
    return f"Against a limit of 100%, the furthest below is {listed(each)}."
