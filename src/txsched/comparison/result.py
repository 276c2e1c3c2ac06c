"""What `compare` returns."""

from functools import cached_property
from os import PathLike
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from txsched.comparison import folder
from txsched.comparison.candidates import POLICY
from txsched.comparison.figure import draw
from txsched.comparison.report import Report
from txsched.comparison.runner import Runner
from txsched.comparison.text import text
from txsched.errors import InputError
from txsched.files import csv_text, write_together
from txsched.plots import page, theme
from txsched.plots.tables import latex
from txsched.policy import writing
from txsched.policy.table import Policy
from txsched.settings.arguments import positive
from txsched.settings.base import suggest
from txsched.simulation.delays import IN_SLOTS


class Comparison:
    """A finished race. Print it, or let a notebook show it."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.conclusion: str = report.conclusion
        self.warnings: list[str] = report.warnings
        self.notes: list[str] = report.notes
        tables = (
            one.method.source
            for one in report.candidates
            if one.name == POLICY and not one.is_users
        )
        self.policy: Policy | None = next(tables, None)

    @cached_property
    def curves(self) -> pd.DataFrame:
        """A row for each method and price, with means over the seeds."""
        points = self._report.points.drop(columns="infeasible")
        slot_ms = self._report.setup.scenario.link.slot_ms
        in_ms = {f"{name}_ms": points[name] * slot_ms for name in IN_SLOTS}
        return points.assign(**in_ms, label=points["method"].map(self._report.labels))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each method: its energy at equal delays, or its figures at the one aim."""
        return self._report.tables[0].values.copy()

    @cached_property
    def savings(self) -> pd.DataFrame | None:
        """Percent less energy than sending at once, and sleeping if the radio can.

        Priority classes and a user's own problem are judged by utility, and have none.
        """
        report = self._report
        if report.setup.has_classes or report.setup.is_own:
            return None
        return (self.table[["saving"]] if report.target else report.tables[1].values).copy()

    @cached_property
    def figure(self) -> Figure:
        """Yours to change and to save; `save` draws its own."""
        with mpl.rc_context():  # our theme must not leak into the caller's other plots
            return draw(self._report)

    def history(
        self, method: str, price: float | None = None, seed: int | None = None
    ) -> pd.DataFrame:
        """One run again, with a row for each slot. By default it is on the first seed.

        At one operating point, `price` may be left to the one that the method had there.
        """
        report, setup = self._report, self._report.setup
        if method not in report.curves:
            raise InputError(
                f"{method!r} did not race. {suggest(str(method), list(report.curves))}"
            )
        if setup.sparse:
            raise InputError(f"a race of {setup.slots:,} slots skips sleep, and keeps no history")
        if seed is not None and seed not in setup.seeds:
            raise InputError(f"seed {seed!r} was not raced; the seeds are {setup.seeds}")
        candidate, slack = report.candidate(method), 0
        if price is not None:
            price = positive("price", price)
        elif candidate.has_price and not candidate.steers:
            if report.target is None:
                raise InputError(
                    f"{method} ran at many prices; give one, such as those in `curves`"
                )
            point = report.curves[method].iloc[0]
            price, slack = point["price"], int(point.fillna(0).get("slack", 0))
        path = setup.paths[0 if seed is None else setup.seeds.index(seed)]
        run = Runner(setup, candidate, report.target).play(price, path, slack)
        arrivals = path.arrivals if setup.has_classes else path.arrivals[:, 0]
        by_slot = {"gain": path.true_gains(setup.link), "arrivals": arrivals} | run.by_slot
        columns = {}
        for name, values in by_slot.items():
            if values.ndim == 1:
                columns[name] = values
            else:
                columns |= {f"{name}_class{i}": one for i, one in enumerate(values.T, start=1)}
        return pd.DataFrame(columns).rename_axis("slot")

    def latex(self) -> str:
        """`table` with the labels, as a `tabular` for the booktabs package."""
        table, labels = self._report.tables[0], self._report.labels
        rows = [
            [labels[name], *(c if c != "-" else "–" for c in cells)] for name, *cells in table.rows
        ]
        corner = "Method" if self._report.target else table.caption
        return latex([corner, *table.header[1:]], rows, numbers_right=True)

    def save(self, out: str | PathLike[str]) -> list[Path]:
        """Write the command's files into a folder, and name them."""
        headed = self.table.rename(columns=_heading)
        contents = {
            "tradeoff.csv": csv_text(self.curves).encode(),
            "tradeoff.png": self._images["png"],
            "tradeoff.pdf": self._images["pdf"],
            "tradeoff_table.csv": csv_text(headed, index=True).encode(),
            "tradeoff_table.tex": self.latex().encode(),
        }
        if self.policy is not None:
            for suffix in writing.TABLES:
                contents[f"policy{suffix}"] = writing.text(self.policy, suffix).encode()
            contents["policy.png"] = self._images["policy"]
        left_over = folder.left_over(Path(out), contents)
        contents[folder.PAGE] = self._html("page.html", left_over=left_over).encode()
        folder.check_folder(Path(out), contents)
        return write_together(Path(out), contents)

    def __repr__(self) -> str:
        return text(self._report)

    def _repr_html_(self) -> str:
        return self._html("findings.html")

    @cached_property
    def _images(self) -> dict[str, bytes]:
        with mpl.rc_context():
            images = theme.images(draw(self._report))
            if self.policy is not None:
                images["policy"] = theme.image(self.policy.figure(), "png")
        return images

    def _html(self, template: str, **more: str | None) -> str:
        pictures = {kind: page.embedded(png) for kind, png in self._images.items() if kind != "pdf"}
        return page.render(
            "txsched.comparison", template, report=self._report, pictures=pictures, **more
        )


def _heading(column: str | float) -> str:
    return column if isinstance(column, str) else f"{column:.10g}"
