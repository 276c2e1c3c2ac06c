"""Streams the chosen columns through pandas, so that a wide file costs no more memory."""

import io
import re
from collections.abc import Iterator
from typing import Any, TextIO

import pandas as pd

from txsched.traces.source import Source
from txsched.traces.table import CHUNK_ROWS
from txsched.traces.text.encoding import BLOCK
from txsched.traces.text.layout import IGNORED_LINE, Layout
from txsched.traces.text.separator import fold_lists

LONGEST_LINE = 10_000_000
IGNORED = "\x1e"


class _Stream(io.RawIOBase):
    """Blocks of bytes as a file. Pandas takes quadratic time if a read gives more than it asks."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._pending = io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        if not (size := self._pending.readinto(buffer)):
            self._pending = io.BytesIO(next(self._blocks, b""))
            size = self._pending.readinto(buffer)
        return size


def _body(source: Source, stream: TextIO, layout: Layout) -> Iterator[bytes]:
    """The lines of data, each ignored line replaced by a marked row so that lines keep count.

    Pandas' own `comment` takes one character and also cuts a line at a # in its middle.
    """
    for _ in range(layout.first_line - 1):
        stream.readline()
    ignored = re.compile(rf"\n(?:{IGNORED_LINE}|{re.escape(layout.header_text)})(?=\n|\Z)")
    marked_row = layout.separator.join([IGNORED] * (len(layout.names) + 1))
    yield marked_row.encode()  # tells pandas how wide the table is
    while block := stream.read(BLOCK) + stream.readline(LONGEST_LINE):
        if len(block) == BLOCK + LONGEST_LINE:
            raise source.error(f"a line of the table has over {LONGEST_LINE:,} characters")
        block = "\n" + block.removesuffix("\n").replace("\0", "")
        yield fold_lists(ignored.sub("\n" + marked_row, block)).encode(errors="replace")


def read_chunks(
    source: Source, layout: Layout, needed: set[int], watched: set[int]
) -> Iterator[pd.DataFrame]:
    """Pieces of the table as text, indexed by line number."""
    spare = len(layout.names)  # a cell here means a line with too many
    spaced = layout.separator == " "
    with layout.open() as stream:
        try:
            for chunk in pd.read_csv(
                io.BufferedReader(_Stream(_body(source, stream, layout))),
                sep=r"\s+" if spaced else layout.separator,
                header=None,
                names=range(spare + 1),
                usecols=needed | watched | {spare} | ({spare - 1} if spaced else set()),
                index_col=False,
                dtype=object,
                na_filter=False,
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
                chunksize=CHUNK_ROWS,
            ):
                chunk.index += layout.first_line - 1
                chunk = chunk[chunk[spare].to_numpy() != IGNORED]
                yield _aligned_rows(source, layout, chunk, max(needed))
        except pd.errors.ParserError as error:
            if quote := re.search(r"inside string starting at row (\d+)", str(error)):
                line = layout.first_line - 1 + int(quote[1])
                raise source.error("a quote opens and is never closed", line) from error
            raise source.error(f"cannot be read as a table: {error}") from error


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
