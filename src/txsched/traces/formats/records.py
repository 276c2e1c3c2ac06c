"""JSON: records one after another or in a list, or named lists."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import pandas as pd

from txsched.traces import names
from txsched.traces.formats import iperf
from txsched.traces.formats.matrices import to_frame
from txsched.traces.limits import MIN_SAMPLES
from txsched.traces.nesting import flat, flat_frame
from txsched.traces.source import Source
from txsched.traces.table import CHUNK_ROWS, check_column_count
from txsched.traces.text.encoding import Opener
from txsched.traces.text.json_values import json_values


def read_json(source: Source, opener: Opener) -> Iterator[pd.DataFrame]:
    values = json_values(source, opener)
    start = list(islice(values, 2))
    records, first = chain(start, values), start[0][1]
    if iperf.is_output(first):
        yield iperf.read(source, (value for _, value in records))
    elif len(start) > 1:
        source.note("format", "JSON Lines")
        yield from _frames(source, records)
    elif tests := list(filter(iperf.is_output, _members(first))):
        yield iperf.read(source, tests)
    else:
        source.note("format", "JSON")
        source.position_name = "record"
        yield from _read_document(source, _without_pandas_layout(first))


def _members(document: Any) -> Iterable[Any]:
    return document.values() if isinstance(document, dict) else document


def _without_pandas_layout(document: Any) -> Any:
    """Lists in place of what `to_json` writes by default, or with orient "split" or "index"."""
    match document:
        case {"columns": [str(), *_] as keys, "data": [list(), *_] as rows}:
            return [dict(zip(keys, row, strict=False)) for row in rows]
        case dict() if document and all(map(_is_numbered, document.values())):
            return {name: list(column.values()) for name, column in document.items()}
    return list(document.values()) if _is_numbered(document) else document


def _is_numbered(value: Any) -> bool:
    """Other keys than 0, 1, 2, … may be stamps or users, and must not be dropped."""
    is_long = isinstance(value, dict) and len(value) >= MIN_SAMPLES
    return is_long and all(key == str(place) for place, key in enumerate(value))


def _read_document(source: Source, document: Any) -> Iterator[pd.DataFrame]:
    if isinstance(document, list):
        yield from _frames(source, enumerate(document, start=1))
        return
    members = flat(document, into_lists=False)
    lists = {key: value for key, value in members.items() if isinstance(value, list)}
    tables = [key for key, value in lists.items() if value and isinstance(value[0], dict | list)]
    series = [len(lists[key]) for key in lists if key not in tables and names.is_familiar(key)]
    if tables and max(series, default=0) >= max(MIN_SAMPLES, *(len(lists[key]) for key in tables)):
        yield from _frames(source, enumerate(_side_by_side(lists, max(series)), start=1))
    elif len(tables) > 1:  # the columns that are picked will tell which is meant
        yield from _frames(source, [(1, {key: lists[key] for key in tables})])
    elif tables:
        source.note("records", f"those under {tables[0]!r}")
        yield from _frames(source, enumerate(lists[tables[0]], start=1))
    else:
        yield to_frame(source, {key: _vector(values) for key, values in lists.items()})


def _side_by_side(lists: dict[str, list[Any]], length: int) -> list[dict[str, Any]]:
    """Records from the lists of this length, of which each of several users may have its own."""

    def runs_along(value: Any) -> bool:
        return isinstance(value, list) and len(value) == length

    columns = {key: items for key, items in lists.items() if runs_along(items)}
    for key, users in lists.items():
        if key in columns or not users:
            continue
        if all(map(runs_along, users)):
            columns[key] = [list(values) for values in zip(*users, strict=True)]
        elif any(map(runs_along, flat(users[0]).values())):
            return [columns | user for user in users if isinstance(user, dict)]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _vector(values: list[Any]) -> Any:
    column = pd.Series(values)
    return column.to_numpy() if column.dtype.kind in "iuf" else column.fillna("").to_numpy(str)


def _frames(source: Source, records: Iterable[tuple[int, Any]]) -> Iterator[pd.DataFrame]:
    rows = ((number, flat(record)) for number, record in records)
    while chunk := list(islice(rows, CHUNK_ROWS)):
        numbers, flats = zip(*chunk, strict=True)
        check_column_count(source, len(set().union(*flats)))
        yield flat_frame(flats, numbers)
