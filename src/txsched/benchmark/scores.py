"""What `bench` returns."""

import html
import math
import textwrap
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure
from tabulate import tabulate

from txsched.benchmark import FILES
from txsched.benchmark.figure import MEASURE, draw, styles
from txsched.benchmark.notes import about_queues
from txsched.files import csv_text, write_together
from txsched.intervals import UNKNOWN, interval, resample
from txsched.plots import page, theme
from txsched.plots.tables import latex

HEADERS = ("Task", "Method", "Online (%)", "Trained (%)", "Training slots")
CAPTION = f"{MEASURE}, ± the paired 95% interval over the test paths"


class Scores:
    """Methods' scores on the suite. Print it, or let a notebook show it."""

    def __init__(
        self, runs: pd.DataFrame, warnings: Iterable[str] = (), priced: Iterable[str] = ()
    ) -> None:
        self.runs, self.warnings, self._priced = runs, list(warnings), list(priced)

    @cached_property
    def notes(self) -> list[str]:
        """Which methods let the buffer fill."""
        labels = {name: look.label for name, look in styles(self.table).items()}
        return about_queues(self.runs, labels, self._priced)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each task and method, with its percent above the optimum in both regimes."""
        groups = self.runs.groupby(["task", "method"], sort=False)
        rows = [{"task": task, "method": method} | _score(runs) for (task, method), runs in groups]
        return pd.DataFrame(rows).astype({"training_slots": "Int64"})

    @cached_property
    def figure(self) -> Figure:
        """Yours to change and to save; `save` draws its own."""
        with mpl.rc_context():  # our theme must not leak into the caller's other plots
            return draw(self.table)

    def latex(self) -> str:
        """`table` as a `tabular` for the booktabs package."""
        return latex(HEADERS, self._cells)

    def markdown(self) -> str:
        return self._text("pipe")

    def save(self, out: str | PathLike[str]) -> list[Path]:
        """Write the command's files into a folder, and name them."""
        with mpl.rc_context():
            images = theme.images(draw(self.table))
        texts = [csv_text(self.table), csv_text(self.runs), self.latex()]
        contents = [*(text.encode() for text in texts), images["png"], images["pdf"]]
        return write_together(Path(out), dict(zip(FILES, contents, strict=True)))

    def __repr__(self) -> str:
        remarks = "\n".join(
            textwrap.fill(one, 100, subsequent_indent="  ") for one in self._remarks
        )
        return f"{CAPTION}.\n\n{self._text('simple')}\n\n{remarks}".rstrip()

    def _repr_html_(self) -> str:
        picture = page.embedded(theme.image(self.figure, "png"))
        remarks = "".join(f"<p>{html.escape(one)}</p>" for one in self._remarks)
        table = self._text("html")
        return f'<p>{CAPTION}.</p>{table}{remarks}<img src="{picture}" alt="{MEASURE}">'

    @property
    def _remarks(self) -> list[str]:
        return [*self.notes, *(f"Warning: {warning}" for warning in self.warnings)]

    def _text(self, form: str) -> str:
        align = ("left", "left", "right", "right", "right")
        return str(tabulate(self._cells, HEADERS, form, disable_numparse=True, colalign=align))

    @cached_property
    def _cells(self) -> list[list[str]]:
        looks, first = styles(self.table), ~self.table["task"].duplicated()
        return [
            [
                row.task if opens else "",
                looks[row.method].label,
                _with_margin(row.online, row.online_high),
                _with_margin(row.trained, row.trained_high),
                "–" if pd.isna(row.training_slots) else f"{row.training_slots:,}",
            ]
            for row, opens in zip(self.table.itertuples(), first, strict=True)
        ]


def _score(runs: pd.DataFrame) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for regime in ("online", "trained"):
        own, percent = runs[runs["regime"] == regime], UNKNOWN
        if len(own):
            cost, optimum = resample(own[["cost", "optimum"]].to_numpy()).T
            percent = interval(100 * (cost / optimum - 1))
        row |= zip((regime, f"{regime}_low", f"{regime}_high"), percent, strict=True)
    return row | {"training_slots": own["training_slots"].max()}


def _with_margin(value: float, high: float) -> str:
    if math.isnan(value):
        return "–"
    if abs(value) >= 1e6:
        return f"{value:.1e} ± {high - value:.1e}"
    digits = 2 if abs(value) < 10 else 1 if abs(value) < 100 else 0
    return f"{value:z,.{digits}f} ± {high - value:,.{digits}f}"
