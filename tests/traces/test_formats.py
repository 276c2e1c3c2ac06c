"""Every format reads to the same numbers, and a damaged or hostile file is only ever refused."""

import bz2
import gzip
import json
import pickle
import sys
import tarfile
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose
from trace_writers import WRITERS, csv, damaged, lines, mat73, pcap, random_table, saved, zipped

from txsched.errors import InputError

TABLE = random_table(0)
SNR = np.random.default_rng(0).normal(9.7, 4, 200).round(2)


@pytest.mark.parametrize("cases", [1, pytest.param(4, marks=pytest.mark.slow)])
@pytest.mark.parametrize("form", WRITERS)
def test_a_table_reads_to_the_same_numbers_in_any_form(summary, form, cases):
    for seed in range(cases):
        table = random_table([seed, *form.encode()], rows=60 + 7 * seed)
        result = summary(WRITERS[form](table))
        assert (result.rows, result.unit, result.problems) == (len(table), "bytes", [])
        sizes = [result.mean, result.minimum, result.maximum]
        assert sizes == pytest.approx(table.length.agg(["mean", "min", "max"]).tolist())
        assert result.duration_s == pytest.approx(np.ptp(table.time_s), abs=2e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cases", [2, pytest.param(10, marks=pytest.mark.slow)])
@pytest.mark.parametrize("form", WRITERS)
def test_a_damaged_file_never_gives_a_traceback(summary, form, cases):
    content, random = WRITERS[form](TABLE), np.random.default_rng([cases, *form.encode()])
    for _ in range(cases):
        with suppress(InputError):
            assert summary(damaged(content, random)).rows > 0


def test_a_mat_file_that_crashes_its_library_is_refused(summary):
    content = bytearray(saved(scipy.io.savemat, {"snr_db": SNR}))
    content[184] = 200  # the type of the numbers
    with pytest.raises(InputError, match="may be damaged"):
        summary(bytes(content))


def test_a_capture_counts_the_bytes_on_the_wire(summary):
    table = pd.DataFrame({"time_s": np.arange(200) / 100, "length": [1000, 400] * 99 + [3140] * 2})
    result = summary(pcap(table))
    assert (result.rows, result.rows * result.mean) == (200, pytest.approx(144_880))
    assert result.duration_s == 1.99


def test_a_capture_tells_its_senders_apart(summary):
    assert "--where 3=10.0.0.1" in summary(pcap(TABLE, sources=2)).warnings[0]
    result = summary(pcap(TABLE, sources=2), where="source=10.0.0.2")
    assert (result.mean, result.warnings) == (pytest.approx(TABLE.length[1::2].mean()), [])


def test_a_capture_may_be_cut_off_or_out_of_order(summary):
    assert "its 59 whole packets" in summary(pcap(TABLE)[:-5]).warnings[0]
    assert summary(pcap(TABLE[::-1])).mbps == summary(pcap(TABLE)).mbps


def test_iperf_intervals_are_spread_and_the_warm_up_is_left_out(summary, traffic):
    sums = [{"start": i / 10, "end": (i + 1) / 10, "bytes": 26_400} for i in range(30)]
    warm_up = {"start": 0, "end": 1, "bytes": 5, "omitted": True}
    document = {"start": {}, "intervals": [{"sum": item} for item in [warm_up, *sums]]}
    content = json.dumps(document, indent="\t").encode()
    result = summary(content)
    assert (result.rows, result.rows * result.mean) == (30, 792_000)
    assert result.mbps == pytest.approx(2.112)
    assert set(traffic(content).arrivals) == {26, 27}


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, SNR),
        saved(np.save, SNR.astype(">f8")[:, np.newaxis]),
        saved(np.savez, snr_db=SNR, frequencies=np.arange(500)),
        saved(scipy.io.savemat, {"snr_db": SNR}),
        lines({"snr_db": str(value), "tags": [1, "a"]} for value in SNR),
    ],
    ids=["npy", "column", "npz", "mat", "jsonl"],
)
def test_a_vector_of_decibels(write, summary, content):
    result = summary(write(content, name="snr_db.npy"))
    assert (result.rows, result.unit, result.mean) == (200, "db", pytest.approx(SNR.mean()))


@pytest.mark.parametrize("matrix", [TABLE.to_numpy(), TABLE.to_numpy().T])
def test_a_matrix_has_numbered_columns(summary, matrix):
    assert summary(saved(np.save, matrix), value=2).mean == pytest.approx(TABLE.length.mean())


GAINS = np.sqrt(10 ** (SNR / 10)) * np.exp(1j * np.arange(200))


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, GAINS),
        saved(np.savez, h=GAINS.astype(np.complex64)),
        saved(scipy.io.savemat, {"h": GAINS}),
        mat73({"h": GAINS.view([("real", float), ("imag", float)])}),
    ],
    ids=["npy", "npz", "mat", "mat 7.3"],
)
def test_complex_gains_are_squared(channel, content):
    assert_allclose(channel(content).slot_gains, 10 ** (SNR / 10), rtol=1e-6)


