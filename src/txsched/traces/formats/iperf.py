"""iperf3's `--json` and `--json-stream`: the bytes of all streams in each interval."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from txsched.traces.source import Source, counted

Record = dict[str, Any]


def is_output(value: Any) -> bool:
    return _is_event(value) or (isinstance(value, dict) and {"start", "intervals"} <= set(value))


def read(source: Source, values: Iterable[Any]) -> pd.DataFrame:
    source.note("format", "iperf3's JSON, summed over its streams")
    tests = _tests(values)
    source.position_name = "interval"
    errors = [str(test["error"])[:200] for test in tests if "error" in test]
    for error in dict.fromkeys(errors):
        source.warn(f"iperf3 ended with an error: {error}")
    if not (tests := [test for test in tests if test["intervals"]]):
        raise source.error("iperf3 measured no interval" + "".join(f": {e}" for e in errors[:1]))
    if len(tests) > 1 and "test" not in dict(source.options.conditions):
        raise source.error(
            f"it holds {len(tests)} tests of iperf3; pick one with {source.flag('where')} test=1"
        )
    frames = []
    for number, test in enumerate(tests, start=1):
        frame = pd.DataFrame.from_dict(_rows(source, test["intervals"]), orient="index")
        prefix = f"test {number}: " if len(tests) > 1 else ""
        source.note("direction", prefix + _direction(test, both_ways="reverse_bytes" in frame))
        frames.append(frame.assign(test=number) if prefix else frame)
    table = pd.concat(frames)
    table.attrs = {"value_is": "binned"}
    return table


def _is_event(value: Any) -> bool:
    if not isinstance(value, dict) or set(value) != {"event", "data"}:
        return False
    return value["event"] in ("start", "interval", "error", "end")


def _tests(values: Iterable[Any]) -> list[Record]:
    """Each as `--json` has it. A log that was appended to holds several."""
    tests: list[Record] = []
    streaming = False
    for value in filter(is_output, values):
        if not _is_event(value):
            # With --json-stream-full-output, the test that was just streamed follows once more.
            if streaming and value["intervals"] in ([], tests[-1]["intervals"]):
                tests[-1] = value | tests[-1]
            else:
                tests.append(value)
            streaming = False
            continue
        if value["event"] == "start" or not streaming:
            tests.append({"intervals": []})
        streaming = True
        if value["event"] == "interval":
            tests[-1]["intervals"].append(value["data"])
        else:
            tests[-1][value["event"]] = value["data"]
    return tests


def _rows(source: Source, intervals: list[Record]) -> dict[int, Record]:
    rows: dict[int, Record] = {}
    for number, interval in enumerate(intervals, start=1):
        try:
            forward, reverse = _ways(interval)
            if forward[0].get("omitted"):
                continue
            row = rows[number] = {"interval (s)": _seconds(forward[0], is_first=not rows)}
            for name, parts in (("bytes", forward), ("reverse_bytes", reverse)):
                if parts:
                    row[name] = sum(float(part["bytes"]) for part in parts)
        except (LookupError, TypeError, ValueError):
            raise source.error("start, end and bytes must be numbers", number) from None
    if omitted := len(intervals) - len(rows):
        source.note("warm-up", f"{counted(omitted, 'omitted interval')} left out")
    return rows


def _ways(interval: Record) -> tuple[list[Record], list[Record]]:
    """What to add up for each direction. Not every version has a sum for both of `--bidir`."""
    streams = interval.get("streams", [])
    same = [stream for stream in streams if stream.get("sender") == streams[0].get("sender")]
    if "sum" not in interval or len(same) < len(streams):
        return same, [stream for stream in streams if stream not in same]
    reverse = interval.get("sum_bidir_reverse")
    return [interval["sum"]], [reverse] if reverse else []


def _seconds(part: Record, *, is_first: bool) -> float:
    """After `--omit` the clock and the count of bytes begin anew, but some versions still take the
    first interval's `start` and `seconds` from before. Its `end` is right.
    """
    if "end" not in part:
        return float(part["seconds"])
    span = float(part["end"]) - float(part["start"])
    seconds = float(part.get("seconds") or span)
    if is_first and not math.isclose(seconds, span, rel_tol=0.05):
        return float(part["end"])
    return seconds


def _direction(test: Record, *, both_ways: bool) -> str:
    start = test.get("start") or {}
    at_server = "accepted_connection" in start
    reversed_ = bool(start.get("test_start", {}).get("reverse"))
    sent = _ways(test["intervals"][0])[0][0].get("sender", reversed_ == at_server)
    side, verb = "server" if at_server else "client", "sent" if sent else "received"
    return f"the {side} {verb} these bytes" + "; reverse_bytes went the other way" * both_ways
