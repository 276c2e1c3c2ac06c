"""The rows of a policy's file, through the reader of traces: a spreadsheet may have saved it."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from txsched.errors import InputError
from txsched.settings.trace import TraceOptions
from txsched.traces import cells, names
from txsched.traces.formats import failures_named, open_table
from txsched.traces.formats.packing import unpack
from txsched.traces.source import Source
from txsched.traces.table import Table
from txsched.traces.text.encoding import decode
from txsched.traces.text.json_values import json_values

# Each row, after its place in the file as a message names it.
Records = Iterator[tuple[str, Any]]
BLANK = {mark for mark in cells.MISSING if not mark.startswith("#")}  # an error is no blank
REQUIRED = ("from_backlog", "action")
NOT_OURS = "this is not a table of thresholds, as txsched writes them"


def read_records(path: Path, columns: Collection[str]) -> Records:
    source = Source(path, TraceOptions(value="from_backlog"), "")  # it tells which sheet is ours
    is_json = path.suffix.lower() == ".json"
    try:
        yield from _from_json(source) if is_json else _from_sheet(source, columns)
    except InputError as error:  # a policy has none of a trace's flags
        raise InputError(re.sub("; add --.*", "", str(error))) from None


def _from_json(source: Source) -> Records:
    with failures_named(source, "JSON"):
        content = unpack(source)
        opener = decode(source, content.open, content.start)
        values = [value for _, value in islice(json_values(source, opener), 2)]
    match values:
        case [{"thresholds": list(rows)}]:
            return ((f"row {number}", row) for number, row in enumerate(rows, start=1))
    raise source.error(NOT_OURS)


def _from_sheet(source: Source, columns: Collection[str]) -> Records:
    table = open_table(source)
    places = _places(source, table, columns)
    sheet = pd.concat(table.read(set(places.values()), set()))
    if source.problems:
        raise source.refusal()
    texts = {name: cells.as_text(sheet[place]).str.strip() for name, place in places.items()}
    edges = "".join("".join(text) for name, text in texts.items() if name.endswith("_db"))
    decimal = "," if "," in edges or (table.separator == ";" and "." not in edges) else "."
    values = {name: _values(text, decimal) for name, text in texts.items()}
    for line, row in pd.DataFrame(values).iterrows():
        filled = {name: cell for name, cell in row.items() if cell not in BLANK}
        if filled:
            yield f"{source.position_name} {line}", filled


def _places(source: Source, table: Table, columns: Collection[str]) -> dict[str, int]:
    """Other columns are remarks, unless one seems to be a column of ours that is misspelt."""
    found = [names.folded(name).replace(" ", "_") for name in table.names]
    absent = [name for name in columns if name not in found]
    for name in found:
        if name in columns and found.count(name) > 1:
            raise source.error(f"two columns are called {name}")
        if name not in columns and (meant := get_close_matches(name, absent, 1, 0.8)):
            raise source.error(f"the column {name!r} is unknown; did you mean {meant[0]}?")
    if set(REQUIRED) & set(absent):
        raise source.error(f"{NOT_OURS}: it needs a header that names {' and '.join(REQUIRED)}")
    return {name: place for place, name in enumerate(found) if name in columns}


def _values(text: pd.Series, decimal: str) -> pd.Series:
    """Numbers where there are any, and else words in lower case."""
    numbers = cells.to_numbers(text, decimal)
    return text.map(names.folded).astype(object).where(np.isnan(numbers), numbers.astype(object))
