"""Opens a text file in any encoding, or a sheet of a workbook, as text."""

import codecs
import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import TextIO

import charset_normalizer
import pandas as pd

from txsched.traces.limits import MAX_ROWS
from txsched.traces.source import Source, listing

Opener = Callable[[], TextIO]

BLOCK = 1 << 20
ROOM_FOR_TITLES = 1000
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
ZIP_SIGNATURE = b"PK\x03\x04"


def open_text(source: Source) -> Opener:
    """A function that opens the file's text anew at each call."""
    try:
        if source.path.exists() and not source.path.is_file():
            raise source.error("this is not a regular file")
        with source.path.open("rb") as file:
            start = file.read(BLOCK)
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror}") from error
    if start.startswith(ZIP_SIGNATURE):
        return partial(io.StringIO, _sheet_as_text(source))
    if source.options.sheet is not None:
        raise source.error(f"{source.flag('sheet')} is for xlsx workbooks, and this is not one")
    encoding = _encoding(source, start)
    _refuse_long_file(source)
    source.note("encoding", encoding)
    codec = "utf-8-sig" if encoding == "utf-8" else encoding
    # A stray byte in a label is harmless, and one in a number is refused with its line.
    return lambda: source.path.open(encoding=codec, errors="replace")


def check_row_count(source: Source, rows: int) -> None:
    if rows > MAX_ROWS:
        raise source.error(f"more than {MAX_ROWS:,} rows, which is the limit; use a part of it")


def _refuse_long_file(source: Source) -> None:
    """Counting line ends is far quicker than parsing up to the limit."""
    if source.path.stat().st_size <= MAX_ROWS:
        return
    lines = 0
    with source.path.open("rb") as file:
        while block := file.read(BLOCK):
            lines += block.count(b"\n")
            check_row_count(source, lines - ROOM_FOR_TITLES)


def _encoding(source: Source, start: bytes) -> str:
    if given := source.options.encoding:
        try:
            io.TextIOWrapper(io.BytesIO(start), given, errors="replace").read()
        except (LookupError, UnicodeError) as error:
            raise source.error(f"{source.flag('encoding')} {given}: {error}") from error
        return codecs.lookup(given).name
    for marks, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(marks):
            return encoding
    wide = start.count(0) > len(start) / 4
    if not wide and _is_utf8(start):
        return "utf-8"
    # Code pages are hard to tell apart by a few accents, so the commonest gets the first try.
    for isolation in (["utf_16_le", "utf_16_be"],) if wide else (["cp1252"], None):
        if match := charset_normalizer.from_bytes(start, cp_isolation=isolation).best():
            return codecs.lookup(match.encoding).name
    if b"\0" not in start:
        return "utf-8"
    raise source.error(
        "this is neither text nor an xlsx workbook; unpack it or export it as CSV, "
        f"or name its encoding with {source.flag('encoding')}"
    )


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)  # may end inside a character
    except UnicodeDecodeError:
        return False
    return True


def _sheet_as_text(source: Source) -> str:
    try:
        with warnings.catch_warnings(), source.path.open("rb") as file:
            warnings.simplefilter("ignore")  # about styles and other parts that are not read
            sheets = pd.read_excel(
                file, sheet_name=None, header=None, dtype=object, na_filter=False, engine="openpyxl"
            )
    except Exception as error:  # a damaged workbook fails in the zip, XML or sheet reader
        raise source.error(f"cannot be read as an xlsx workbook: {error}") from error
    name = _choose_sheet(source, sheets)
    source.note("sheet", name)
    source.position_name = "row"
    return sheets[name].to_csv(sep="\t", header=False, index=False, lineterminator="\n")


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
    if len(with_numbers) > 1:
        raise source.error(
            f"several sheets hold numbers: {listing(with_numbers)}; add {source.flag('sheet')} NAME"
        )
    return (with_numbers or names)[0]
