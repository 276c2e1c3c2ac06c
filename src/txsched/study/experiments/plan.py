"""What the Snakefile works out before any job starts."""

import json
import re
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from txsched.errors import InputError
from txsched.settings.base import merge, read_yaml
from txsched.settings.scenario import Scenario
from txsched.sources import digest_module
from txsched.study.experiments import designs
from txsched.study.settings import Study


def arguments(script: str, **settings: Any) -> list[str]:
    """Python's arguments for a script. They change with its settings, code or libraries."""
    plain = {key: _plain(value) for key, value in settings.items()}
    text = json.dumps(plain, separators=(",", ":"))
    code = "+".join([digest_module(f"txsched.study.experiments.{script}"), *_library_versions()])
    return ["-P", "-m", "txsched.study.experiments", script, "--code", code, "--settings", text]


def job(script: str, **settings: Any) -> Callable[[Any], list[str]]:
    """`arguments` as a rule's param: a function, so that braces are not taken for wildcards."""
    return lambda wildcards: arguments(script, **settings)


def seed_blocks(first: int, seeds: int, size: int) -> list[tuple[int, int]]:
    """The first and last seed of each block. More seeds leave the full blocks as they were."""
    end = first + seeds
    return [(start, min(start + size, end) - 1) for start in range(first, end, size)]


def check(study: Study) -> None:
    """Raise InputError if any job would be given settings that it must refuse."""
    for name in designs.DESIGNS:
        designs.design(study, name)
    designs.halved_gain(study.scenario)
    for variant in study.variants.values():
        designs.replication(variant)


def read_settings(files: list[Path]) -> dict[str, Any]:
    """The files' settings, later ones winning, checked and fit for use from any directory."""
    settings: dict[str, Any] = {}
    for file in files:
        if not isinstance(given := read_yaml(file), dict):
            raise InputError(f"{file}: expected `key: value` lines")
        settings = merge(settings, given)
    study = Study.parse(settings)
    check(study)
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


@cache
def _library_versions() -> list[str]:
    return [version(name) for name in ("numpy", "scipy", "numba", "pandas", "matplotlib")]


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json", exclude_defaults=True)
    return to_jsonable_python(value)
