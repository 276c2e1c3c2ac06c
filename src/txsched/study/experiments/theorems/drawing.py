"""One look for each form of a statement."""

from typing import Any

import numpy as np

from txsched.plots import theme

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
    panels[0].figure.legend(*entries, loc="outside upper center", ncols=4)
