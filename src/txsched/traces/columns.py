"""Picks the value column, the time column and the column that tells links apart."""

import re
from dataclasses import dataclass

import numpy as np

from txsched.errors import InputError
from txsched.traces import names
from txsched.traces.cells import CLOCK, DATE, is_number, is_stamp
from txsched.traces.layout import Layout
from txsched.traces.source import Source, listing


@dataclass(frozen=True)
class Columns:
    """Positions from 0."""

    value: int
    time: int | None
    date: int | None  # when the day stands apart from the time of day
    where: int | None
    time_question: InputError | None  # when some column may be the time, but none plainly is


def choose_columns(source: Source, layout: Layout) -> Columns:
    options = source.options
    where = None if options.where is None else _find(source, layout, options.where.split("=")[0])
    value = None if options.value is None else _find(source, layout, options.value)
    time = None if options.time is None else _find(source, layout, options.time)
    if value is not None and value == time:
        raise source.error(f"column {layout.label(value)} cannot be both the value and the time")

    free = [column for column in range(len(layout.names)) if column not in (where, value, time)]
    times = _likely_times(layout, free) if len(layout.names) > 1 else []
    if value is None:
        value = _infer_value(source, layout, [column for column in free if column not in times])

    question = None
    if time is None and options.period_ms is None:
        if len(times) == 1:
            time = times[0]
        elif maybe := times or [c for c in free if c != value and _may_be_time(layout, c)]:
            question = source.error(
                f"the time may be in column {listing(map(layout.label, maybe))}; add "
                f"{source.flag('time')} COLUMN, or {source.flag('period_ms')} for evenly "
                "spaced samples"
            )
    date = None if time is None else _date_beside(layout, time)
    return Columns(value, time, date, where, question)


def warn_of_several_links(source: Source, layout: Layout) -> None:
    for column, name in enumerate(layout.names):
        links = sorted(set(layout.head[column]) - {""})
        said = names.words(name) - {"id", "name"}
        if said and said <= names.LINK and len(links) > 1:
            source.warn(
                f"rows with different values in column {layout.label(column)} "
                f"({listing(links, 4)}) are read together; to pick one link, add "
                f"{source.flag('where')} {column + 1}={links[0]}",
            )


def _find(source: Source, layout: Layout, wanted: str | int) -> int:
    text = str(wanted).strip()
    if text.isdecimal() and 1 <= int(text) <= len(layout.names):
        return int(text) - 1
    for spelling in (str, names.folded, _without_unit):
        found = [c for c, name in enumerate(layout.names) if spelling(name) == spelling(text)]
        if len(found) == 1 and text:
            return found[0]
        if len(found) > 1 and spelling(text):
            raise source.error(
                f"{text!r} fits columns {listing(map(layout.label, found))}; give the number"
            )
    every = listing(map(layout.label, range(len(layout.names))))
    raise source.error(f"there is no column {text!r}; the columns are {every}")


def _without_unit(name: str) -> str:
    return names.folded(re.sub(r"[(\[].*", "", name)) if name[-1:] in ")]" else names.folded(name)


def _infer_value(source: Source, layout: Layout, free: list[int]) -> int:
    numeric = [column for column in free if layout.holds(column, is_number)]
    likely = names.likely_values({column: layout.names[column] for column in free}, source.prefix)
    for candidates in (likely, numeric):
        if len(candidates) == 1:
            return candidates[0]
    if not numeric:
        every = listing(map(layout.label, range(len(layout.names))))
        raise source.error(f"no column of values was found among the columns {every}")
    ordered = likely + [column for column in numeric if column not in likely]
    raise source.error(
        f"the values may be in column {listing(map(layout.label, ordered))}; "
        f"add {source.flag('value')} COLUMN"
    )


def _likely_times(layout: Layout, free: list[int]) -> list[int]:
    times = [
        column
        for column in free
        if layout.holds(column, is_stamp)
        or (names.names_time(layout.names[column]) and any(layout.head[column]))
    ]
    days = {_date_beside(layout, column) for column in times}
    return [column for column in times if column not in days]


def _may_be_time(layout: Layout, column: int) -> bool:
    """Whether the column rises, and is more than a count of the rows."""
    cells = [cell.replace(",", ".") for cell in layout.head[column] if is_number(cell)]
    try:
        numbers = np.array(cells, dtype=float)
    except ValueError:
        return False
    steps = np.diff(numbers)
    counts_rows = bool((steps == 1).all()) and any(layout.names)
    return bool(steps.any() and (steps >= 0).all()) and not counts_rows


def _date_beside(layout: Layout, time: int) -> int | None:
    if layout.holds(time, lambda cell: bool(CLOCK.match(cell))):
        for column in (time - 1, time + 1):
            if 0 <= column < len(layout.names) and layout.holds(column, _is_date):
                return column
    return None


def _is_date(cell: str) -> bool:
    return bool(DATE.fullmatch(cell))
