"""What a column means: totals, rates, gaps, bare times, CQI, and units told by the values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.errors import InputError

STEPS = np.random.default_rng(0).integers(1, 9, 200)  # packets of 100 bytes


def timed(name, values, step=0.01):
    return [f"time_s,{name}", *(f"{i * step:.2f},{value}" for i, value in enumerate(values))]


def adding_up_to(total, count):
    """Uneven whole numbers with this sum."""
    return np.random.default_rng(1).multinomial(total, np.full(count, 1 / count))


def test_a_running_total(summary):
    result = summary(timed("tx_bytes", np.cumsum(adding_up_to(13_833, 200))))
    assert dict(result.description)["traffic"] == "13,833 bytes in all"
    assert "running total" in dict(result.description)["meaning"]
    assert result.mbps == pytest.approx(13_833 * 8 / 2e6)


TOTALS = np.cumsum(100 * STEPS)
COUNTERS = {
    "far from 0": TOTALS + 10**9,
    "32 bits": (TOTALS - 30_000) % 2**32,
    "16 bits": (TOTALS + 40_000) % 2**16,
    "signed": (TOTALS - 30_000) % 2**32 - 2**31,
    "reset": np.where(np.arange(200) < 90, TOTALS + 10**6, TOTALS - TOTALS[89]),
}


@pytest.mark.parametrize("totals", COUNTERS.values(), ids=COUNTERS)
def test_counters_wrap_and_reset(traffic, totals):
    assert_array_equal(traffic(timed("bytes", totals)).arrivals, STEPS[1:])


@pytest.mark.parametrize("failure", [0, "-"])
def test_a_failed_reading_of_a_counter_is_no_burst(traffic, failure):
    totals = [failure if i == 50 else total for i, total in enumerate(TOTALS + 10**6)]
    assert traffic(timed("bytes", totals)).arrivals.sum() == STEPS[1:].sum()


def test_a_counters_step_is_spread_over_the_time_before_it(traffic):
    lines = ["time_s,total_bytes", "0,0", "1,10000", "3,50000"]
    assert_array_equal(traffic(lines).arrivals, [1] * 100 + [2] * 200)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("size_bytes", TOTALS),
        ("bytes", [10**5] * 100 + [10**5 + 1500] * 100),
        ("bytes", np.cumsum(100 * STEPS.reshape(-1, 8), axis=1).ravel()),
    ],
)
def test_a_doubtful_total_is_asked(traffic, name, values):
    with pytest.raises(InputError, match="--traffic-value-is totals or"):
        traffic(timed(name, values))
    assert traffic(timed(name, values), value_is="amounts").arrivals.sum() == sum(values) / 100


def test_a_sweep_of_sizes_is_no_total(traffic):
    packets = np.arange(200) % 40
    assert_array_equal(traffic(timed("bytes", 100 * packets)).arrivals, packets)


@pytest.mark.parametrize("values", [100 * STEPS, [100] * 200, [100] * 100 + [200] * 100])
def test_amounts_are_no_total_whatever_their_name(traffic, values):
    assert_array_equal(traffic(timed("total_bytes", values)).arrivals, np.divide(values, 100))


@pytest.mark.parametrize(
    ("name", "rate", "options"),
    [
        ("bits_per_second", 160_000, {}),
        ("bits_per_second", 160_000, {"unit": "bits"}),
        ("bitrate", 160_000, {"unit": "bits"}),
        ("throughput_mbps", 0.16, {}),
        ("rx_brate uplink [Mbps]", 0.16, {}),
        ("DL_bitrate", 160, {"unit": "kbps"}),
        ("rate (kbit/s)", 160, {}),
        ("Throughput/Mbps", 0.16, {}),
        ("Mb/s", 0.16, {}),
        ("MB/s", 0.02, {}),
        ("txKBps", 20, {}),
        ("KiB/s", 20_000 / 1024, {}),
        ("bytesPerSec", 20_000, {}),
        ("bytes_s", 20_000, {}),
        ("Bytes/100ms", 2000, {}),
        ("pps", 200, {}),
        ("x", 200, {"unit": "packets", "value_is": "rates"}),
        ("bytes", 5000, {"value_is": "binned"}),
    ],
)
def test_rates_are_spread_over_their_interval(traffic, name, rate, options):
    trace = traffic(timed(name, [rate, 2 * rate] * 4, step=0.25), **options)
    assert_array_equal(trace.arrivals, ([2] * 25 + [4] * 25) * 4)
    assert trace.mbps == pytest.approx(0.24)
    assert not trace.warnings


def test_the_load_of_rates_is_their_mean(summary):
    quarters = timed("bits_per_second", adding_up_to(209_600 * 80, 80), step=0.25)
    assert summary(quarters, unit="bits").mbps == pytest.approx(0.2096)
    seconds = timed("throughput_mbps", adding_up_to(17_288 * 60, 60) / 1e4, step=1)
    assert summary(seconds).mbps == pytest.approx(1.7288)


def test_a_rate_does_not_last_through_a_hole(traffic):
    lines = ["time_s,pps", *(f"{t},100" for t in (0, 1, 2, 60, 61))]
    assert_array_equal(traffic(lines).arrivals, [1] * 300 + [0] * 5700 + [1] * 200)


@pytest.mark.parametrize(
    ("name", "question"),
    [("throughput", "--unit bps, --unit kbps"), ("throughput_bytes", "binned")],
)
def test_a_doubtful_rate_is_asked(summary, name, question):
    result = summary(timed(name, STEPS))
    assert question in result.problems[0]
    assert result.mbps is None


def test_times_between_frames(summary):
    frames = zip(adding_up_to(460_845, 90), adding_up_to(30_192, 90) / 1e4, strict=True)
    result = summary(["frame_bytes,time_to_next_s", *(f"{size},{gap}" for size, gap in frames)])
    assert (result.rows, result.rows * result.mean) == (90, pytest.approx(460_845))
    assert result.duration_s == pytest.approx(3.0192)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("interval (ms)", [1, 1, 0, 0]),
        ("ms_until_next_frame", [1, 1, 0, 0]),
        ("iat_ms", [1, 0, 0, 1]),
        ("Inter-arrival time [ms]", [1, 0, 0, 1]),
        ("delta_t_ms", [1, 0, 0, 1]),
    ],
)
def test_a_gap_lies_before_or_after_its_frame(traffic, name, pattern):
    trace = traffic([f"{name},bytes", *["10,100", "30,100"] * 30])
    assert_array_equal(trace.arrivals[:100], pattern * 25)


def test_unnamed_gaps_are_asked(traffic):
    lines = ["time_ms,bytes", *["10,100", "30,100"] * 30]
    with pytest.raises(InputError, match="--traffic-time-is to-next"):
        traffic(lines)
    assert len(traffic(lines, time_is="to-next").arrivals) == 120


def test_a_column_without_a_name_may_hold_gaps(traffic):
    with pytest.raises(InputError, match="the time may be in column 2"):
        traffic(["100,0.01", "200,0.03"] * 60, value=1, unit="bytes")


def test_stamps_go_before_gaps(summary):
    assert summary(["time_s,delta_s,bytes", "0,9,1", "1,9,1", "2,9,1"]).duration_s == 2


def test_bare_arrival_times(summary):
    stamps = [6, *(6 + np.cumsum(adding_up_to(1786, 299)))]
    result = summary(stamps, unit="packets")
    assert result.duration_s == 1.786
    assert dict(result.description)["packets"].startswith("300 of")
    assert "--value-is arrivals" in summary(stamps).problems[0]


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["arrival_ms", *range(0, 2000, 20)], {}),
        (["iat_ms", *[20] * 100], {}),
        ([f"12:00:{i / 50:05.2f}" for i in range(100)], {}),
        ([i / 50 for i in range(100)], {"unit": "packets"}),
        (["time_s,kind", *(f"{i / 50},UDP" for i in range(100))], {"unit": "packets"}),
        (timed("port", STEPS[:100], step=0.02), {"value_is": "arrivals"}),
    ],
)
def test_each_time_is_one_packet(traffic, lines, options):
    assert_array_equal(traffic(lines, **options).arrivals, [1, 0] * 100)


def test_cqi_is_the_snr_that_carries_its_bits(summary, channel):
    lines = ["cqi", *[1] * 99, 7, 13, *[15] * 99, 12, 8]
    bits = np.log2(1 + channel(lines).gains)
    assert_allclose(bits, [0.1523, 1.4766, 1.9141, 3.9023, 4.5234, 5.5547])
    result = summary(["cqi", *[1, 15] * 95, *[9] * 10])
    assert (result.rows, result.mean, result.problems) == (200, pytest.approx(8.05), [])
    assert "255 (CQI) is an implausible" in summary([*lines, 255]).problems[0]


@pytest.mark.parametrize(
    ("name", "values", "unit"),
    [
        ("SNR", STEPS - 4, "db"),
        ("RSRP", -90 - STEPS, "dbm"),
        ("SNR", STEPS, None),
        ("SNR", [-1, *STEPS], None),
    ],
)
def test_the_values_may_tell_the_unit(summary, name, values, unit):
    result = summary(timed(name, values))
    assert result.unit == unit
    assert "--unit bytes" not in "".join(result.problems)
