"""JSON: one record a line, a list of records, named lists, or what iperf3 writes."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import pandas as pd

from txsched.traces.formats.matrices import to_frame
from txsched.traces.limits import check_row_count
from txsched.traces.source import Source, listing
from txsched.traces.table import CHUNK_ROWS, check_column_count
from txsched.traces.text.encoding import Opener

# A log's `[0.25] …` or `[12:00:01] …` is not JSON.
NOTE = re.compile(r"^[ \t]*(?:#|//|```).*", re.MULTILINE)  # a comment, or a fence if pasted
JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([{\["]|([-+.\deE]+|null|NaN)\s*,))')
IPERF_TIME = "iperf interval (s)"
MAX_DOCUMENT = 100_000_000  # characters; unlike JSON Lines, it has to be parsed whole


def is_json(start: str) -> bool:
    return bool(JSON.match(NOTE.sub("", start)))


def read_json(source: Source, opener: Opener) -> Iterator[pd.DataFrame]:
    with opener() as stream:
        lines = iter(lambda: stream.readline(MAX_DOCUMENT + 1), "")
        numbered = enumerate(lines, start=1)
        filled = ((n, line) for n, line in numbered if line.strip() and not NOTE.match(line))
        start = list(islice(filled, 2))
        if len(start) == 2 and _is_whole(start[0][1]):
            records = ((n, _parse(source, line, n)) for n, line in chain(start, filled))
            yield from _read_lines(source, records)
            return
    with opener() as stream:
        text = stream.read(MAX_DOCUMENT + 1)
    yield from _read_document(source, _parse(source, NOTE.sub("", text), 1))


def _is_whole(line: str) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return False
    return True


def _parse(source: Source, text: str, first_line: int) -> Any:
    if len(text) > MAX_DOCUMENT:
        raise source.error(f"over {MAX_DOCUMENT:,} characters of JSON in one piece; use JSON Lines")
    check_row_count(source, text.count(","))
    try:
        return json.loads(text.rstrip())
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise source.error(f"this is not valid JSON: {error.msg}", line) from None


def _read_lines(source: Source, records: Iterator[tuple[int, Any]]) -> Iterator[pd.DataFrame]:
    first = next(records)
    records = chain([first], records)
    if isinstance(first[1], dict) and set(first[1]) == {"event", "data"}:  # iperf3 --json-stream
        yield _iperf(source, [item["data"] for _, item in records if item["event"] == "interval"])
    else:
        source.note("format", "JSON Lines")
        yield from _frames(source, records)


def _read_document(source: Source, document: Any) -> Iterator[pd.DataFrame]:
    if isinstance(document, dict) and {"start", "intervals"} <= set(document):
        if "error" in document:
            source.warn(f"iperf3 ended with an error: {str(document['error'])[:200]}")
        yield _iperf(source, document["intervals"])
        return
    source.note("format", "JSON")
    source.position_name = "record"
    if isinstance(document, list):
        yield from _frames(source, enumerate(document, start=1))
        return
    lists = {key: value for key, value in _flat(document).items() if isinstance(value, list)}
    tables = [key for key, value in lists.items() if value and isinstance(value[0], dict | list)]
    if len(tables) > 1:
        raise source.error(f"it holds several tables, {listing(tables, 10)}; save one on its own")
    if tables:
        source.note("records", f"those under {tables[0]!r}")
        yield from _frames(source, enumerate(lists[tables[0]], start=1))
    else:
        yield to_frame(source, {key: _vector(values) for key, values in lists.items()})


def _vector(values: list[Any]) -> Any:
    column = pd.Series(values)
    return column.to_numpy() if column.dtype.kind in "iuf" else column.fillna("").to_numpy(str)


def _frames(source: Source, records: Iterable[tuple[int, Any]]) -> Iterator[pd.DataFrame]:
    rows = ((number, _flat(record)) for number, record in records)
    while chunk := dict(islice(rows, CHUNK_ROWS)):
        check_column_count(source, len(set().union(*chunk.values())))
        yield pd.DataFrame(list(chunk.values()), index=list(chunk))


def _flat(record: Any) -> dict[Any, Any]:
    """Nested keys become `radio.snr`, and the items of a bare list are known by their place."""
    if not isinstance(record, dict):
        return dict(enumerate(record if isinstance(record, list) else [record]))
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": item for inner, item in _flat(value).items()}
        else:
            flat[key] = value
    return flat


def _iperf(source: Source, intervals: list[dict[str, Any]]) -> pd.DataFrame:
    """The bytes of all streams in each interval. Those omitted as a warm-up are left out."""
    source.note("format", "iperf3's JSON, summed over its streams")
    source.position_name = "interval"
    rows = {}
    for number, interval in enumerate(intervals, start=1):
        parts = [interval["sum"]] if "sum" in interval else interval["streams"]
        if parts[0].get("omitted"):
            continue
        try:
            seconds = float(
                parts[0].get("seconds") or float(parts[0]["end"]) - float(parts[0]["start"])
            )
            rows[number] = {IPERF_TIME: seconds, "bytes": sum(float(p["bytes"]) for p in parts)}
        except (KeyError, TypeError, ValueError):
            raise source.error("start, end and bytes must be numbers", number) from None
        if reverse := interval.get("sum_bidir_reverse"):
            rows[number]["reverse_bytes"] = reverse["bytes"]
    return pd.DataFrame.from_dict(rows, orient="index")
