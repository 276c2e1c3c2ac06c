"""Opens bytes in any encoding as text."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TextIO

import charset_normalizer

from txsched.errors import InputError
from txsched.traces.source import Source, unread_format

# Each call opens the content anew.
Opener = Callable[[], AbstractContextManager[TextIO]]
BytesOpener = Callable[[], AbstractContextManager[Any]]

BLOCK = 1 << 20
CONTROL_BYTES = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])


def decode(source: Source, open_bytes: BytesOpener, start: bytes) -> Opener:
    encoding = _encoding(source, start)
    source.note("encoding", encoding)
    codec = "utf-8-sig" if encoding == "utf-8" else encoding

    @contextmanager
    def opener() -> Iterator[TextIO]:
        # A stray byte in a label is harmless, and one in a number is refused with its line.
        with open_bytes() as file, io.TextIOWrapper(file, codec, errors="replace") as text:
            yield text

    return opener


def _encoding(source: Source, start: bytes) -> str:
    if given := source.options.encoding:
        try:
            io.TextIOWrapper(io.BytesIO(start), given, errors="replace").read()
        except (LookupError, UnicodeError) as error:
            raise source.error(f"{source.flag('encoding')} {given}: {error}") from error
        return codecs.lookup(given).name
    if marked := charset_normalizer.utils.identify_sig_or_bom(start)[0]:
        return codecs.lookup(marked).name.removesuffix("-le").removesuffix("-be")
    wide = start.count(0) > len(start) / 4
    controls = len(start) - len(start.translate(None, CONTROL_BYTES))
    if not wide and controls > len(start) / 20:
        raise _not_text(source)
    if not wide and _is_utf8(start):
        return "utf-8"
    # Code pages are hard to tell apart by a few accents, so the commonest gets the first try.
    for isolation in (["utf_16_le", "utf_16_be"],) if wide else (["cp1252"], None):
        if match := charset_normalizer.from_bytes(start, cp_isolation=isolation).best():
            return codecs.lookup(match.encoding).name
    if b"\0" not in start:
        return "utf-8"
    raise _not_text(source)


def _not_text(source: Source) -> InputError:
    return unread_format(source, "a binary file of unknown kind")


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)  # may end inside a character
    except UnicodeDecodeError:
        return False
    return True
