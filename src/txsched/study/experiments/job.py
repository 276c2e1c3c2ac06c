"""What a script's `run` is given: its files, and its settings."""

import argparse
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pydantic import validate_call

from txsched.errors import InputError
from txsched.files import write_text

WORKED = "Seconds of processor time after start-up:"


@dataclass(frozen=True)
class Job:
    inputs: list[Path]
    outputs: list[Path]

    def read(self, pattern: str = "*.csv") -> pd.DataFrame:
        """The input tables that match, one below the other."""
        files = [file for file in self.inputs if file.match(pattern)]
        tables = [pd.read_csv(file) for file in files]
        return pd.concat(tables, ignore_index=True)

    def output(self, pattern: str) -> Path:
        [file] = (file for file in self.outputs if file.match(pattern))
        return file

    def write(self, table: pd.DataFrame, pattern: str = "*.csv", digits: int = 6) -> None:
        text = table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
        write_text(self.output(pattern), text)


def main(script: Callable[..., None], arguments: list[str]) -> None:
    """Call `script(job, **settings)`, with each setting checked against its annotation."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--settings", type=json.loads, default={})
    parser.add_argument("--code", help="unused: a digest by which Snakemake notices an edit")
    parser.add_argument("--input", type=Path, nargs="*", default=[])
    parser.add_argument("--output", type=Path, nargs="*", default=[])
    given = parser.parse_args(arguments)
    started = time.process_time()
    try:
        validate_call(script)(Job(given.input, given.output), **given.settings)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    print(f"{WORKED} {time.process_time() - started:.2f}")
