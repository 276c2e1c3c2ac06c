"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable

CHANNELS = {"iid": "i.i.d.", "markov": "Markov", "moving_average": "moving-average"}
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
    known = _known(values, unit) or [math.nan]
    low, high = (number(end(known), digits=2) for end in (min, max))
    return ("" if low == high else f"{low} to ") + number(max(known), unit, digits=2)


def more(percents: Iterable[float]) -> str:
    """As in "2 to 5% more", "1 to 3% less" or "2% less to 5% more"."""
    known = _known(percents, "%")
    if not known:
        return "an unknown amount more"
    if min(known) < 0 < max(known):
        return f"{more([min(known)])} to {more([max(known)])}"
    return f"{span(map(abs, known), '%')} {'less' if min(known) < 0 else 'more'}"


def _known(values: Iterable[float], unit: str) -> list[float]:
    known = [value for value in values if math.isfinite(value)]
    # Hundredths of a percent would only be noise.
    return [round(value, 1) if unit == "%" and abs(value) < 1 else value for value in known]


def is_patchy(values: Iterable[float]) -> bool:
    """Whether `span` would leave some out."""
    return {math.isfinite(value) for value in values} == {True, False}


def left_out(*values: Iterable[float]) -> str:
    """The sentence that must follow spans over bands of delay."""
    sentence = "Delays that a curve does not reach without losing data are left out."
    return sentence * any(map(is_patchy, values))


def listed(words: Iterable[str], nothing: str = "none", last: str = "and") -> str:
    *first, final = list(words) or [nothing]
    return f"{', '.join(first)} {last} {final}" if first else final


def variant(name: str) -> str:
    """The name of a reading or a link, as the configuration has it."""
    return CHANNELS.get(name, name.replace("_over_", "/").replace("_hz", " Hz").replace("_", " "))
