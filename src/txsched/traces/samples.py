"""Reads a file's values as written, and their times."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd

from txsched.errors import InputError
from txsched.traces import cells, clock, dates, names
from txsched.traces.cells import Floats, Integers
from txsched.traces.chunks import read_chunks
from txsched.traces.columns import Columns, choose_columns, warn_of_several_links
from txsched.traces.layout import Layout, find_layout
from txsched.traces.source import Source, counted, listing


@dataclass(frozen=True)
class Samples:
    """One entry for each row that has a place in time."""

    rows: int
    name: str  # of the value column
    values: Floats  # NaN where missing
    lines: Integers
    seconds: Floats | None  # since the first row
    time_question: InputError | None  # why there are no seconds, if the file does have a time


def read_samples(source: Source) -> Samples:
    layout = find_layout(source)
    columns = choose_columns(source, layout)
    source.note("value", f"column {layout.label(columns.value)}")
    if columns.where is None:
        warn_of_several_links(source, layout)
    values, stamps, lines = _read_columns(source, layout, columns)
    rows = len(values)

    seconds, question = None, columns.time_question
    if columns.time is not None:
        if stamps.ndim > 1:
            stamps = dates.pass_midnight(dates.choose_date_order(source, stamps))
        if not (stamped := ~np.isnan(stamps)).all():
            values, stamps, lines = values[stamped], stamps[stamped], lines[stamped]
    valid = int(np.count_nonzero(~np.isnan(values)))
    if not valid:
        raise source.error(f"no row has a value in column {layout.label(columns.value)} and a time")
    if columns.time is not None:
        clock.check_stamps(source, stamps, lines)
        seconds, question = _seconds(source, layout, columns.time, stamps)
    elif (period := source.options.period_ms) is not None:
        seconds = np.arange(rows, dtype=np.float64) * (period / 1000)
        source.note("time", f"a sample every {period:g} ms, as given")

    account = f"{rows:,}, of which {valid:,} valid"
    if len(values) > valid:
        account += f"; {counted(len(values) - valid, 'missing value')}"
    if rows > len(values):
        account += f"; {counted(rows - len(values), 'row')} without a time left out"
    source.note("rows", account)
    return Samples(rows, layout.names[columns.value], values, lines, seconds, question)


def find_unit(source: Source, samples: Samples, units: tuple[str, ...]) -> str:
    """The unit of the values, which must be among `units`."""
    given = source.options.unit
    unit = given or names.value_unit(samples.name)
    if given and given not in units:
        raise source.error(f"the unit {given} does not fit here; use {source.ask('unit', units)}")
    if unit is None or unit not in units:
        raise source.error(
            f"the header does not make the unit of the values plain (they run from "
            f"{np.nanmin(samples.values):g} to {np.nanmax(samples.values):g}); "
            f"add {source.ask('unit', units)}"
        )
    source.note("unit", f"{unit}, {'as given' if given else f'from the name {samples.name!r}'}")
    return unit


def _seconds(
    source: Source, layout: Layout, column: int, stamps: Floats
) -> tuple[Floats | None, InputError | None]:
    label = f"column {layout.label(column)}"
    if layout.holds(column, cells.is_stamp):
        source.note("time", f"{label}, dates or times of day")
        return clock.elapsed_seconds(stamps, stamps[0], "s"), None
    if found := clock.find_time_unit(source, layout.names[column], stamps):
        unit, reason = found
        source.note("time", f"{label}, in {unit} ({reason})")
        return clock.elapsed_seconds(stamps, stamps[0], unit), None
    source.note("time", f"{label}, unit unknown")
    return None, source.error(
        f"the unit of the time in {label} is not plain (it runs from {stamps[0]:.12g} to "
        f"{stamps[-1]:.12g}); add {source.ask('time_unit')}"
    )


def _read_columns(
    source: Source, layout: Layout, columns: Columns
) -> tuple[Floats, Floats, Integers]:
    """Values, stamps and line numbers. Dates come in the two readings of `parse_stamps`."""
    time = columns.time
    dated = time is not None and layout.holds(time, cells.is_stamp)
    value_mark = _decimal_mark(source, layout, columns.value)
    time_mark = "." if time is None or dated else _decimal_mark(source, layout, time)
    used = {columns.value, time, columns.date, columns.where}

    values, stamps, lines = [], [np.empty((2, 0) if dated else 0)], []
    for chunk in read_chunks(source, layout, {column for column in used if column is not None}):
        if columns.where is not None:
            chunk = chunk[_is_wanted(source, chunk[columns.where])]
        if chunk.empty:
            continue
        values.append(_values(source, chunk[columns.value], value_mark))
        lines.append(chunk.index.to_numpy())
        if time is not None:
            day = None if columns.date is None else chunk[columns.date]
            stamps.append(_stamps(source, chunk[time], day, None if dated else time_mark))

    if columns.where is not None:
        choice = f"column {layout.label(columns.where)} is {_wanted(source)!r}"
        if not values:
            seen = listing(map(repr, dict.fromkeys(layout.head[columns.where])), 10)
            raise source.error(f"there is no row where {choice}; its first values are {seen}")
        source.note("link", f"rows where {choice}")
    return np.concatenate(values), np.concatenate(stamps, axis=-1), np.concatenate(lines)


def _decimal_mark(source: Source, layout: Layout, column: int) -> str:
    own = layout.head[column]
    mark = cells.decimal_mark(source, own, chain(*layout.head), layout.separator)
    if any("," in cell for cell in own):
        meaning = "decimals" if mark == "," else "thousands"
        source.note("numbers", f"commas mark {meaning} in column {layout.label(column)}")
    return mark


def _values(source: Source, text: pd.Series, decimal: str) -> Floats:
    values = cells.to_numbers(text, decimal)
    if (line := cells.first_unreadable(text, values, cells.missing_marks(source))) is not None:
        cell = text[line].strip()[:40]
        raise source.error(
            f"{cell!r} is not a finite number with the decimal mark {decimal!r}; if it stands "
            f"for a missing value, add {source.flag('missing')}={cell!r}",
            line,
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
        stamps = dates.parse_stamps(text if day is None else day + " " + text)
        parsed = stamps.sum(axis=0)
    if (line := cells.first_unreadable(text, parsed, cells.missing_marks(source))) is not None:
        raise source.error(
            f"{text[line][:40]!r} is not a time like the others in its column; a time is a "
            "number, a date and time such as 2024-03-05 14:30:00.25, or hours:minutes:seconds",
            line,
        )
    return stamps


def _wanted(source: Source) -> str:
    return str(source.options.where).split("=", 1)[1].strip()


def _is_wanted(source: Source, text: pd.Series) -> pd.Series:
    """Equal as text, or as a number that a spreadsheet has given decimals."""

    def spelling(cell: str) -> str:
        whole, _, decimals = names.folded(cell).replace(",", ".").rpartition(".")
        return whole if whole.isdecimal() and not decimals.strip("0") else names.folded(cell)

    wanted = spelling(_wanted(source))
    return text.isin([cell for cell in text.unique() if spelling(cell) == wanted])
