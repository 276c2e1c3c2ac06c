"""Scores as a picture: a panel for each task, and a row for each method."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from txsched.plots import theme
from txsched.plots.theme import STYLES, Style

MEASURE = "Percent of cost above the optimum"
REGIMES = {"online": "Learning online", "trained": "Trained beforehand"}
COLUMNS = 3


def styles(table: pd.DataFrame) -> dict[str, Style]:
    names = list(table["method"].unique())
    users = {s.label: s for s in theme.spare_styles([n for n in names if n not in STYLES])}
    return {name: STYLES.get(name) or users[name] for name in names}


def draw(table: pd.DataFrame) -> Figure:
    looks, tasks = styles(table), table.groupby("task", sort=False)
    regimes = [regime for regime in REGIMES if table[regime].notna().any()]
    columns = min(len(tasks), COLUMNS)
    rows = math.ceil(len(tasks) / columns)
    size = (2.2 + 3 * columns, 0.8 + rows * (0.6 + 0.3 * len(looks)))
    figure, panels = theme.subplots(rows, columns, sharex=True, sharey=True, figsize=size)
    for panel, (task, scores) in zip(panels, tasks, strict=False):
        panel.set_title(task)
        panel.set_xscale("symlog", linthresh=1)
        panel.axvline(0, color="black")
        panel.tick_params(labelbottom=True)
        for score in scores.to_dict("records"):
            _mark(panel, score, list(looks).index(score["method"]), looks[score["method"]], regimes)
    for unused in panels[len(tasks) :]:
        unused.remove()
    labels = [look.label for look in looks.values()]
    panels[0].set_yticks(range(len(looks)), labels)
    panels[0].set_ylim(len(looks) - 0.4, -0.6)
    _scale(panels[0], table[regimes].to_numpy())
    figure.supxlabel(f"{MEASURE} (logarithmic from 1; 95% intervals)", fontsize="medium")
    keys = [Line2D([], [], label=REGIMES[regime], **_marker(regime, "0.3")) for regime in regimes]
    keys.append(Line2D([], [], color="black", label="Optimum"))
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    return figure


def _mark(panel: Axes, score: dict, row: int, look: Style, regimes: list[str]) -> None:
    offsets = (-0.17, 0.17) if regimes[1:] else (0,)
    for regime, offset in zip(regimes, offsets, strict=True):
        margin = score[f"{regime}_high"] - score[regime]
        panel.errorbar(score[regime], row + offset, xerr=margin, **_marker(regime, look.color))


def _marker(regime: str, color: str) -> dict:
    inside = color if regime == "online" else "white"
    return {"marker": "o", "markersize": 6, "linestyle": "", "color": color, "mfc": inside}


def _scale(panel: Axes, percents: np.ndarray) -> None:
    """From the scores alone: a wide interval runs off the panel, and does not squeeze it."""
    decades = math.ceil(math.log10(max(2 * np.nanmax(percents), 2)))
    step = math.ceil(decades / 5)
    panel.set_xticks([0, *(10.0**power for power in range(0, decades + 1, step))])
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    panel.xaxis.set_minor_locator(NullLocator())
    panel.set_xlim(min(2 * np.nanmin(percents), -0.3), max(2.5 * np.nanmax(percents), 1.5))
