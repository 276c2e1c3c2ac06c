"""Captures whose headers say more than an IP address: Wi-Fi, and several interfaces."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose
from trace_writers import frame, pcap_of, pcapng_block, pcapng_of

from txsched.errors import InputError

SIGNALS = np.random.default_rng(0).integers(-70, -40, 200)
SIZES = 24 + np.arange(200) % 50
NOISE = -95
FIRST, SECOND = "02:00:00:00:00:00", "02:00:00:00:00:01"
ACK = b"\xd4\0\0\0\2" + bytes(5)


def radiotap(signal, flags=0):
    return struct.pack("<2xHIBBHHbb", 16, 0b1101110, flags, 12, 2437, 0xC0, signal, NOISE)


def with_antennas(signal):
    """A second bitmap and an absent rate each leave a gap before the next field."""
    bitmaps = (0b1101011 | 0xA0000000, 1 << 5 | 1 << 11)
    return struct.pack("<2xHII4xQBxHHbbbB", 34, *bitmaps, 7, 0, 5180, 0, signal, NOISE, -9, 0)


def only_antennas(signal):
    bitmaps = (1 << 1 | 1 << 14 | 1 << 19 | 0xA0000000, 0b1100000)
    return struct.pack("<2xHIIBxH3xbb", 21, *bitmaps, 0, 0, signal, NOISE)


HEADERS = {
    "radiotap": (127, radiotap),
    "radiotap with antennas": (127, with_antennas),
    "radiotap with antennas alone": (127, only_antennas),
    "PPI": (192, lambda signal: struct.pack("<2xHIHH18xbb", 32, 105, 2, 20, signal, NOISE)),
    "AVS": (163, lambda s: struct.pack(">II36xIii8x", 0x80211001, 64, 2, s, NOISE)),
}
WITHOUT_LEVELS = {
    "bare": (105, lambda _: b""),
    "Prism": (119, lambda _: struct.pack("<II136x", 0x44, 144)),
}


def frames(header):
    """Two stations take turns, and each sends to several others."""
    for n, (signal, size) in enumerate(zip(SIGNALS, SIZES, strict=True)):
        addresses = bytes([2, 0, 0, 0, 9, n % 3, 2, 0, 0, 0, 0, n % 2])
        yield header(signal) + (b"\x08\0\0\0" + addresses).ljust(size, b"\0")


@pytest.mark.parametrize("form", HEADERS | WITHOUT_LEVELS)
def test_a_wifi_frame_counts_without_the_header_of_the_capture(summary, form):
    link_type, header = (HEADERS | WITHOUT_LEVELS)[form]
    content = pcap_of(link_type, frames(header))
    result = summary(content)
    assert result.rows * result.mean == pytest.approx(SIZES.sum())
    assert f"{FIRST}, {SECOND}" in result.warnings[0]
    one = summary(content, where=(f"source={SECOND}", "destination=02:00:00:00:09:00"))
    assert (one.mean, one.warnings) == (pytest.approx(SIZES[3::6].mean()), [])


@pytest.mark.parametrize("form", HEADERS)
def test_a_wifi_capture_is_a_channel(summary, channel, form):
    link_type, header = HEADERS[form]
    content, signals = pcap_of(link_type, frames(header)), SIGNALS[::2]
    result = summary(content, value="signal_dbm", where=f"source={FIRST}")
    assert (result.mean, result.unit) == (pytest.approx(signals.mean()), "dbm")
    for floor in (None, -90):
        trace = channel(content, where=f"source={FIRST}", reference_dbm=floor)
        assert_allclose(10 * np.log10(trace.slot_gains[::2]), signals - (floor or NOISE))
        assert not any("read together" in warning for warning in trace.warnings)


def test_a_frame_without_a_sure_sender_belongs_to_no_station(summary):
    damaged = list(frames(lambda _: radiotap(-10, flags=0x40)))
    content = pcap_of(127, [*frames(radiotap), radiotap(-10) + ACK, *damaged])
    assert summary(content, where=f"source={FIRST}").rows == 100
    assert summary(content, where="source=unknown").rows == 201


def test_a_capture_says_what_it_lacks(summary, channel):
    assert "link type 195 cannot be read" in summary(pcap_of(195, [bytes(20)] * 200)).warnings[0]
    assert "no packet has an IP address" in summary(pcap_of(1, [b"\xee" * 60] * 200)).warnings[0]
    with pytest.raises(InputError, match="no signal levels"):
        channel(pcap_of(1, [frame()] * 200))


def test_a_packet_that_was_caught_twice(summary):
    content = pcapng_of(
        (side, 10_000 * n + 20 * side, frame(n)) for n in range(200) for side in (0, 1)
    )
    assert "200 packets seem to have been caught twice" in summary(content).warnings[0]
    result = summary(content, where="interface=1")
    assert result.mbps == pytest.approx(0.8) and "twice" not in "".join(result.warnings)


def test_linux_names_the_interface_in_each_packet(summary):
    cooked = [struct.pack("!H2xI12x", 0x800, 2 + n % 2) + frame()[14:] for n in range(200)]
    assert summary(pcap_of(276, cooked), where="interface=3").rows == 100


def test_a_comment_may_be_in_any_encoding(summary):
    comment = struct.pack("<HH4s4x", 1, 4, "café".encode("latin-1"))
    content = pcapng_of([(0, 10_000 * n, frame()) for n in range(199)])
    content += pcapng_block("<", 1, "HHI12s", 1, 0, 44, comment)
    content += pcapng_block("<", 6, "IIIII44s12s", 0, 0, 1_990_000, 44, 1000, frame(), comment)
    result = summary(content)
    assert (result.rows, result.mean) == (200, 1000)
