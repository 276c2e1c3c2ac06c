"""What every format is read into: named columns, a look at their start, and a stream of rows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd

from txsched.traces import nesting
from txsched.traces.cells import as_text, to_numbers
from txsched.traces.source import Source, counted, listing

CHUNK_ROWS = 20_000
HEAD_ROWS = 2000
MAX_COLUMNS = 1000  # of a binary format, each of whose columns is looked at


@dataclass(frozen=True)
class Table:
    names: list[str]  # empty for a column without a name
    head: list[list[str]]  # the first cells of each column
    # Given the columns that are needed and those that are only watched, it yields the table in
    # pieces. Their columns are numbered from 0 and hold numbers or text; their index is the line.
    read: Callable[[set[int], set[int]], Iterator[pd.DataFrame]]
    separator: str = ""
    place: int | None = None  # the column that numbers the items of lists, if there are lists
    # What a format knows of itself, which its reader gives as the `attrs` of its first frame.
    value_is: str | None = None  # what its traffic means
    usual_value: str | None = None  # the name of the values' column
    overheard: bool = False  # one receiver measured every signal, whoever it was meant for

    def label(self, column: int) -> str:
        name = self.names[column]
        return f"{column + 1} {name!r}" if name else str(column + 1)

    def labels(self, columns: Iterable[int]) -> str:
        return listing(map(self.label, columns))

    def holds(self, column: int, kind: Callable[[str], object]) -> bool:
        return mostly(kind, self.head[column])

    def first_numbers(self, column: int) -> pd.Series:
        """A rough reading of the column's start, good enough to judge how it behaves."""
        cells = [cell.replace(",", ".") for cell in self.head[column]]
        return pd.Series(to_numbers(pd.Series(cells, dtype=object), ".")).clip(-1e100, 1e100)


def mostly(kind: Callable[[str], object], cells: list[str]) -> bool:
    """Judged by distinct cells, so that a frequent mark for missing values does not count."""
    distinct = set(cells)
    matching = sum(1 for cell in distinct if kind(cell))
    return matching > 0 and matching >= len(distinct) / 3


def typed_table(source: Source, frames: Iterator[pd.DataFrame]) -> Table:
    """The table of a format that stores its own names and types. The first frame has the names."""
    first = next(frames, pd.DataFrame())
    if first.empty:
        raise source.error("it holds no rows of numbers")
    check_column_count(source, first.shape[1])
    columns = [nesting.items(cells).head(HEAD_ROWS) for _, cells in first.head(HEAD_ROWS).items()]
    source.note("layout", counted(len(columns), "column"))
    names = list(map(_name, columns))
    head = [as_text(_plain(column)).tolist() for column in columns]
    place = len(names) if any(nesting.holds_lists(cells) for _, cells in first.items()) else None

    def read(needed: set[int], watched: set[int]) -> Iterator[pd.DataFrame]:
        for frame in chain([first], (rest.reindex(columns=first.columns) for rest in frames)):
            chunk = pd.DataFrame({c: frame.iloc[:, c] for c in needed | watched if c != place})
            if place is not None:
                chunk = nesting.spread(source, chunk, needed, place)
            yield pd.DataFrame({column: _plain(cells) for column, cells in chunk.items()})

    if place is not None:
        names, head = [*names, nesting.PLACE], [*head, []]
    return Table(names, head, read, place=place, **first.attrs)


def check_column_count(source: Source, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise source.error(f"more than {MAX_COLUMNS:,} columns; save only those that are needed")


def _name(column: pd.Series) -> str:
    """With the unit that `_plain` gives. A number is only a place, and no name."""
    said = {"c": " (complex, read as linear |h|²)", "m": " (s)"}.get(column.dtype.kind, "")
    return f"{column.name if isinstance(column.name, str) else ''}{said}".strip()


def _plain(column: pd.Series) -> pd.Series:
    """Real numbers, or else text."""
    if column.dtype.kind == "c":
        with np.errstate(over="ignore"):
            return column.abs().astype(np.float64) ** 2
    if column.dtype.kind == "m":
        return column.dt.total_seconds()
    return column if column.dtype.kind in "iuf" else as_text(column)
