"""Values inside lists and structs, and the layouts of iperf3."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
from trace_writers import lines, saved

from txsched.errors import InputError

SNR = np.random.default_rng(0).normal(15, 4, (120, 2)).round(2)
FORMS = {
    "lines": lines,
    "indented": lambda records: "".join(json.dumps(r, indent=2) for r in records).encode(),
    "list": lambda records: json.dumps(records).encode(),
    "parquet": lambda records: saved(pd.DataFrame(records).to_parquet),
}


def reports(users):
    """A cell's report on its users, of whom there are none at first."""
    records = [{"time_s": 0, "cell": {"latency": 17, "bytes": 100}, "ues": [], "events": []}]
    for n, row in enumerate(SNR.tolist(), start=1):
        ues = [{"ue": {"rnti": 7 + user, "snr_db": row[user]}} for user in range(users)]
        events = [{"code": 1}] * (n % 4)
        records.append(records[0] | {"time_s": n / 100, "ues": ues[:: (-1) ** n], "events": events})
    return records


@pytest.mark.parametrize("form", FORMS)
def test_a_value_in_a_list_is_inferred(channel, form):
    trace = channel(FORMS[form](reports(1)))
    assert 10 * np.log10(trace.slot_gains) == pytest.approx(SNR[:, 0])
    assert trace.warnings == []


@pytest.mark.parametrize("form", FORMS)
def test_several_users_in_a_list_are_several_links(summary, form):
    content = FORMS[form](reports(2))
    assert "'ues.ue.rnti' (7, 8)" in summary(content, value="snr_db").warnings[0]
    result = summary(content, value="snr_db", where="rnti=8")
    assert (result.valid, result.mean, result.warnings) == (
        120,
        pytest.approx(SNR[:, 1].mean()),
        [],
    )


def test_a_value_beside_a_list_counts_once(summary):
    result = summary(lines(reports(2)), value="cell.bytes")
    assert (result.rows, result.mean, result.warnings) == (121, 100, [])


def test_lists_may_hold_lists(summary):
    content = lines({"time_s": r["time_s"], "cells": [{"ues": r["ues"]}]} for r in reports(2))
    assert summary(content, where="rnti=7").mean == pytest.approx(SNR[:, 0].mean())


def test_items_without_a_name_are_picked_by_their_place(summary):
    content = lines({"time_s": n / 100, "snr_db": row} for n, row in enumerate(SNR.tolist()))
    assert "'item' (1, 2)" in summary(content).warnings[0]
    assert summary(content, where="item=2").mean == pytest.approx(SNR[:, 1].mean())


def test_a_batch_with_its_own_times_is_one_link(summary):
    batches = [{"time_ms": [20 * n, 20 * n + 10], "snr_db": r} for n, r in enumerate(SNR.tolist())]
    result = summary(lines(batches))
    assert (result.rows, result.duration_s, result.warnings) == (240, 2.39, [])
    batches[4]["time_ms"].pop()
    with pytest.raises(InputError, match=r"line 5: .* different lengths"):
        summary(lines(batches))


def test_one_of_several_tables_is_read(summary):
    rows = [{"time_s": n / 100, "snr_db": value} for n, value in enumerate(SNR[:, 0])]
    result = summary(json.dumps({"sites": [{"name": "roof"}], "log": rows}).encode())
    assert (result.mean, result.warnings) == (pytest.approx(SNR[:, 0].mean()), [])


TIMES, USERS = [n / 100 for n in range(120)], SNR.T.tolist()


@pytest.mark.parametrize(
    ("document", "where"),
    [
        ({"time_s": TIMES, "snr_db": USERS[0], "antennas": [{"height": 2}, {"height": 3}]}, None),
        ({"time_s": TIMES, "snr_db": USERS[0], "position": [[1, 2]] * 120}, None),
        ({"time_s": TIMES, "radio": [{"snr_db": value} for value in USERS[0]]}, None),
        ({"time_s": TIMES, "snr_db": SNR.tolist()}, "item=1"),
        ({"time_s": TIMES, "snr_db": USERS}, "item=1"),
        ({"time_s": TIMES, "ues": [{"rnti": n, "snr_db": USERS[n]} for n in (1, 0)]}, "rnti=0"),
    ],
)
def test_plain_lists_are_read_beside_nested_ones(summary, document, where):
    result = summary(json.dumps(document).encode(), where=where)
    assert (result.mean, result.duration_s) == (pytest.approx(SNR[:, 0].mean()), 1.19)


@pytest.mark.parametrize("key", ["t_ms", "iat_ms"])
def test_a_nested_time_is_known_by_its_last_key(summary, key):
    samples = [{key: 20 * n if key == "t_ms" else 20, "snr_db": v} for n, v in enumerate(USERS[0])]
    content = json.dumps([{"user": user, "samples": samples} for user in "ab"]).encode()
    assert summary(content, where="user=b").duration_s == 2.38


def test_a_plain_time_comes_before_a_nested_one(summary):
    records = ({"time_s": t, "rtp": {"ts": 7}, "snr_db": 3} for t in TIMES)
    assert summary(lines(records)).duration_s == 1.19


def test_a_struct_may_be_null(summary):
    table = pd.DataFrame({"snr": [{"db": 3.0}, None, {"db": 5.0}]})
    assert summary(saved(table.to_parquet)).mean == 4


