"""Quantities as people type them: "23 dBm", "50ms", "1%"."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

Units = Mapping[str, Callable[[float], float]]

QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*?)\s*", re.IGNORECASE)


def from_db(decibels: float) -> float:
    # Clipped far outside every allowed range, so that the range's own message is given.
    return 10 ** (min(decibels, 3000) / 10)


def to_db(linear: float) -> float:
    return 10 * math.log10(linear)


MILLIWATTS: Units = {"mW": float, "W": lambda watts: 1000 * watts, "dBm": from_db}
DECIBELS: Units = {"dB": float}
SHARE: Units = {"%": lambda percent: percent / 100}


def slots_of(slot_ms: float) -> Units:
    return {"ms": lambda ms: ms / slot_ms, "s": lambda s: 1000 * s / slot_ms, "slots": float}


def convert(value: Any, units: Units) -> Any:
    """The number that a text with one of these units stands for. Anything else is left as it is."""
    if not isinstance(value, str):
        return value
    match = QUANTITY.fullmatch(value.replace("\N{MINUS SIGN}", "-"))
    known = {"": float} | {unit.lower(): scale for unit, scale in units.items()}
    if not match or match[2].lower() not in known:
        raise ValueError(f"{value!r} is not allowed; give a number, or one in {', '.join(units)}")
    return known[match[2].lower()](float(match[1]))
