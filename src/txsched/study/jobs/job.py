"""What a script's `run` is given: its files and its runs, as tables."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from txsched.files import csv_text, write_text
from txsched.study.curve import Curve, key
from txsched.study.jobs.task import Task


class Runs:
    """Curves, each with a table that has a row for every value of its knob and every seed."""

    def __init__(self, entries: Iterable[tuple[Curve, pd.DataFrame]]) -> None:
        self.entries = list(entries)

    def where(self, **labels: Any) -> "Runs":
        return Runs(
            (one, rows)
            for one, rows in self.entries
            if all(getattr(one, label) == wanted for label, wanted in labels.items())
        )

    def by(self, label: str) -> dict[Any, "Runs"]:
        values = dict.fromkeys(getattr(one, label) for one in self.curves)
        return {value: self.where(**{label: value}) for value in values}

    @property
    def curves(self) -> list[Curve]:
        return [one for one, _ in self.entries]

    def __getitem__(self, name: str) -> pd.DataFrame:
        """The rows of the curves with this name; none if that was not run."""
        found = [rows for one, rows in self.entries if one.name == name]
        return pd.concat(found) if found[1:] else found[0] if found else pd.DataFrame()


class Job(Task):
    @cached_property
    def runs(self) -> Runs:
        table = self.read("seeds_*.csv")
        rows = table.groupby("curve").indices
        columns = {name: table[name].to_numpy() for name in table.columns.drop("curve")}
        return Runs((one, _labelled(one, columns, rows[key(one)])) for one in self.curves)

    def read(self, pattern: str = "*.csv") -> pd.DataFrame:
        """The input tables that match, one below the other."""
        tables = [pd.read_csv(file) for file in self.inputs if file.match(pattern)]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()

    def write(self, table: pd.DataFrame, pattern: str = "*.csv", digits: int = 6) -> None:
        write_text(self.output(pattern), csv_text(table, digits))

    def explain(self, *sentences: str) -> None:
        """What the figure shows, for the report. Word it from the data, so it cannot go stale."""
        write_text(self.output("notes/*"), " ".join(filter(None, sentences)) + "\n")


def _labelled(one: Curve, columns: Mapping[str, np.ndarray], rows: Any) -> pd.DataFrame:
    """A curve's own seeds and columns. Picking them in pandas would take several times as long."""
    rows = rows[columns["seed"][rows] < one.first_seed + one.seeds]
    own = {name: values[rows] for name, values in columns.items()}
    own = {name: values for name, values in own.items() if not np.isnan(values).all()}
    about = {"design": one.design, "case": one.case, "channel": one.scenario.channel.kind}
    return pd.DataFrame(
        own | about | {"method": one.name, "slots": one.slots, "knob": one.knob}, rows
    )
