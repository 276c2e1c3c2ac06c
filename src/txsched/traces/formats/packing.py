"""Takes a file out of its compression, and says what is inside."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from zipfile import ZipFile

from txsched.traces.limits import MAX_ROWS, check_row_count, check_unpacked_size
from txsched.traces.source import Source, listing
from txsched.traces.text.encoding import BLOCK, BytesOpener

MAX_LAYERS = 3
ROOM_FOR_TITLES = 1000
DECOMPRESSORS: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "pcap": rb"\xa1\xb2(\xc3\xd4|\x3c\x4d|\xcd\x34)|(\xd4\xc3|\x4d\x3c|\x34\xcd)\xb2\xa1",
    "pcapng": rb"\n\r\r\n.{4}(\x1a\x2b\x3c\x4d|\x4d\x3c\x2b\x1a)",
    "npy": rb"\x93NUMPY",
    # Version 4 has no signature, but starts with a small type code, a shape and a flag.
    "mat": rb".{124}(\0[\1\2]IM|[\1\2]\0MI)|[\0\n\x14\x1e(2]\0{3}...\0...\0[\0\1]\0{3}.\0{3}\w",
    "Parquet": rb"PAR1[^\w ,;]",
    # The rest are only named.
    "a tar archive": rb".{257}ustar[\0 ]",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "a Zstandard file": rb"\x28\xb5\x2f\xfd",
    "an old Office file such as xls": rb"\xd0\xcf\x11\xe0",
    "an HDF5 file": rb"\x89HDF",
    "an Arrow or Feather file": rb"ARROW1\0",
    "an SQLite database": rb"SQLite format 3\0",
    "a Python pickle, which could run code": rb"\x80[\2-\5]",
    "a PDF document": rb"%PDF-\d",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
}


class Content(NamedTuple):
    kind: str  # "text", "xlsx", "npz", or a key of SIGNATURES
    open: BytesOpener
    start: bytes


def unpack(source: Source) -> Content:
    try:
        if source.path.exists() and not source.path.is_file():
            raise source.error("this is not a regular file")
        content = _look_into(partial(source.path.open, "rb"))
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror}") from error
    layers: list[str] = []
    while content.kind in ("zip", *DECOMPRESSORS):
        if len(layers) == MAX_LAYERS:
            raise source.error(f"it is compressed more than {MAX_LAYERS} times over; unpack it")
        if content.kind == "zip":
            content, member = _open_zip(source, content)
            layers += [f"{member!r} from zip"] if member else []
        else:
            layers.append(content.kind)
            content = _look_into(partial(_inside, content.open, DECOMPRESSORS[content.kind]))
            _measure(source, content, unpacked=True)
    if layers:
        source.note("unpacked", ", ".join(layers))
    elif content.kind == "text" and source.path.stat().st_size > MAX_ROWS:
        _measure(source, content, unpacked=False)
    if source.options.member is not None and not any("zip" in layer.split() for layer in layers):
        raise source.error(f"{source.flag('member')} is for zip archives, and this is not one")
    return content


def _look_into(open_bytes: BytesOpener) -> Content:
    with open_bytes() as file:
        start = file.read(BLOCK)
    kinds = (kind for kind, mark in SIGNATURES.items() if re.match(mark, start, re.DOTALL))
    return Content(next(kinds, "text"), open_bytes, start)


@contextmanager
def _inside(open_outer: BytesOpener, open_inner: Callable[[Any], Any]) -> Iterator[Any]:
    with open_outer() as outer, open_inner(outer) as inner:
        yield inner


def _measure(source: Source, content: Content, *, unpacked: bool) -> None:
    """Counting bytes and line ends takes no memory, and is far quicker than parsing to the limit.

    It also has the checksum verified before a number is believed.
    """
    size = lines = 0
    with content.open() as file:
        while block := file.read(BLOCK):
            size += len(block)
            if content.kind == "text":
                lines += block.count(b"\n") or block.count(b"\r")
                check_row_count(source, lines - ROOM_FOR_TITLES)
            if unpacked:
                check_unpacked_size(source, size)


def _open_zip(source: Source, content: Content) -> tuple[Content, str | None]:
    """A format that is itself a zip, or else the one file in the archive, and its name."""
    with content.open() as file, ZipFile(file) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist() if not item.is_dir()}
    if kind := _zipped_format(list(sizes)):
        check_unpacked_size(source, sum(sizes.values()))  # zipfile yields no more than is declared
        return content._replace(kind=kind), None
    name = _choose_member(source, list(sizes))
    check_unpacked_size(source, sizes[name])
    member = _look_into(partial(_inside, content.open, partial(_open_member, name)))
    _measure(source, member, unpacked=True)
    return member, name


def _open_member(name: str, file: Any) -> Any:
    with ZipFile(file) as archive:
        return archive.open(name)  # stays open, since the archive does not own the file


def _zipped_format(names: list[str]) -> str | None:
    if "xl/workbook.xml" in names:
        return "xlsx"
    if {"mimetype", "[Content_Types].xml"}.intersection(names):
        return "an office document other than xlsx"
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


def _choose_member(source: Source, names: list[str]) -> str:
    names = [name for name in names if not re.search(r"(^|/)(\.[^./]|__MACOSX/)", name)]
    if wanted := source.options.member:
        found = [name for name in names if wanted in (name, PurePosixPath(name).name)]
    else:
        found = [name for name in names if not re.search(r"(?i)(^|/)(readme|licen[cs]e)", name)]
    if len(found) == 1:
        return found[0]
    if not names:
        raise source.error("the archive is empty")
    raise source.error(
        f"the archive holds {listing(names, 20)}; pick one with {source.flag('member')} NAME"
    )
