"""A method as it is typed: `learner(delta=5)`, or `FILE.py:Class(k=2)`. Reading it runs no code."""

import ast
import os
import re
from collections.abc import Mapping
from os import PathLike
from typing import Any, get_args

from txsched.errors import InputError
from txsched.settings.base import suggest
from txsched.settings.inputs import several
from txsched.settings.scheduler import Method, Options

NAMES = [*get_args(Method), "hindsight", "at_once", "sleep_until"]
Entry = tuple[str | None, Any]
SPEC = re.compile(r"(?:(?P<file>.+?):)??(?P<name>\w+)(?P<call>\(.*\))?", re.DOTALL)


def split_spec(spec: str) -> tuple[str | None, str, dict[str, Any]]:
    """The file, if there is one, the name, and the parameters."""
    if not (match := SPEC.fullmatch(spec)):
        raise InputError(
            f"unknown method {spec!r}. Give a name of ours, or FILE.py:Class for your own; "
            "either may end in parameters, as in FILE.py:Class(k=2)"
        )
    try:
        return match["file"], match["name"], _keywords(match["call"] or "()")
    except (SyntaxError, ValueError, TypeError, RecursionError):
        raise InputError(
            f"cannot read the parameters of {spec!r}; write them as (k=2, mode='fast'), "
            "with plain numbers, text or lists"
        ) from None


def _keywords(call: str) -> dict[str, Any]:
    match ast.parse(f"f{call}", mode="eval").body:
        case ast.Call(func=ast.Name(), args=[], keywords=words) if all(w.arg for w in words):
            # A bare word is text, since a shell takes the quotes away.
            return {
                str(w.arg): w.value.id
                if isinstance(w.value, ast.Name)
                else ast.literal_eval(w.value)
                for w in words
            }
    raise ValueError(call)


def entries(given: Any) -> list[Entry]:
    """One method, several, or a mapping from names to them."""
    listed: list[Entry] = (
        [(str(name), method) for name, method in given.items()]
        if isinstance(given, Mapping)
        else [(None, method) for method in several(given)]
    )
    for _, method in listed:
        if isinstance(method, str) and not is_table(method):
            _check_spec(method)
    return listed


def is_table(given: Any) -> bool:
    """Whether it names a file of thresholds."""
    return isinstance(given, str | PathLike) and str(given).endswith((".csv", ".json"))


def _check_spec(spec: str) -> None:
    file, name, keywords = split_spec(spec)
    if file is not None:
        if not os.path.isfile(file):  # noqa: PTH113 (Path's may raise)
            raise InputError(f"cannot read the scheduler file {file}")
    elif name in NAMES:
        Options.parse(keywords)
    else:
        hint = suggest(name, NAMES)
        raise InputError(f"unknown method {name!r}. {hint} Your own is named as FILE.py:Class.")
