"""What a cell holds: a number, a date or a mark for a missing value."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from txsched.traces.source import Source

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

MISSING = frozenset(
    {"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "nan", "-nan", "nat", "null", "none"}
    | {"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"}
)
NUMBER = re.compile(r"[-+−]?(\d+([.,'\xa0\u202f]\d+)*[.,]?|[.,]\d+)([eE][-+]?\d+)?")
CLOCK = re.compile(r"\d\d?:\d\d")
DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])(\d\d?|[A-Za-z]{3})\2(\d{4}|\d\d)")
COMPACT_STAMP = re.compile(r"^(20\d\d[01]\d[0-3]\d)[T_ -]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?Z?)$")
# The date is matched loosely and left to pandas, which knows more spellings.
STAMP = re.compile(
    r"""^(?:(?P<date>(?:[-\d ,./]|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec
                                   |mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}){3,30}?)[ T_,]{1,3})??
    (?P<hour>\d\d?) (?::|(?<=[ T_]\d\d)[-.](?=\d\d[-.]\d\d)) (?P<minute>[0-5]\d)
    (?:[-:.](?P<second>[0-6]\d(?:[.,]\d+|:\d{3})?))? [ ]?(?P<half>[AP]M)? [ ]?(?:[A-Z]{1,5})?
    [ ]?(?:(?P<zone_hour>[-+]\d\d):?(?P<zone_minute>\d\d)?)? (?P<year>[ ]\d{4})?$""",
    re.IGNORECASE | re.VERBOSE,
)
STOPWATCH = re.compile(r"^(\d\d:\d\d[.,]\d+)$")  # minutes and seconds, as spreadsheets show them
CACHED_CELLS = 20_000  # the first rows are judged many times over
MARKS = {"point": ".", "comma": ","}


@lru_cache(maxsize=CACHED_CELLS)
def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not DATE.fullmatch(cell) and cell.count(".") < 3


@lru_cache(maxsize=CACHED_CELLS)
def is_stamp(cell: str) -> bool:
    """Whether the cell is a date, a time of day or both."""
    return any(spelling.fullmatch(cell) for spelling in (STAMP, DATE, COMPACT_STAMP, STOPWATCH))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def missing_marks(source: Source) -> frozenset[str]:
    return MISSING | {str(mark).strip().lower() for mark in source.options.missing}


def decimal_mark(source: Source, column: list[str], table: Iterable[str], separator: str) -> str:
    """The column's decimal mark, judged by its own cells first and by the whole table second."""
    if source.options.decimal:
        return MARKS[source.options.decimal]
    for cells in (column, table):
        if marks := [mark for cell in cells if (mark := _certain_mark(cell))]:
            return max(".,", key=marks.count)
    usual = "," if separator == ";" else "."
    unusual = "." if usual == "," else ","
    numbers = [cell for cell in column if is_number(cell)]
    doubtful = [cell for cell in numbers if unusual in cell]
    if doubtful:
        raise source.error(
            f"the {unusual!r} in {doubtful[0]!r} may mark decimals or thousands; "
            f"name the decimal mark with {source.ask('decimal')}"
        )
    return usual


def _certain_mark(cell: str) -> str | None:
    """The decimal mark that a cell proves: 12,5 and 1.234,5 do, 1,234 does not."""
    if (
        cell.isdecimal()
        or not is_number(cell)
        or re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", cell)
    ):
        return None
    marks = re.findall("[.,]", cell)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def to_numbers(cells: pd.Series, decimal: str) -> Floats:
    """The cells as numbers, with NaN for all that is not a finite number."""
    if cells.dtype != object:
        numbers = cells.to_numpy(dtype=np.float64, na_value=np.nan)
        return np.where(np.isinf(numbers), np.nan, numbers)
    plain = cells if decimal == "." else cells.str.translate(str.maketrans(",.", ".,"))
    numbers = _convert(plain)
    if (rest := np.isnan(numbers)).any():
        codes, spellings = pd.factorize(plain[rest])
        tidy = (
            pd.Series(spellings, dtype=object)
            .str.normalize("NFKC")
            .str.replace("−", "-")
            .str.strip()
        )
        grouped = tidy.str.fullmatch(r"[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?")
        tidy = tidy.mask(grouped, tidy.str.replace("[, ']", "", regex=True))
        numbers[rest] = _convert(tidy)[codes]
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def _convert(cells: pd.Series) -> Floats:
    try:
        return np.array(cells, dtype=np.float64)  # several times quicker, but all or nothing
    except ValueError:
        return np.array(pd.to_numeric(cells, errors="coerce"), dtype=np.float64)


def as_text(cells: pd.Series) -> pd.Series:
    """A column of any type as Python strings, empty where it has no value."""
    texts = np.where(cells.isna(), "", np.array(list(map(str, cells)), dtype=object))
    return pd.Series(texts, cells.index, dtype=object)


def unreadable(cells: pd.Series, parsed: Floats, marks: frozenset[str]) -> list[tuple[int, str]]:
    """The line and text of each new spelling that was neither parsed nor marked as missing."""
    failed = as_text(cells[np.isnan(parsed)].drop_duplicates()).str.strip()
    return [(line, cell[:40]) for line, cell in failed.items() if cell.lower() not in marks]
