"""Turns a column of stamps into seconds since the first, finding its unit on the way."""

import numpy as np

from txsched.traces import names
from txsched.traces.cells import Floats, Integers
from txsched.traces.options import SECONDS_PER_UNIT
from txsched.traces.source import Source

MAX_STAMP = 1e20  # beyond Unix time in nanoseconds
EPOCH_SECONDS = (1.0e9, 2.2e9)  # the years 2001 to 2039
SPREADSHEET_DAYS = (36_000, 52_000)  # about the same years


def check_stamps(source: Source, stamps: Floats, lines: Integers) -> None:
    if (huge := np.abs(stamps) > MAX_STAMP).any():
        raise source.error(f"{stamps[huge][0]:g} is an implausible time", int(lines[huge][0]))
    backwards = np.flatnonzero(np.diff(stamps) < 0)
    if backwards.size:
        before, after = lines[backwards[0] : backwards[0] + 2]
        raise source.error(
            f"time runs backwards, to before that of {source.position_name} {before}; sort the "
            f"rows by time, or, if the file holds several links, pick one with "
            f"{source.flag('where')} COLUMN=VALUE",
            int(after),
        )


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
