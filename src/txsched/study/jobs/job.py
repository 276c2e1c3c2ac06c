"""What a script's `run` is given: its files, its runs and its settings."""

import argparse
import gc
import json
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import validate_call

from txsched.errors import InputError
from txsched.files import csv_text, write_text
from txsched.study.curve import Curve, key

WORKED = "Seconds of processor time after start-up:"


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


@dataclass(frozen=True)
class Job:
    inputs: list[Path]
    outputs: list[Path]
    curves: list[Curve] = field(default_factory=list)

    @cached_property
    def runs(self) -> Runs:
        tables = dict(iter(self.read("seeds_*.csv").groupby("curve")))
        return Runs((one, _labelled(one, tables[key(one)])) for one in self.curves)

    def read(self, pattern: str = "*.csv") -> pd.DataFrame:
        """The input tables that match, one below the other."""
        tables = [pd.read_csv(file) for file in self.inputs if file.match(pattern)]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()

    def output(self, pattern: str) -> Path:
        [file] = (file for file in self.outputs if file.match(pattern))
        return file

    def write(self, table: pd.DataFrame, pattern: str = "*.csv", digits: int = 6) -> None:
        write_text(self.output(pattern), csv_text(table, digits))

    def explain(self, *sentences: str) -> None:
        """What the figure shows, for the report. Word it from the data, so it cannot go stale."""
        write_text(self.output("notes/*"), " ".join(filter(None, sentences)) + "\n")


def _labelled(one: Curve, rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["seed"] < one.first_seed + one.seeds].drop(columns="curve")
    about = {"design": one.design, "case": one.case, "channel": one.scenario.channel.kind}
    about |= {"method": one.name, "slots": one.slots, "knob": one.knob}  # type: ignore[dict-item]
    return rows.dropna(axis="columns", how="all").assign(**about)


def main() -> None:
    """Call the recipe's function, with each setting checked against its annotation."""
    parser = argparse.ArgumentParser()
    parser.add_argument("inputs", type=Path, nargs="+", help="the recipe, and then the data")
    parser.add_argument("--output", type=Path, nargs="*", default=[])
    given = parser.parse_args()
    recipe = json.loads(given.inputs[0].read_text("utf-8"))
    script = getattr(import_module(recipe["module"]), recipe["function"])
    gc.freeze()
    gc.set_threshold(100_000)  # drawing imports more, and a job makes little garbage
    gc.enable()
    started = time.process_time()
    job = Job(given.inputs[1:], given.output, [Curve.parse(one) for one in recipe["curves"]])
    try:
        validate_call(script)(job, **recipe["settings"])
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    print(f"{WORKED} {time.process_time() - started:.2f}")
