"""Quantities as people type them: "23 dBm", "50ms", "1%", "20 uA"."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pydantic import field_validator

Units = Mapping[str, Callable[[float], float]]

PLAIN = str.maketrans("\N{MINUS SIGN}\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}", "-uu")
QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*?)\s*", re.IGNORECASE)


def from_db(decibels: float) -> float:
    # Clipped far outside every allowed range, so that the range's own message is given.
    return 10 ** (min(decibels, 3000) / 10)


def to_db(linear: float) -> float:
    return 10 * math.log10(linear)


def scaled(factors: Mapping[str, float], by: float = 1) -> Units:
    return {unit: partial(_times, factor, by) for unit, factor in factors.items()}


def _times(factor: float, by: float, value: float) -> float:
    return value * factor / by


IN_MS = {"us": 1e-3, "ms": 1, "s": 1e3, "min": 6e4, "h": 3.6e6, "day": 8.64e7, "days": 8.64e7}
MILLIWATTS: Units = {**scaled({"nW": 1e-6, "uW": 1e-3, "mW": 1, "W": 1e3}), "dBm": from_db}
MILLIWATT_HOURS = scaled({"mWh": 1, "Wh": 1e3, "J": 1 / 3.6})
MILLISECONDS, SECONDS = scaled(IN_MS), scaled(IN_MS, by=1000)
IN_BITS = {"bit": 1, "bits": 1, "byte": 8, "bytes": 8, "kbytes": 8e3}
BITS, BYTES = scaled(IN_BITS), scaled(IN_BITS, by=8)
MEGABITS_A_SECOND = scaled({"bit/s": 1, "kbit/s": 1e3, "Mbit/s": 1e6, "Gbit/s": 1e9}, by=1e6)
VOLTS = scaled({"mV": 1e-3, "V": 1})
DECIBELS: Units = {"dB": float}
SHARE: Units = {"%": lambda percent: percent / 100}


def slots_of(slot_ms: float) -> Units:
    return {**scaled(IN_MS, by=slot_ms), "slots": float}


def from_supply(value: Any, units: Units, volts: float | None, per: str = "") -> Any:
    """As `convert`, but it may be a current, or with `per` "h" a charge: "17 mA at 3 V"."""
    if not isinstance(value, str):
        return value
    amount, *at = re.split(r"\s*(?:@|\bat\b)\s*", value, maxsplit=1)
    volts = convert(at[0], VOLTS) if at else volts
    if volts is None and amount.strip().lower().endswith(f"a{per}"):
        raise ValueError(f"{value!r} needs a voltage: set radio.volts, or say '{value} at 3.3 V'")
    in_ma = {"nA": 1e-6, "uA": 1e-3, "mA": 1, "A": 1e3}
    currents = scaled({unit + per: factor * (volts or 0) for unit, factor in in_ma.items()})
    return convert(amount, {**units, **currents})


def reading(units: Units, *keys: str) -> Any:
    """A validator that lets these keys of some settings be given in these units."""
    return field_validator(*keys, mode="before")(lambda value: convert(value, units))


def convert(value: Any, units: Units) -> Any:
    """The number that a text with one of these units stands for. Anything else is left as it is."""
    if not isinstance(value, str):
        return value
    match = QUANTITY.fullmatch(value.translate(PLAIN))
    known = {"": float} | {unit.lower(): scale for unit, scale in units.items()}
    if not match or match[2].lower() not in known:
        raise ValueError(f"{value!r} is not allowed; give a number, or one in {', '.join(units)}")
    return known[match[2].lower()](float(match[1]))
