"""Streams the chosen columns of a table into numbers."""

from itertools import chain

import numpy as np
import pandas as pd

from txsched.traces import cells, dates, names
from txsched.traces.cells import Floats, Integers
from txsched.traces.columns import Columns
from txsched.traces.limits import check_row_count
from txsched.traces.links import LinkWatch
from txsched.traces.source import Source, listing
from txsched.traces.table import Table


def read_columns(source: Source, table: Table, columns: Columns) -> tuple[Floats, Floats, Integers]:
    """Values, stamps and line numbers. Dates come in the two readings of `parse_stamps`."""
    value, time = columns.value, columns.time
    dated = time is not None and table.holds(time, cells.is_stamp)
    value_mark = "." if value is None else _decimal_mark(source, table, value)
    time_mark = "." if time is None or dated else _decimal_mark(source, table, time)
    used = {column for column in (value, time, columns.date) if column is not None}
    used.update(dict(columns.where))
    links = LinkWatch(table, columns)

    values, stamps, lines = [], [np.empty((2, 0) if dated else 0)], []
    rows = 0
    for chunk in table.read(used, set(links.labels)):
        check_row_count(source, rows := rows + len(chunk))
        for column, cell in columns.where:
            chunk = chunk[_equals(chunk[column], cell).to_numpy()]
        if chunk.empty:
            continue
        links.see(chunk)
        ones = np.ones(len(chunk))
        values.append(ones if value is None else _values(source, chunk[value], value_mark))
        lines.append(chunk.index.to_numpy())
        if time is not None:
            day = None if columns.date is None else chunk[columns.date]
            stamps.append(_stamps(source, chunk[time], day, None if dated else time_mark))

    if columns.where:
        choice = " and ".join(f"column {table.label(c)} is {cell!r}" for c, cell in columns.where)
        if not values and not source.damaged:
            seen = listing(map(repr, dict.fromkeys(table.head[columns.where[-1][0]])), 10)
            raise source.error(
                f"there is no row where {choice}" + f"; its first values are {seen}" * bool(seen)
            )
        source.note("link", f"rows where {choice}")
    if not values:
        raise source.error("no row can be read")
    links.warn(source)
    return np.concatenate(values), np.concatenate(stamps, axis=-1), np.concatenate(lines)


def _decimal_mark(source: Source, table: Table, column: int) -> str:
    own = table.head[column]
    mark = cells.decimal_mark(source, own, chain(*table.head), table.separator)
    if any("," in cell for cell in own):
        meaning = "decimals" if mark == "," else "thousands"
        source.note("numbers", f"commas mark {meaning} in column {table.label(column)}")
    return mark


def _values(source: Source, text: pd.Series, decimal: str) -> Floats:
    values = cells.to_numbers(text, decimal)
    for line, cell in cells.unreadable(text, values, cells.missing_marks(source))[:3]:
        source.complain(
            f"{cell!r} is not a finite number with the decimal mark {decimal!r}; if it stands "
            f"for a missing value, add {source.flag('missing')}={cell!r}",
            line,
            damage=True,
        )
    # Compared as numbers, so that -999 also catches -999.0.
    marks = [str(mark).replace(",", ".") for mark in source.options.missing]
    values[np.isin(values, cells.to_numbers(pd.Series(marks, dtype=object), "."))] = np.nan
    return values


def _stamps(source: Source, text: pd.Series, day: pd.Series | None, decimal: str | None) -> Floats:
    """Numbers if there is a decimal mark to read them with, and dates otherwise."""
    if decimal:
        stamps = parsed = cells.to_numbers(text, decimal)
    else:
        if text.dtype != object:  # stamps such as 20240305143000 may be stored as numbers
            text = cells.as_text(text)
        stamps = dates.parse_stamps(text if day is None else cells.as_text(day) + " " + text)
        parsed = stamps.sum(axis=0)
    for line, cell in cells.unreadable(text, parsed, cells.missing_marks(source))[:1]:
        source.complain(
            f"{cell!r} is not a time like the others in its column; a time is a "
            "number, a date and time such as 2024-03-05 14:30:00.25, or hours:minutes:seconds",
            line,
            damage=True,
        )
    return stamps


def _equals(text: pd.Series, wanted: str) -> pd.Series:
    """Equal as text, or as a number that a spreadsheet has given decimals."""

    def spelling(cell: str) -> str:
        whole, _, decimals = names.folded(cell).replace(",", ".").rpartition(".")
        return whole if whole.isdecimal() and not decimals.strip("0") else names.folded(cell)

    wanted = spelling(wanted)
    return text.isin([cell for cell in text.unique() if spelling(str(cell)) == wanted])
