"""Reads a table's values as written, and their times."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from txsched.settings.trace import SECONDS_PER_UNIT
from txsched.traces import cells, clock, dates, names
from txsched.traces.cells import Floats, Integers
from txsched.traces.columns import choose_columns, keeps_rising, named_as_mahimahi
from txsched.traces.rows import read_columns
from txsched.traces.source import Source, counted, listing
from txsched.traces.table import Table

MAHIMAHI_BYTES = 1500


@dataclass(frozen=True)
class Samples:
    """One entry for each row that has a place in time."""

    rows: int
    name: str  # of the value column
    values: Floats  # NaN where missing
    lines: Integers
    rows_before: Floats  # missing values included, since each takes a slot if there is no time
    value_is: str | None  # if the format or the columns say what the traffic means
    time_in_question: bool  # the file may have a time, but a problem keeps it from being used
    seconds: Floats | None = None  # since the first row
    last_step: float | None = None  # how long the last row lasts, if the file tells
    packet_bits: float | None = None  # of each arrival, if the format fixes it

    def valid(self) -> Self:
        """Without the missing values."""
        kept = ~np.isnan(self.values)
        return self if kept.all() else self.take(kept)

    def take(self, rows: np.ndarray | slice) -> Self:
        return replace(
            self,
            values=self.values[rows],
            lines=self.lines[rows],
            rows_before=self.rows_before[rows],
            seconds=None if self.seconds is None else self.seconds[rows],
        )


def read_samples(source: Source, table: Table) -> Samples:
    columns = choose_columns(source, table)
    label = "none" if columns.value is None else f"column {table.label(columns.value)}"
    source.note("value", label)
    values, stamps, lines = read_columns(source, table, columns)
    rows = len(values)

    time_is = "stamps" if columns.time is None else _time_is(source, table, columns.time)
    if stamps.ndim > 1:
        stamps = dates.pass_midnight(dates.choose_date_order(source, stamps))
    if time_is != "stamps":  # the first or the last row has no neighbour to be timed against
        edge = 0 if time_is == "since-last" else -1
        stamps[edge] = np.nan_to_num(stamps[edge])
    if columns.time is not None and not (stamped := ~np.isnan(stamps)).all():
        lost = int(np.count_nonzero(~np.isnan(values[~stamped])))
        # A missing stamp loses one row, but a missing gap shifts all that follow.
        if lost > (rows / 100 if time_is == "stamps" else 0):
            source.warn(f"{counted(lost, 'value')} without a time had to be left out")
        values, stamps, lines = values[stamped], stamps[stamped], lines[stamped]
    if not (valid := int(np.count_nonzero(~np.isnan(values)))):
        raise source.error(f"no row has a value in {label} and a time")

    samples = Samples(
        rows,
        "" if columns.value is None else table.names[columns.value],
        values,
        lines,
        np.arange(len(values), dtype=np.float64),
        "arrivals" if columns.value is None else table.value_is,
        columns.time_in_question,
    )
    if columns.time is not None:
        timed = source.attempt(_timed, samples, table, columns.time, stamps, time_is)
        samples = timed or replace(samples, time_in_question=True)
    elif (period := source.options.period_ms) is not None:
        samples = replace(samples, seconds=samples.rows_before * (period / 1000))
        source.note("time", f"a sample every {period:g} ms, as given")

    account = f"{rows:,}, of which {valid:,} valid"
    if len(values) > valid:
        account += f"; {counted(len(values) - valid, 'missing value')}"
    if rows > len(values):
        account += f"; {counted(rows - len(values), 'row')} without a time left out"
    source.note("rows", account)
    return samples


def check_range(source: Source, samples: Samples, low: float, high: float, fault: str) -> bool:
    """Whether all values are within the limits. If not, `fault` follows the first that is not."""
    outside = (samples.values < low) | (samples.values > high)
    if not outside.any():
        return True
    first, *others = pd.unique(samples.values[outside])[:4]
    likewise = f", as are {listing(f'{value:.12g}' for value in others)}" if others else ""
    source.complain(
        f"{first:.12g} {fault}{likewise} ({counted(int(outside.sum()), 'row')} in all); check "
        f"{source.flag('unit')}, or add {source.flag('missing')}={first:.12g} if it stands for a "
        "missing value",
        int(samples.lines[outside.argmax()]),
    )
    return False


def _time_is(source: Source, table: Table, column: int) -> str:
    given = source.options.time_is
    if table.holds(column, cells.is_stamp):
        if given in clock.GAPS:
            raise source.error(f"times between rows must be numbers, unlike {table.label(column)}")
        return "stamps"
    named = names.names_gaps(table.names[column])
    # An `interval` that keeps rising is where each one starts.
    if named and not table.value_is and keeps_rising(table, column):
        named = None
    return given or named or "stamps"


def _timed(
    source: Source, samples: Samples, table: Table, column: int, stamps: Floats, time_is: str
) -> Samples | None:
    """The samples in the order of time, with their seconds. None if the source has a problem."""
    label, name, last_gap = f"column {table.label(column)}", table.names[column], None
    least = -clock.MAX_STAMP if time_is == "stamps" else 0
    if (wrong := (stamps < least) | (stamps > clock.MAX_STAMP)).any():
        line = int(samples.lines[wrong][0])
        source.complain(f"{stamps[wrong][0]:g} is an implausible time", line, damage=True)
        return None
    if time_is != "stamps":
        stamps, last_gap = clock.add_up(stamps, time_is)
        label += f", the time {time_is.replace('-', ' the ')} row"

    dated = table.holds(column, cells.is_stamp)
    found = ("s", "") if dated else clock.find_time_unit(source, name, stamps)
    if table.names == [""] and not (stamps % 1).any() and not dated:
        if time_is == "stamps" and (not found or found[0] == "ms"):
            samples = replace(samples, packet_bits=_mahimahi_bits(source))
        found = found or ("ms", "inferred: bare whole numbers are what Mahimahi's traces hold")
    order = clock.find_order(
        source, stamps, samples.lines, SECONDS_PER_UNIT[found[0]] if found else 0
    )
    if order is None:
        return None
    samples, stamps = samples.take(order), stamps[order]

    if not dated and len(stamps) > 2 and not np.ptp(stamps):
        raise source.error(
            f"every row has the same time in {label}; if that is the time between rows, add "
            f"{source.flag('time_is')} to-next, or else give {source.flag('period_ms')}"
        )
    if not found:
        source.note("time", f"{label}, unit unknown")
        calendar = clock.calendar(stamps)
        raise source.error(
            f"the unit of the time in {label} is not plain (it runs from {stamps[0]:.12g} to "
            f"{stamps[-1]:.12g}); add {source.ask('time_unit')}"
            + (f". They look like {calendar}, which count days" if calendar else "")
        )
    unit, reason = found
    source.note(
        "time", f"{label}, " + ("dates or times of day" if dated else f"in {unit} ({reason})")
    )
    last_step = last_gap * SECONDS_PER_UNIT[unit] if last_gap else None
    return replace(samples, seconds=clock.elapsed_seconds(stamps, unit), last_step=last_step)


def _mahimahi_bits(source: Source) -> float | None:
    """Of each packet in a bare list of milliseconds, unless the options say the link's packets."""
    size = f"each line is {MAHIMAHI_BYTES:,} bytes"
    if named_as_mahimahi(source) or not (source.options.unit or source.options.time_unit):
        source.note("format", f"Mahimahi's, in which {size}")
        return 8 * MAHIMAHI_BYTES
    if not source.options.time_unit:
        source.warn(
            f"each line is taken as one packet of the link. In a trace of Mahimahi {size}; for "
            f"that, give {source.flag('value_is')} arrivals in place of {source.flag('unit')}"
        )
    return None
