"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable

CHANNELS = {"iid": "i.i.d.", "markov": "Markov", "moving_average": "moving average"}
OUT_OF_REACH = "out of reach"


def number(value: float, unit: str = "", digits: int = 3) -> str:
    """So many significant digits, with no exponent."""
    if not math.isfinite(value):
        return OUT_OF_REACH
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0), 5)
    text = f"{round(value, decimals) + 0:,.{decimals}f}".replace("-", "−")
    text = text.rstrip("0").rstrip(".") if decimals else text
    return text + (unit if unit[:1] in ("", "%", "×") else f" {unit}")


def estimate(value: float, low: float, high: float, unit: str = "") -> str:
    shown = math.isfinite(low) and number(low) != number(high)
    return number(value, unit) + (f" ({number(low)} to {number(high)})" if shown else "")


def span(values: Iterable[float], unit: str = "") -> str:
    """From the least to the most of those that are known."""
    known = [value for value in values if math.isfinite(value)] or [math.nan]
    if unit == "%":  # hundredths of a percent would only be noise
        known = [round(value, 1) if abs(value) < 1 else value for value in known]
    low, high = (number(end(known), digits=2) for end in (min, max))
    return ("" if low == high else f"{low} to ") + number(max(known), unit, digits=2)


def is_patchy(values: Iterable[float]) -> bool:
    """Whether `span` would leave some out."""
    return {math.isfinite(value) for value in values} == {True, False}


def left_out(*values: Iterable[float]) -> str:
    """The sentence that must follow spans over bands of delay."""
    return "A band that a curve does not cover is left out." * any(map(is_patchy, values))


def listed(words: Iterable[str], nothing: str = "none") -> str:
    *first, last = list(words) or [nothing]
    return f"{', '.join(first)} and {last}" if first else last
