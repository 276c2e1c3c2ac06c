"""Calls a recipe's script with its files, its curves and its settings."""

import argparse
import gc
import json
import time
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

from pydantic import validate_call

from txsched.errors import InputError
from txsched.study.curve import Curve

WORKED = "Seconds of processor time after start-up:"


@dataclass(frozen=True)
class Task:
    """All that a sweep needs. Other scripts take a `Job`, and so wait for pandas."""

    inputs: list[Path]
    outputs: list[Path]
    curves: list[Curve] = field(default_factory=list)

    def output(self, pattern: str) -> Path:
        [file] = (file for file in self.outputs if file.match(pattern))
        return file


def main() -> None:
    """Each setting is checked against its annotation."""
    parser = argparse.ArgumentParser()
    parser.add_argument("inputs", type=Path, nargs="+", help="the recipe, and then the data")
    parser.add_argument("--output", type=Path, nargs="*", default=[])
    given = parser.parse_args()
    recipe = json.loads(given.inputs[0].read_text("utf-8"))
    script = getattr(import_module(recipe["module"]), recipe["function"])
    gc.freeze()
    gc.set_threshold(200_000)  # drawing imports more, and a job makes little garbage
    gc.enable()
    started = time.process_time()
    kind, curves = script.__annotations__["job"], [Curve.parse(one) for one in recipe["curves"]]
    try:
        validate_call(script)(kind(given.inputs[1:], given.output, curves), **recipe["settings"])
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    print(f"{WORKED} {time.process_time() - started:.2f}")
    gc.freeze()  # or Python would search it all once more on its way out
