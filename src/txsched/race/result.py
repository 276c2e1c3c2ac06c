"""What `compare` returns."""

from functools import cached_property
from os import PathLike
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from txsched.plots import page, theme
from txsched.plots.tables import latex
from txsched.race import folder
from txsched.race.figure import draw
from txsched.race.report import Report
from txsched.race.text import text


class Comparison:
    """A finished race. Print it, or let a notebook show it."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.conclusion: str = report.conclusion
        self.warnings: list[str] = report.warnings
        self.notes: list[str] = report.notes

    @cached_property
    def curves(self) -> pd.DataFrame:
        """A row for each method and price, with means over the seeds."""
        points = self._report.points.drop(columns="infeasible")
        points["label"] = points["method"].map(self._report.labels)
        return points

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each method: its energy at equal delays, or its figures at the one aim."""
        return self._report.tables[0].values.copy()

    @cached_property
    def savings(self) -> pd.DataFrame | None:
        """Percent less energy than sending at once. Priority classes have no such baseline."""
        report = self._report
        if report.course.has_classes:
            return None
        return (self.table[["saving"]] if report.aim else report.tables[1].values).copy()

    @cached_property
    def figure(self) -> Figure:
        """Yours to change and to save; `save` draws its own."""
        with mpl.rc_context():  # our theme must not leak into the caller's other plots
            figure = draw(self._report)
        # A notebook shows a figure that pyplot did not make only if it has this.
        figure._repr_png_ = lambda: theme.image(figure, "png")  # type: ignore[attr-defined]
        return figure

    def latex(self) -> str:
        """`table` with the labels, as a `tabular` for the booktabs package."""
        table, labels = self._report.tables[0], self._report.labels
        rows = [
            [labels[name], *(c if c != "-" else "–" for c in cells)] for name, *cells in table.rows
        ]
        corner = "Method" if self._report.aim else table.caption
        return latex([corner, *table.header[1:]], rows, numbers_right=True)

    def save(self, out: str | PathLike[str]) -> list[Path]:
        """Write the command's files into a folder, and name them."""
        contents = {
            "tradeoff.csv": _csv(self.curves, index=False),
            "tradeoff.png": self._images["png"],
            "tradeoff.pdf": self._images["pdf"],
            "tradeoff_table.csv": _csv(self.table.rename(columns=_heading)),
            "tradeoff_table.tex": self.latex().encode(),
            folder.PAGE: self._html("page.html").encode(),
        }
        folder.write(Path(out), contents)
        return [Path(out, name) for name in contents]

    def __repr__(self) -> str:
        return text(self._report)

    def _repr_html_(self) -> str:
        return self._html("findings.html")

    @cached_property
    def _images(self) -> dict[str, bytes]:
        with mpl.rc_context():
            figure = draw(self._report)
            return {kind: theme.image(figure, kind) for kind in ("png", "pdf")}

    def _html(self, template: str) -> str:
        picture = page.embedded(self._images["png"])
        return page.render("txsched.race", template, report=self._report, picture=picture)


def _heading(column: str | float) -> str:
    return column if isinstance(column, str) else f"{column:.10g}"


def _csv(table: pd.DataFrame, index: bool = True) -> bytes:
    return table.to_csv(index=index, float_format="%.10g", lineterminator="\n").encode()
