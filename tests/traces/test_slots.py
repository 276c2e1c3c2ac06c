"""From samples to one channel level, or one number of packets, per slot."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.errors import InputError
from txsched.traces import TraceOptions, read_channel, read_traffic
from txsched.traces.levels import quantise


@pytest.mark.parametrize(
    ("pair", "options"),
    [
        ([0, 10], {"unit": "db"}),
        ([1, 10], {"unit": "linear"}),
        ([-90, -80], {"unit": "dbm", "reference_dbm": -90}),
        ([-80, -90], {"unit": "noise-dbm", "reference_dbm": -80}),
    ],
)
def test_every_unit_gives_the_same_channel(channel, pair, options):
    trace = channel(pair * 50, **options)
    assert_array_equal(trace.states, [0, 1] * 50)
    assert_allclose(trace.gains, [1, 10])
    assert_allclose(trace.edges, [10**0.5])


def test_slow_samples_are_held(channel):
    trace = channel([1, 4, "-"] * 20, unit="linear", period_ms=20)
    assert_array_equal(trace.states, ([0, 0, 1, 1, 1, 1] * 20)[:-2])


def test_fast_samples_take_their_harmonic_mean(channel):
    assert_allclose(channel([1, 3, 4, 4] * 50, unit="linear", period_ms=5).gains, [1.5, 4])


def test_holes_are_cut_from_a_channel_and_kept_in_traffic(channel, traffic):
    lines = ["time_ms,x", *(f"{10 * i + 5000 * (i >= 50)},{1 + i % 2}" for i in range(100))]
    assert len(channel(lines, unit="db").states) == 100
    assert len(channel(lines, unit="db", holes="keep").states) == 600
    assert len(traffic(lines, unit="packets").arrivals) == 600
    assert len(traffic(lines, unit="packets", holes="cut").arrivals) == 100


def test_levels_are_equally_likely_and_keep_the_mean_energy():
    slot_gains = np.random.default_rng(0).exponential(size=8000)
    states, gains, edges = quantise(slot_gains, 8)
    assert_array_equal(np.bincount(states), [1000] * 8)
    assert_array_equal(states, np.searchsorted(edges, slot_gains))
    assert np.mean(1 / gains[states]) == pytest.approx(np.mean(1 / slot_gains))


def test_a_dominant_value_leaves_no_level_empty():
    states, _, _ = quantise(np.array([5.0] * 1000 + list(range(1, 11))), 8)
    assert len(np.unique(states)) == 8


def test_a_slot_keeps_its_true_gain(channel):
    gains = np.random.default_rng(0).exponential(size=200)
    assert_allclose(channel(list(gains), unit="linear").slot_gains, gains)


def test_an_array_is_read_like_a_file():
    gains = np.random.default_rng(0).exponential(size=200)
    assert_allclose(read_channel(gains, slot_ms=10).slot_gains, gains)
    assert_allclose(read_channel(1j * np.sqrt(gains), slot_ms=10).slot_gains, gains)
    in_db = read_channel(10 * np.log10(gains), TraceOptions(unit="db", period_ms=20), slot_ms=10)
    assert_allclose(in_db.slot_gains, np.repeat(gains, 2))
    rising = list(range(200))
    assert_array_equal(read_traffic(rising, slot_ms=10, packet_bits=800).arrivals, rising)


@pytest.mark.parametrize("array", [[], 3, None, [[1, 2], [3, 4]], ["a", "b"], [1, np.inf] * 99])
def test_unusable_arrays(array):
    with pytest.raises(InputError, match="the channel array"):
        read_channel(array, slot_ms=10)


def test_samples_that_share_a_coarse_stamp_are_spread_over_it(channel):
    lines = ["time,snr_db", *(f"12:00:{i // 10:02},{-3 if i % 10 < 5 else 16}" for i in range(300))]
    assert_array_equal(channel(lines).states, ([0] * 50 + [1] * 50) * 30)
    assert np.mean(channel(lines, repeats="keep").slot_gains < 1) == 0.01


@pytest.mark.parametrize(("tick", "slots"), [(1, 100), (0.25, 25)])
def test_packets_that_share_a_coarse_stamp_are_spread_over_it(traffic, tick, slots):
    lines = ["time_s,bytes", *(f"{i // slots * tick},100" for i in range(500))]
    assert_array_equal(traffic(lines).arrivals, [1] * 500)


def test_the_packets_of_a_frame_stay_together(traffic):
    lines = ["time_s,bytes", *(f"{i // 4 * 0.04:.2f},100" for i in range(200))]
    assert_array_equal(traffic(lines).arrivals, [4, 0, 0, 0] * 50)
    assert_array_equal(traffic(lines, repeats="spread").arrivals, [1] * 200)


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (["snr", *[1, 2] * 50], {}, "--channel-unit db or --channel-unit linear"),
        (["snr_db", *[1, 2] * 50, 400], {}, "line 102: 400 dB is an implausible level"),
        ([1, -2] * 50, {"unit": "linear"}, "line 2: .* implausible level"),
        (["rsrp_dbm", *[-80, -90] * 50], {}, "add --channel-reference-dbm"),
        (["snr_db", *[7] * 100], {}, "constant, at 7 dB"),
        (["snr_db", *[1, 2] * 20], {}, "too short to learn from: 40 slots"),
        (["snr_db", 1, 2, 3], {"period_ms": 1000}, "too short to learn from: 3 samples"),
        (["snr_db", *[1, 2] * 50], {"period_ms": 1e9}, "too long"),
        (["snr_db", *[1, 2] * 50], {"period_ms": 0}, "positive"),
    ],
)
def test_unusable_channels(channel, lines, options, message):
    with pytest.raises(InputError, match=message):
        channel(lines, **options)


@pytest.mark.parametrize(("unit", "amount"), [("kbps", 120), ("packets", 1.5)])
def test_the_remainder_of_a_rate_carries_into_the_next_slot(traffic, unit, amount):
    assert_array_equal(traffic([amount] * 100, unit=unit).arrivals, [1, 2] * 50)


@pytest.mark.parametrize(("size", "packets", "padding"), [(12, 1, 0.88), (150, 2, 0.25)])
def test_stamped_data_never_waits_for_a_packet_to_fill(traffic, size, packets, padding):
    read = traffic(["time_ms,bytes", *(f"{20 * i},{size}" for i in range(100))])
    assert_array_equal(read.arrivals, [packets, 0] * 100)
    assert read.padding == pytest.approx(padding)


@pytest.mark.parametrize("start", [0, 1_700_000_000])
def test_repeated_stamps_add_up_in_their_own_slot(traffic, start):
    lines = ["time_s,bytes", *(f"{start + i // 2 / 100:.2f},100" for i in range(200))]
    assert_array_equal(traffic(lines).arrivals, [2] * 100)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["size", *[100] * 100], "--traffic-unit bytes"),
        (["bytes", *[100] * 100, -1], "line 102: -1 bytes is a negative"),
        (["bytes", *[0] * 100], "less than one packet"),
    ],
)
def test_unusable_traffic(traffic, lines, message):
    with pytest.raises(InputError, match=message):
        traffic(lines)
