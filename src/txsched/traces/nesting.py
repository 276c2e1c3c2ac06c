"""Records that hold records and lists, as JSON and Parquet have them.

A record becomes one row, in which a cell may be a list. Only the lists of the columns in use are
then spread over rows, so that a value beside a list is never counted once for each of its items.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from txsched.traces.source import Source

PLACE = "item"  # a column of our own: the row's place in its list, from 1


def flat(record: Any, *, into_lists: bool = True) -> dict[Any, Any]:
    """Nested keys become `radio.snr`, and a list of records becomes a list for each of their keys.

    The items of a record that is a bare list are known by their place.
    """
    if not isinstance(record, dict):
        return dict(enumerate(record if isinstance(record, list) else [record]))
    cells: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            inner = flat(value, into_lists=into_lists)
            cells |= {f"{key}.{name}": cell for name, cell in inner.items()}
        elif into_lists and isinstance(value, list):
            items = [flat({key: item}) for item in value]
            names = dict.fromkeys(name for item in items for name in item)
            cells |= {name: [item.get(name) for item in items] for name in names}
        else:
            cells[key] = value
    return cells


def flat_frame(rows: Sequence[dict[Any, Any]], index: Iterable[int]) -> pd.DataFrame:
    """Without the columns that stand only for a null in the place of a nested record."""
    frame = pd.DataFrame(list(rows), index=list(index))
    parents = {name.rpartition(".")[0] for name in frame if isinstance(name, str)}
    return frame.drop(columns=[n for n in frame if n in parents and frame[n].isna().all()])


def holds_lists(column: pd.Series) -> bool:
    return column.dtype == object and list in set(map(type, column))


def items(column: pd.Series) -> pd.Series:
    """A column's cells, with the items of its lists in their place."""
    while holds_lists(column):
        column = column.explode()
    return column.infer_objects()


def spread(source: Source, frame: pd.DataFrame, needed: set[int], place: int) -> pd.DataFrame:
    """A row for each item of the lists in the `needed` columns, and the column `place`."""
    leading = [column in needed for column in frame]
    lines, rows = [], []
    for line, *cells in frame.itertuples():
        try:
            for row in _rows(cells, leading, ""):
                lines.append(line)
                rows.append(row)
        except ValueError:
            raise source.error(
                "the columns in use are in lists of different lengths; take "
                f"{source.flag('value')} and {source.flag('time')} from one list",
                line,
            ) from None
    return pd.DataFrame(rows, lines, [*frame, place])


def _rows(cells: list[Any], leading: list[bool], place: str) -> Iterator[list[Any]]:
    pairs = zip(cells, leading, strict=True)
    lengths = {len(cell) for cell, leads in pairs if leads and isinstance(cell, list)}
    if not lengths:
        yield [*(None if isinstance(cell, list) else cell for cell in cells), place or "1"]
        return
    [length] = lengths
    for n in range(length):
        inner = [
            (cell[n] if len(cell) == length else None) if isinstance(cell, list) else cell
            for cell in cells
        ]
        yield from _rows(inner, leading, f"{place}/{n + 1}".lstrip("/"))
