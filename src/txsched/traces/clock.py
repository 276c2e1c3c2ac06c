"""Turns a column of stamps into seconds since the first, finding its unit on the way."""

import numpy as np

from txsched.settings.trace import SECONDS_PER_UNIT
from txsched.traces import names
from txsched.traces.cells import Floats, Integers
from txsched.traces.source import Source, counted

GAPS = ("since-last", "to-next")
MAX_STAMP = 1e20  # beyond Unix time in nanoseconds
EPOCH_SECONDS = (1.0e9, 2.2e9)  # the years 2001 to 2039
# Days of about the same years, as each calendar numbers them.
DAY_NUMBERS = {
    "a spreadsheet's date numbers": (36_000, 52_000),
    "MATLAB's date numbers": (730_000, 746_000),
    "Julian dates": (2_451_000, 2_467_000),
}
# Loggers with several threads or queues write a row a little late: by no more than both of these.
LATE_SECONDS, LATE_SHARE_OF_SPAN = 0.005, 0.01


def in_order(stamps: Floats) -> bool:
    """Whether no stamp is more than a moment late. With no unit, only the span limits that."""
    return not _too_late(stamps, 0).any()


def _too_late(stamps: Floats, seconds_per_unit: float) -> np.ndarray:
    late = np.maximum.accumulate(stamps) - stamps
    beyond_span = late > LATE_SHARE_OF_SPAN * np.ptp(stamps)
    return beyond_span | (late * seconds_per_unit > 1.001 * LATE_SECONDS)


def find_order(
    source: Source, stamps: Floats, lines: Integers, seconds_per_unit: float
) -> Integers | slice | None:
    """The rows in the order of time, or None if that is far from the order of the file."""
    steps = np.diff(stamps)
    if not (backwards := np.flatnonzero(steps < 0)).size:
        return slice(None)
    if not (too_late := _too_late(stamps, seconds_per_unit)).any():
        late = counted(len(backwards), "row")
        source.note("order", f"sorted by time, since {late} came a moment out of turn")
        return np.argsort(stamps, kind="stable")
    before, after = lines[stamps[: too_late.argmax()].argmax()], lines[too_late.argmax()]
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
    return None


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
    if calendar(stamps) or not (stamps % 1).any():
        return None
    span = stamps.max() - stamps.min()
    step = span / max(np.count_nonzero(np.diff(stamps)), 1)
    if step < 0.1:
        return "s", "inferred: in ms there would be over 10,000 stamps a second"
    if step < 1 and span < 1000:
        return "s", "inferred: in ms the whole trace would last under a second"
    return None


def calendar(stamps: Floats) -> str | None:
    """The calendar whose day numbers the stamps may be, though seconds can be as large."""
    fits = (name for name, (first, last) in DAY_NUMBERS.items() if first <= stamps[0] <= last)
    return next(fits, None) if np.ptp(stamps) < 366 else None


def elapsed_seconds(stamps: Floats, unit: str) -> Floats:
    """Rounded to what a float of their size can hold, which keeps stamps on their slot's edge."""
    resolution = max(2 * np.spacing(abs(stamps[0])) * SECONDS_PER_UNIT[unit], 1e-9)
    return np.round((stamps - stamps[0]) * SECONDS_PER_UNIT[unit], int(-np.log10(resolution)))