@pytest.mark.parametrize("depth", [600, 100_000])
def test_deep_nesting_is_refused(summary, depth):
    with pytest.raises(InputError, match="nested too deeply"):
        summary(b'{"a":[' * depth + b"1" + b"]}" * depth)


def test_json_is_read_across_blocks_and_a_fault_has_its_line(summary, monkeypatch):
    monkeypatch.setattr("txsched.traces.text.json_values.BLOCK", 50)
    content = FORMS["indented"](reports(1))
    assert summary(content, value="snr_db").valid == 120
    line = content[: content.index(b"0.99")].count(b"\n") + 1
    with pytest.raises(InputError, match=f"line {line}: this is not valid JSON"):
        summary(content.replace(b"0.99", b"oops", 1))


def iperf_test(size=250_000, start=None, **more):
    sums = [{"start": n, "end": n + 1, "seconds": 1, "bytes": size, **more} for n in range(5)]
    return {"start": start or {}, "intervals": [{"sum": item} for item in sums], "end": {}}


def as_document(test):
    return json.dumps(test, indent="\t").encode() + b"\n"


def as_stream(test):
    events = [("start", test["start"]), *(("interval", item) for item in test["intervals"])]
    events += [(key, test[key]) for key in ("error", "end") if key in test]
    return lines({"event": event, "data": data} for event, data in events) + b"\n"


@pytest.mark.parametrize("first", [{"start": 0.99999, "seconds": 2}, {"start": 0.0001}])
def test_iperf_starts_its_clock_anew_after_the_omitted_seconds(summary, first):
    test = iperf_test()
    test["intervals"][0]["sum"] |= first
    test["intervals"].insert(0, {"sum": {"start": 0, "end": 1, "bytes": 9, "omitted": True}})
    result = summary(as_document(test))
    assert (result.duration_s, result.mbps) == (5, 2)


@pytest.mark.parametrize(
    "content",
    [
        as_document(iperf_test(lost_percent=0.5)).replace(b"0.5", b"-nan"),
        b"warning: Report format (-f) flag ignored\n" + as_document(iperf_test()),
        as_stream(iperf_test()) + as_document(iperf_test()),
        as_document([iperf_test()]),
    ],
    ids=["nan", "warning", "stream and document", "list"],
)
def test_iperfs_other_layouts(summary, content):
    assert summary(content).mbps == 2


@pytest.mark.parametrize("form", [as_document, as_stream])
def test_iperf_with_two_tests_or_an_error(summary, form):
    content = form(iperf_test()) + form(iperf_test(125_000) | {"error": "socket closed"})
    with pytest.raises(InputError, match="holds 2 tests"):
        summary(content)
    result = summary(content, where="test=2")
    assert (result.mbps, result.warnings) == (1, ["iperf3 ended with an error: socket closed"])
    with pytest.raises(InputError, match="no interval: refused"):
        summary(form({"start": {}, "intervals": [], "error": "refused"}))


@pytest.mark.parametrize(
    ("test", "said"),
    [
        (iperf_test(), "client sent"),
        (iperf_test(sender=False), "client received"),
        (iperf_test(start={"test_start": {"reverse": 1}}), "client received"),
        (iperf_test(start={"accepted_connection": {}}), "server received"),
    ],
)
def test_iperfs_direction(summary, test, said):
    assert said in dict(summary(as_stream(test)).description)["direction"]


def test_a_stream_that_is_cut_off_is_refused_with_its_line(summary):
    with pytest.raises(InputError, match=r"line 7: this is not valid JSON: Unterminated string$"):
        summary(as_stream(iperf_test())[:-8])


def test_iperf_keeps_two_directions_apart(summary):
    test = iperf_test()
    for interval in test["intervals"]:
        up, down = interval["sum"] | {"sender": True}, interval["sum"] | {"sender": False}
        interval["streams"] = [up, up, down]
    assert [summary(as_document(test), value=v).mbps for v in ("bytes", "reverse_bytes")] == [4, 2]


SAMPLES = pd.DataFrame({"time_s": np.arange(200) / 100, "snr_db": np.arange(200) % 20})


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
def test_every_layout_of_pandas_json(summary, orient):
    read = summary(SAMPLES.to_json(orient=orient).encode())
    assert (read.rows, read.mean, read.duration_s, read.unit) == (200, 9.5, 1.99, "db")


def test_an_array_of_matlab_structs(summary):
    structs = [{"time_s": t, "radio": {"snr_db": snr}} for t, snr in SAMPLES.to_numpy()]
    structs[0]["radio"]["snr_db"] = np.empty(0)
    scipy.io.savemat(file := io.BytesIO(), {"log": structs})
    read = summary(file.getvalue())
    assert (read.rows, read.valid, read.duration_s) == (200, 199, 1.99)
    assert read.mean == pytest.approx(1900 / 199)


def test_the_keys_above_a_value_do_not_hide_its_unit(summary):
    lines = [json.dumps({"m": {"rx_bytes": {"snr_db": n % 20}}}) for n in range(200)]
    assert summary(lines).unit == "db"


def test_iperfs_output_may_be_kept_under_a_key(summary):
    seconds = [{"sum": {"start": n, "end": n + 1, "bytes": 250_000}} for n in range(5)]
    result = {"host": "a", "result": {"start": {}, "intervals": seconds}}
    assert summary([json.dumps(result)]).mbps == 2
