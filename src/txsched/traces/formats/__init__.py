"""Tells a file's format by its content, and hands it to that format's reader."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO

import pandas as pd

from txsched.errors import InputError
from txsched.traces.formats import matlab, matrices, parquet, records
from txsched.traces.formats.packing import Content, unpack
from txsched.traces.formats.workbook import sheet_as_text
from txsched.traces.source import Source, unread_format
from txsched.traces.table import Table, typed_table
from txsched.traces.text.chunks import read_chunks
from txsched.traces.text.encoding import Opener, decode
from txsched.traces.text.json_values import is_json
from txsched.traces.text.layout import find_layout

Frames = Iterator[pd.DataFrame]

CAPTURES = ("pcap", "pcapng")
READERS: dict[str, Callable[[Source, BinaryIO], Frames]] = {
    "npy": matrices.read_npy,
    "npz": matrices.read_npz,
    "mat": matlab.read_mat,
    "Parquet": parquet.read_parquet,
}
MARKUP = re.compile(r"\s*<(\?xml|!doctype|html)", re.IGNORECASE)
OMNET = re.compile(r"version \d\s+run \S")
IPERF_REPORT = re.compile(r"^\[ *(\d+|SUM)\].* [\d.]+- *[\d.]+ +sec .*bits/sec", re.MULTILINE)


def open_table(source: Source) -> Table:
    with failures_named(source, "a compressed file or xlsx workbook"):
        content = unpack(source)
    if source.options.sheet is not None and content.kind != "xlsx":
        raise source.error(f"{source.flag('sheet')} is for xlsx workbooks, and this is not one")
    if content.kind == "text":
        return _from_text(source, decode(source, content.open, content.start))
    if content.kind == "xlsx":
        with failures_named(source, "an xlsx workbook"), content.open() as file:
            opener = sheet_as_text(source, file)
        return _laid_out(source, opener)
    if content.kind not in (*READERS, *CAPTURES):
        raise unread_format(source, content.kind)
    source.note("format", content.kind)
    source.position_name = "packet" if content.kind in CAPTURES else "row"
    return typed_table(source, _guarded(source, content.kind, _frames(source, content)))


def _from_text(source: Source, opener: Opener) -> Table:
    with opener() as stream:
        start = stream.read(10_000)
    if MARKUP.match(start):
        raise unread_format(source, "XML or HTML")
    if is_json(start):
        return typed_table(source, _guarded(source, "JSON", records.read_json(source, opener)))
    if IPERF_REPORT.search(start):
        raise source.error(
            "this is iperf's report in text, whose units change from line to line, a format that "
            "is not read. Run iperf3 with --json"
        )
    if OMNET.match(start) and source.options.value is None:
        raise source.error(
            "this is a result file of OMNeT++, a format that is not read. Export one vector as a "
            "table of times and values, with opp_scavetool"
        )
    return _laid_out(source, opener)


def _laid_out(source: Source, opener: Opener) -> Table:
    layout = find_layout(source, opener)
    return Table(layout.names, layout.head, partial(read_chunks, source, layout), layout.separator)


def _frames(source: Source, content: Content) -> Frames:
    with content.open() as file:
        if content.kind in CAPTURES:
            from txsched.traces.formats.capture import read_capture  # dpkt is slow to import

            yield read_capture(source, file, content.kind)
        else:
            yield from READERS[content.kind](source, file)


def _guarded(source: Source, kind: str, frames: Frames) -> Frames:
    while True:
        with failures_named(source, kind):
            frame = next(frames, None)
        if frame is None:
            return
        yield frame


@contextmanager
def failures_named(source: Source, kind: str) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type, and remark on parts not read."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except RecursionError:
        raise source.error(f"the {kind} is nested too deeply to be read") from None
    except Exception as error:
        cause = str(error)[:200] or type(error).__name__
        raise source.error(f"cannot be read as {kind}, and may be damaged: {cause}") from error
