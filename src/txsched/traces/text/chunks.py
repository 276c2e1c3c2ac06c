"""Streams the chosen columns through pandas, so that a wide file costs no more memory."""

import io
import re
from collections.abc import Iterator
from typing import TextIO

import pandas as pd

from txsched.traces.source import Source
from txsched.traces.text.encoding import BLOCK
from txsched.traces.text.layout import IGNORED_LINE, Layout
from txsched.traces.text.separator import fold_lists

LONGEST_LINE = 10_000_000
IGNORED = "\x1e"


def read_chunks(
    source: Source, layout: Layout, needed: set[int], watched: set[int]
) -> Iterator[pd.DataFrame]:
    """Pieces of the table as text, indexed by line number."""
    spare = len(layout.names)  # a cell here means a line with too many
    columns = needed | watched | {spare} | ({spare - 1} if layout.separator == " " else set())
    with layout.open() as stream:
        for _ in range(layout.first_line - 1):
            stream.readline()
        last_line, text = layout.first_line - 1, ""
        while block := _next_block(source, stream):
            text += block
            try:
                chunk = _parse(layout, text, columns)
            except pd.errors.ParserError as error:
                if not (quote := re.search(r"inside string starting at row (\d+)", str(error))):
                    raise source.error(f"cannot be read as a table: {error}") from error
                if len(text) > LONGEST_LINE:
                    break
                continue  # the quoted cell may end in the next block
            chunk.index += last_line
            last_line, text = chunk.index[-1], ""
            rows = chunk[chunk[spare].to_numpy() != IGNORED]
            yield _aligned_rows(source, layout, rows, max(needed))
    if text and quote:
        raise source.error("a quote opens and is never closed", last_line + int(quote[1]))


def _next_block(source: Source, stream: TextIO) -> str:
    block = stream.read(BLOCK) + stream.readline(LONGEST_LINE)
    if len(block) == BLOCK + LONGEST_LINE:
        raise source.error(f"a line of the table has over {LONGEST_LINE:,} characters")
    return block


def _parse(layout: Layout, text: str, columns: set[int]) -> pd.DataFrame:
    """A marked row goes first, to tell pandas how wide the table is, and takes the place of each
    ignored line, so that lines keep count. Pandas' own `comment` takes one character, and also
    cuts a line at a # in its middle.
    """
    width = len(layout.names) + 1
    marked_row = layout.separator.join([IGNORED] * width)
    ignored = re.compile(rf"\n(?:{IGNORED_LINE}|{re.escape(layout.header_text)})(?=\n|\Z)")
    if layout.stray:
        text = re.sub(layout.stray, "", text)
    body = ignored.sub("\n" + marked_row, "\n" + text.removesuffix("\n").replace("\0", ""))
    return pd.read_csv(
        io.BytesIO((marked_row + fold_lists(body)).encode(errors="replace")),
        sep=r"\s+" if layout.separator == " " else layout.separator,
        header=None,
        names=range(width),
        usecols=columns,
        index_col=False,
        dtype=object,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
    )


def _aligned_rows(
    source: Source, layout: Layout, chunk: pd.DataFrame, last_used: int
) -> pd.DataFrame:
    """Complains of lines whose cells may have slid into the wrong columns."""
    width = len(layout.names)
    wrong = chunk[width].to_numpy() != ""
    cause = "more cells than the table's"
    if layout.separator == " ":
        if not all(cell[-1:].isdigit() for cell in layout.head[-1][:20]) and last_used < width - 1:
            return chunk  # free text ends these lines
        if not wrong.any():
            # A line that ends before the columns in use has merely left its value out.
            wrong = (chunk[width - 1].to_numpy() == "") & (chunk[last_used].to_numpy() != "")
            cause = "fewer cells than the table's"
    if wrong.any():
        line = int(chunk.index[wrong.argmax()])
        source.complain(
            f"this has {cause} {width}, so its columns are uncertain", line, damage=True
        )
    return chunk[~wrong]
