"""Picks the columns of the values and the time, and those that select rows."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from txsched.settings.trace import TRAFFIC_UNITS
from txsched.traces import names
from txsched.traces.cells import CLOCK, DATE, is_number, is_stamp
from txsched.traces.clock import in_order
from txsched.traces.source import Source
from txsched.traces.table import Table

MIN_RISES = 5


@dataclass(frozen=True)
class Columns:
    """Positions from 0."""

    value: int | None  # none in a file of arrival times
    time: int | None
    date: int | None  # when the day stands apart from the time of day
    where: list[tuple[int, str]]  # only rows with these cells are read
    time_in_question: bool  # when some column may be the time, but none plainly is


def choose_columns(source: Source, table: Table) -> Columns:
    options = source.options
    where = [(_find(source, table, column), cell) for column, cell in options.conditions]
    value = None if options.value is None else _find(source, table, options.value)
    time = None if options.time is None else _find(source, table, options.time)
    if value is not None and value == time:
        raise source.error(f"column {table.label(value)} cannot be both the value and the time")

    taken = (value, time, table.place, *dict(where))
    free = [column for column in range(len(table.names)) if column not in taken]
    times = _likely_times(table, free) if len(table.names) > 1 else []
    others = [column for column in free if column not in times]
    if _holds_only_times(source, table, value, others):
        times, value = [value] if value is not None else times or others, None
    elif value is None:
        value = _infer_value(source, table, others)

    maybe: list[int] = []
    if time is None and options.period_ms is None:
        if len(times) == 1 and not _may_be_airtime(source, table.names[times[0]]):
            time = times[0]
        else:
            maybe = times or [c for c in free if c != value and _may_be_time(source, table, c)]
    if maybe:
        source.complain(
            f"the time may be in column {table.labels(maybe)}; add "
            f"{source.flag('time')} COLUMN, or {source.flag('period_ms')} for evenly "
            "spaced samples"
        )
    if value is None and time is None:
        raise source.error(f"arrival times need their column; add {source.flag('time')} COLUMN")
    date = None if time is None else _date_beside(table, time)
    return Columns(value, time, date, where, bool(maybe))


def _holds_only_times(source: Source, table: Table, value: int | None, others: list[int]) -> bool:
    """Whether each row stands for one packet, and says only when it came."""
    options, name = source.options, table.names[0]
    if options.value_is:
        return options.value_is == "arrivals"
    if source.prefix == "channel" or options.unit not in (None, "packets") or options.period_ms:
        return False
    if len(table.names) > 1:
        numeric = value is not None or any(table.holds(column, is_number) for column in others)
        return options.unit == "packets" and not numeric
    if options.time or options.time_is or names.names_time(name) or names.names_gaps(name):
        return True
    counts_packets = options.unit == "packets" or options.time_unit or named_as_mahimahi(source)
    return table.holds(0, is_stamp) or bool(counts_packets and not name and keeps_rising(table, 0))


def named_as_mahimahi(source: Source) -> bool:
    return bool({".up", ".down"}.intersection(source.path.suffixes))


def _may_be_airtime(source: Source, name: str) -> bool:
    """A `duration` may last until the next row, or only as long as a packet is on the air."""
    return "duration" in names.words(name) and not source.options.time_is


def _find(source: Source, table: Table, wanted: str | int) -> int:
    text = str(wanted).strip()
    if text.isdecimal() and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    for spelling in (str, names.folded, _without_unit, partial(_last_keys, text.count(".") + 1)):
        found = [c for c, name in enumerate(table.names) if spelling(name) == spelling(text)]
        if len(found) == 1 and text:
            return found[0]
        if len(found) > 1 and spelling(text):
            raise source.error(f"{text!r} fits columns {table.labels(found)}; give the number")
    every = table.labels(range(len(table.names)))
    raise source.error(f"there is no column {text!r}; the columns are {every}")


def _last_keys(count: int, name: str) -> str:
    return names.folded(".".join(name.split(".")[-count:]))


def _without_unit(name: str) -> str:
    return names.folded(re.sub(r"[(\[].*", "", name)) if name[-1:] in ")]" else names.folded(name)


def _infer_value(source: Source, table: Table, free: list[int]) -> int:
    if table.usual_value in table.names:
        return table.names.index(table.usual_value)
    numeric = [column for column in free if table.holds(column, is_number)]
    likely = names.likely_values({column: table.names[column] for column in free}, source.prefix)
    for candidates in (likely, numeric):
        if len(candidates) == 1:
            return candidates[0]
    if not numeric:
        every = table.labels(range(len(table.names)))
        hint = f"; if each row is one packet, add {source.flag('value_is')} arrivals"
        raise source.error(
            f"no column of values was found among the columns {every}"
            + hint * (source.prefix != "channel")
        )
    ordered = likely + [column for column in numeric if column not in likely]
    raise source.error(
        f"the values may be in column {table.labels(ordered)}; add {source.flag('value')} COLUMN"
    )


def _likely_times(table: Table, free: list[int]) -> list[int]:
    """Columns of stamps, or else of the times between rows."""
    filled = [column for column in free if any(table.head[column])]
    times = [c for c in filled if table.holds(c, is_stamp) or names.names_time(table.names[c])]
    times = times or [c for c in filled if names.ends_in_time(table.names[c])]
    days = {_date_beside(table, column) for column in times}
    gaps = [c for c in filled if names.names_gaps(table.names[c]) and table.holds(c, is_number)]
    return [column for column in times if column not in days] or gaps


def _may_be_time(source: Source, table: Table, column: int) -> bool:
    """Whether the column rises and is more than a count of the rows, or looks like gaps."""
    if source.options.time_is in ("since-last", "to-next"):
        return table.holds(column, is_number)
    numbers, name = table.first_numbers(column).dropna(), table.names[column]
    of_traffic = source.prefix == "traffic" or source.options.unit in TRAFFIC_UNITS
    if of_traffic and not name and numbers.between(0, 1).all() and (numbers % 1).any():
        return True
    steps = np.diff(numbers)
    counts_rows = bool((steps == 1).all()) and any(table.names) and not names.time_unit(name)
    return bool(steps.any()) and in_order(numbers.to_numpy()) and not counts_rows


def keeps_rising(table: Table, column: int) -> bool:
    """Whether the column rises often and never falls, as stamps do and times between rows don't."""
    numbers = table.first_numbers(column).dropna().to_numpy()
    return bool(np.count_nonzero(np.diff(numbers) > 1e-9) >= MIN_RISES) and in_order(numbers)


def _date_beside(table: Table, time: int) -> int | None:
    if table.holds(time, CLOCK.match):
        for column in (time - 1, time + 1):
            if 0 <= column < len(table.names) and table.holds(column, DATE.fullmatch):
                return column
    return None
