"""Turns a column of stamps into seconds since the first, finding its unit on the way."""

import numpy as np

from txsched.settings.trace import SECONDS_PER_UNIT
from txsched.traces import names
from txsched.traces.cells import Floats, Integers
from txsched.traces.source import Source

GAPS = ("since-last", "to-next")
MAX_STAMP = 1e20  # beyond Unix time in nanoseconds
EPOCH_SECONDS = (1.0e9, 2.2e9)  # the years 2001 to 2039
SPREADSHEET_DAYS = (36_000, 52_000)  # about the same years


def check_order(source: Source, stamps: Floats, lines: Integers) -> bool:
    """Whether the stamps are in order."""
    steps = np.diff(stamps)
    if not (backwards := np.flatnonzero(steps < 0)).size:
        return True
    before, after = lines[backwards[0] : backwards[0] + 2]
    advice = (
        f"sort the rows by time, or, if the file holds several links, pick one with "
        f"{source.flag('where')} COLUMN=VALUE"
    )
    # Times between rows fall about as often as they rise, and are not far from 0.
    if 4 * len(backwards) > max(len(steps), 8) and 0 <= stamps.min() < 1000 * np.ptp(stamps):
        advice = (
            f"if the column holds times between rows, add {source.ask('time_is', GAPS)}; or else "
            + advice
        )
    source.complain(
        f"time runs backwards, to before that of {source.position_name} {before}; {advice}",
        int(after),
        damage=True,
    )
    return False


def add_up(gaps: Floats, time_is: str) -> tuple[Floats, float | None]:
    """Stamps from the times between rows, and how long the last row lasts if that is told."""
    if time_is == "to-next":
        return np.append(0, np.cumsum(gaps[:-1])), float(gaps[-1])
    return np.append(0, np.cumsum(gaps[1:])), None  # the first gap lies before the trace


def find_time_unit(source: Source, name: str, stamps: Floats) -> tuple[str, str] | None:
    """The unit of numeric stamps and the reason for it, or None if the file leaves it open."""
    if source.options.time_unit:
        return source.options.time_unit, "as given"
    if unit := names.time_unit(name):
        return unit, "from the header"
    for unit in ("s", "ms", "us", "ns"):
        if EPOCH_SECONDS[0] <= stamps[0] * SECONDS_PER_UNIT[unit] <= EPOCH_SECONDS[1]:
            return unit, "inferred: the stamps have the size of Unix time in this unit"
    span = stamps[-1] - stamps[0]
    may_be_days = SPREADSHEET_DAYS[0] <= stamps[0] <= SPREADSHEET_DAYS[1] and span < 366
    if may_be_days or not (stamps % 1).any():
        return None
    step = span / max(np.count_nonzero(np.diff(stamps)), 1)
    if step < 0.1:
        return "s", "inferred: in ms there would be over 10,000 stamps a second"
    if step < 1 and span < 1000:
        return "s", "inferred: in ms the whole trace would last under a second"
    return None


def elapsed_seconds(stamps: Floats, first: float, unit: str) -> Floats:
    seconds = (stamps - first) * SECONDS_PER_UNIT[unit]
    # Unix time in a float is good to a microsecond; rounding keeps stamps on their slot's edge.
    return np.round(seconds, 6 if abs(first) * SECONDS_PER_UNIT[unit] > 1e6 else 9)
