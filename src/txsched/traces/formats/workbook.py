"""A sheet of an xlsx workbook. People lay one out as freely as a text file, so it becomes text."""

import io
from functools import partial
from typing import BinaryIO

import pandas as pd

from txsched.traces.names import folded
from txsched.traces.source import Source, listing
from txsched.traces.table import HEAD_ROWS
from txsched.traces.text.encoding import Opener


def sheet_as_text(source: Source, file: BinaryIO) -> Opener:
    sheets = pd.read_excel(
        file, sheet_name=None, header=None, dtype=object, na_filter=False, engine="openpyxl"
    )
    name = _choose_sheet(source, sheets)
    source.note("sheet", name)
    source.position_name = "row"
    text = sheets[name].to_csv(sep="\t", header=False, index=False, lineterminator="\n")
    return partial(io.StringIO, text)


def _choose_sheet(source: Source, sheets: dict[str, pd.DataFrame]) -> str:
    names = list(sheets)
    if source.options.sheet is not None:
        wanted = str(source.options.sheet)
        if wanted in names:
            return wanted
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return names[int(wanted) - 1]
        raise source.error(f"there is no sheet {wanted!r}; the sheets are {listing(names)}")
    with_numbers = [
        name
        for name, sheet in sheets.items()
        if any(isinstance(cell, int | float) for cell in sheet.to_numpy().flat)
    ]
    if column := folded(str(source.options.value or "")):  # the sheet that has it is meant
        with_numbers = [n for n in with_numbers if column in _texts(sheets[n])] or with_numbers
    if len(with_numbers) > 1:
        raise source.error(
            f"several sheets hold numbers: {listing(with_numbers)}; add {source.flag('sheet')} NAME"
        )
    return (with_numbers or names)[0]


def _texts(sheet: pd.DataFrame) -> set[str]:
    return {folded(cell) for cell in sheet.head(HEAD_ROWS).to_numpy().flat if isinstance(cell, str)}
