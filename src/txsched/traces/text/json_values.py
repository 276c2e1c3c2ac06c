"""The JSON values in a text, one after another, whether each takes one line or many."""

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

from txsched.traces.limits import check_row_count
from txsched.traces.source import Source
from txsched.traces.text.encoding import BLOCK, Opener

# A comment, a fence if pasted, or what iperf3 says beside its JSON.
NOTE = re.compile(r"^[ \t]*(?:#|//|```|iperf3:|(?i:warning):).*", re.MULTILINE)
# A log's `[0.25] …` or `[12:00:01] …` is not JSON.
JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([{\["]|([-+.\deE]+|null|NaN)\s*,))')
C_NOT_FINITE = re.compile(r"(?<=[:,\[\s])-?(?:nan(?:\(ind\))?|inf)(?=\s*[,\]}]|\s*$)")
VALUE_START = re.compile(r"[^\s,]")
MAX_CHARACTERS = 100_000_000  # of one value, which has to be parsed whole


def is_json(start: str) -> bool:
    return bool(JSON.match(NOTE.sub("", start)))


def json_values(source: Source, opener: Opener) -> Iterator[tuple[int, Any]]:
    """Each with the line on which it starts."""
    decoder, text, place, line = json.JSONDecoder(), "", 0, 1
    with opener() as stream:
        while True:
            found = VALUE_START.search(text, place)
            start = found.start() if found else len(text)
            line += text.count("\n", place, start)
            try:
                value, place = decoder.raw_decode(text, start)
            except RecursionError:
                raise source.error("the JSON is nested too deeply to be read", line) from None
            except json.JSONDecodeError as error:
                # The text ends at a line's end, so a value that goes on fails only there.
                goes_on = not text[error.pos :].strip()
                if goes_on and (longer := _extended(source, stream, text[start:])):
                    text, place = longer, 0
                    continue
                if not found:
                    return
                line += text.count("\n", start, min(error.pos, len(text.rstrip())))
                fault = re.sub("( starting)? at$", "", error.msg)
                raise source.error(f"this is not valid JSON: {fault}", line) from None
            yield line, value
            line += text.count("\n", start, place)


def _extended(source: Source, stream: TextIO, text: str) -> str | None:
    """Several times as long, so that a large value is not parsed often. None at the end."""
    room = MAX_CHARACTERS + 1 - len(text)
    more = stream.read(min(max(BLOCK, 7 * len(text)), room))
    more += stream.readline(room - len(more))
    if not more:
        return None
    if len(more) == room:
        raise source.error(
            f"over {MAX_CHARACTERS:,} characters of JSON in one piece; use JSON Lines"
        )
    if "nan" in more or "inf" in more:
        more = C_NOT_FINITE.sub("NaN", more)
    text += NOTE.sub("", more)
    check_row_count(source, text.count(","))
    return text
