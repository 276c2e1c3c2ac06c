"""A method as it is typed: `learner(delta=5)`, or `FILE.py:Class(k=2)`. Reading it runs no code."""

import ast
import re
from typing import Any

from txsched.errors import InputError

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
