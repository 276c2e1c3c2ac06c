"""A job's recipe: its script, settings and curves, and the versions of the code that it runs.

The recipe is a file named after its own digest, and the job's first input. So Snakemake reruns a
job whenever any of that changes, and a command line stays short.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from txsched.errors import InputError
from txsched.files import write_text
from txsched.settings.base import merge
from txsched.settings.files import read_yaml
from txsched.settings.scenario import Scenario
from txsched.sources import digest_modules
from txsched.study.curve import Curve
from txsched.study.jobs.designs import Plan
from txsched.study.settings import Study

FOLDER = Path(".snakemake", "recipes")


def module_of(script: str) -> str:
    return "txsched.study." + script.partition(".py")[0].replace("/", ".")


def write_recipe(
    script: str,
    settings: dict[str, Any],
    curves: Sequence[Curve] = (),
    also: Sequence[str] = (),
    renew: bool = False,
) -> str:
    """`script` is `figures/fig7.py`, or with a function other than `run`, `…py:simulate`.

    `also` names modules that it loads by name. `renew` makes the file newer than any output.
    """
    module, function = module_of(script), script.partition(":")[2] or "run"
    # A script's `simulate` draws nothing, so a new style need not rerun it.
    code = digest_modules([module, *also], drawing=function != "simulate")
    recipe = {"module": module, "function": function, "code": code}
    text = json.dumps(recipe | {"settings": _plain(settings), "curves": _plain(list(curves))})
    name = module.removeprefix("txsched.study.")
    file = FOLDER / f"{name}-{hashlib.sha256(text.encode()).hexdigest()[:10]}.json"
    if renew or not file.exists():
        write_text(file, text)
    return str(file)


def read_settings(files: list[Path]) -> dict[str, Any]:
    """The files' settings, later ones winning, checked and fit for use from any directory."""
    settings: dict[str, Any] = {}
    for file in files:
        if not isinstance(given := read_yaml(file), dict):
            raise InputError(f"{file}: expected `key: value` lines")
        settings = merge(settings, given)
    study = Study.parse(settings)
    Plan(study)
    scenario_files(study)
    return settings | {"scenarios": [str(Path(file).resolve()) for file in study.scenarios]}


def scenario_files(study: Study) -> dict[str, Scenario]:
    """The user's scenarios, by the name of their target."""
    scenarios = {}
    for file in map(Path, study.scenarios):
        name = re.sub(r"\W", "_", file.stem)
        if name in scenarios:
            raise InputError(f"scenarios has two files for the target {name}; rename {file}")
        scenarios[name] = Scenario.load(file)
    return scenarios


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, Study):  # one default depends on which keys are given
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_defaults=True)
    return to_jsonable_python(value)