@pytest.mark.parametrize("start", [pd.Timestamp("2024-03-05", tz="UTC"), pd.Timedelta(0)])
def test_parquet_has_types_of_time_and_gaps(summary, start):
    times = start + pd.to_timedelta([0, 250, 1000], unit="ms")
    table = pd.DataFrame({"time": times, "snr_db": pd.array([1, None, 4], dtype="Int64")})
    result = summary(saved(table.to_parquet))
    assert (result.rows, result.valid, result.mean, result.duration_s) == (3, 2, 2.5, 1)


def test_json_lines_may_vary_from_chunk_to_chunk(summary, monkeypatch):
    monkeypatch.setattr("txsched.traces.formats.records.CHUNK_ROWS", 2)
    result = summary(lines([[0, 1], [1, 3], [2, 8, 9], [3]]), value=2)
    assert (result.rows, result.valid, result.mean) == (4, 3, 4)


@pytest.mark.parametrize(
    ("name", "options", "mbps"),
    [
        ("trace.up", {}, 1.2),
        ("trace.down", {"unit": "packets", "time_unit": "ms"}, 1.2),
        ("trace", {"value_is": "arrivals"}, 1.2),
        ("trace", {"unit": "packets"}, 0.5),
        ("trace", {"value_is": "arrivals", "time_unit": "ms"}, 0.5),
    ],
)
def test_mahimahis_packets_have_1500_bytes(write, summary, name, options, mbps):
    assert summary(write(range(0, 2000, 10), name=name), **options).mbps == pytest.approx(mbps)


def test_one_file_of_an_archive_is_picked(summary):
    archive = zipped({"a.csv": csv(TABLE), "run/b.csv.gz": gzip.compress(csv(TABLE[:30]))})
    with pytest.raises(InputError, match=r"a\.csv, run/b\.csv\.gz; pick one with --member"):
        summary(archive)
    assert summary(archive, member="b.csv.gz").rows == 30


@pytest.mark.parametrize(
    ("form", "module", "extra"),
    [("parquet", "pyarrow.parquet", "parquet"), ("mat 7.3", "h5py", "matlab")],
)
def test_a_missing_library_is_named(summary, monkeypatch, form, module, extra):
    content = WRITERS[form](TABLE)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'txsched\[{extra}\]'"):
        summary(content)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_no_code_runs_from_a_file(summary, tmp_path):
    traps = np.array([Trap(tmp_path / "ran")] * 3)
    for content in (saved(np.save, traps), saved(np.savez, snr=traps), pickle.dumps(traps)):
        with pytest.raises(InputError, match=r"objects|pickle"):
            summary(content)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n1 0 obj\n2 0 obj\n", "PDF"),
        (b"<?xml version='1.0'?>\n<a> 1 </a>\n<a> 2 </a>", "XML"),
        (b"SQLite format 3\0" + bytes(500), "SQLite"),
        (gzip.compress(tarfile.TarInfo("a.csv").tobuf()), "tar"),
        (zipped({"mimetype": "", "content.xml": ""}), "office document"),
        (np.random.default_rng(0).normal(size=500).tobytes(), "binary"),
        (b"version 3\nrun Demo-0\nvector 0 Net snir ETV\n0\t0\t0.1\t19\n", "OMNeT"),
        (b"[  5]   0.00-1.00   sec  1.25 MBytes  10.5 Mbits/sec\n", "iperf's report"),
        (b"Dear reader,\nthere is no table here.\n", "empty table"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_another_format_is_called_that(summary, content, kind):
    with pytest.raises(InputError, match=f"{kind}.*format that is not read") as refusal:
        summary(content)
    assert "separator" not in str(refusal.value).split(": ", 1)[1]


ZEROS = np.zeros(50_000)
BOMBS = {
    "rows": gzip.compress(b"1\n" * 5000),
    "one line": bz2.compress(b"1," * 100_000),
    "zip": zipped({"a.csv": b" " * 200_000}),
    "npz": saved(np.savez_compressed, a=ZEROS),
    "npy": saved(np.save, ZEROS[:2000]),
    "mat struct": saved(scipy.io.savemat, {"a": {"b": ZEROS}}, do_compression=True),
    "parquet": saved(pd.DataFrame({"a": ZEROS}).to_parquet),
}


@pytest.mark.parametrize("content", BOMBS.values(), ids=BOMBS)
def test_expansion_past_the_limit_is_refused_before_parsing(summary, monkeypatch, content):
    monkeypatch.setattr("txsched.traces.limits.MAX_ROWS", 1000)
    monkeypatch.setattr("txsched.traces.limits.UNPACKED_BYTES", (100_000, 100_000))
    monkeypatch.delattr("txsched.traces.reading.read_samples")
    with pytest.raises(InputError, match="limit"):
        summary(content)
