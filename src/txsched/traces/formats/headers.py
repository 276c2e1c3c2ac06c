"""What the headers of a captured packet tell: its addresses, and on Wi-Fi its signal and noise."""

import ipaddress
import math
import struct
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import dpkt

IP_BYTES = 96  # enough for the addresses
UNKNOWN_SENDER = "unknown"
# The alignment and size of each field of radiotap, by its bit. dpkt's reader ignores alignment.
RADIOTAP_FIELDS = [(8, 8), (1, 1), (1, 1), (2, 4), (2, 2), (1, 1), (1, 1), (2, 2), (2, 2), (2, 2)]
RADIOTAP_FIELDS += [(1, 1), (1, 1), (1, 1), (1, 1), (2, 2), (2, 2), (1, 1), (1, 1), (4, 8), (1, 3)]
RADIOTAP_FIELDS += [(4, 8), (2, 12), (8, 12), (2, 12), (2, 12), (2, 6), (1, 1), (2, 4)]
FLAGS, SIGNAL, NOISE, ANOTHER_ANTENNA = 1, 5, 6, 29
BAD_CHECKSUM = 0x40
# The first byte of the frames that name no sender: ACK, CTS and the control wrapper.
WITHOUT_SENDER = (0xD4, 0xC4, 0x74)


class Headers(NamedTuple):
    source: str = ""
    destination: str = ""
    signal_dbm: float = math.nan
    noise_dbm: float = math.nan
    added: int = 0  # the bytes that the capture put in front, which were never on the air
    interface: int | None = None  # if the header names it
    identity: int = 0  # the same for two copies of a packet


def read_headers(link_type: int, data: bytes) -> Headers:
    """Empty for a packet of another protocol, or one that is cut too short."""
    try:
        return LINK_TYPES[link_type](data)
    except (dpkt.Error, struct.error, LookupError, AttributeError, ValueError):
        return Headers()


def _ip(header: Any) -> Headers:
    # Not the whole header, since a router changes the time to live and the checksum.
    marks = (getattr(header, "id", 0), getattr(header.data, "sum", 0))
    return Headers(_spelt(header.src), _spelt(header.dst), identity=hash(marks))


def _ip_inside(outer: Callable[[bytes], Any], data: bytes) -> Headers:
    packet = outer(data[:IP_BYTES])
    return _ip(packet.data)._replace(interface=getattr(packet, "intindex", None))


def _bare_ip(data: bytes) -> Headers:
    return _ip((dpkt.ip.IP if data[0] >> 4 == 4 else dpkt.ip6.IP6)(data[:IP_BYTES]))


@lru_cache(maxsize=4096)
def _spelt(address: bytes) -> str:
    return str(ipaddress.ip_address(address))


def _wifi(data: bytes, added: int = 0, signal: int = 0, noise: int = 0) -> Headers:
    """The addresses are those of the two radios, since the signal is the transmitter's."""
    frame = data[added : added + 24]
    sender = UNKNOWN_SENDER
    if len(frame) >= 16 and frame[0] not in WITHOUT_SENDER:
        # The group bit of a sender's address only signals a bandwidth.
        sender = bytes([frame[10] & 0xFE, *frame[11:16]]).hex(":")
    # Drivers write 0, −127 or −128 for what they did not measure.
    signal_dbm, noise_dbm = (level if -127 < level < 0 else math.nan for level in (signal, noise))
    return Headers(sender, frame[4:10].hex(":"), signal_dbm, noise_dbm, added, None, hash(frame))


def _radiotap(data: bytes) -> Headers:
    added, end = int.from_bytes(data[2:4], "little"), 8
    while data[end - 1] & 0x80:  # the last bit of a bitmap says that another follows
        end += 4
    places = _radiotap_places(data[4:end])
    flags, signal, noise = (
        int.from_bytes(data[places.get(field, added) : added][:1], signed=True)
        for field in (FLAGS, SIGNAL, NOISE)
    )
    # The addresses of a damaged frame may be anything.
    return _wifi(data[:added] if flags & BAD_CHECKSUM else data, added, signal, noise)


@lru_cache(maxsize=256)
def _radiotap_places(bitmaps: bytes) -> dict[int, int]:
    """Where each field first is. The signal of all antennas comes before that of each."""
    places: dict[int, int] = {}
    place = 4 + len(bitmaps)
    for (present,) in struct.iter_unpack("<I", bitmaps):
        for field, (alignment, size) in enumerate(RADIOTAP_FIELDS):
            if present >> field & 1:
                place += -place % alignment
                places.setdefault(field, place)
                place += size
        if not present >> ANOTHER_ANTENNA & 1:
            break
    return places


def _ppi(data: bytes) -> Headers:
    aligned, added, link_type = struct.unpack_from("<xBHI", data)
    if link_type not in (105, 192):
        return read_headers(link_type, data[added:])._replace(added=added)
    place = 8
    while place + 4 <= added:
        kind, size = struct.unpack_from("<HH", data, place)
        if kind == 2:  # "802.11-Common"
            return _wifi(data, added, *struct.unpack_from("bb", data, place + 22))
        place += 4 + size + (-size % 4 if aligned & 1 else 0)
    return _wifi(data, added)


def _avs_or_prism(data: bytes) -> Headers:
    """Either may stand under the other's link type. Prism's levels have no fixed unit."""
    if data.startswith(b"\x80\x21\x10"):
        added, unit, signal, noise = struct.unpack_from(">4xI36xIii", data)
        return _wifi(data, added, signal, noise) if unit == 2 else _wifi(data, added)
    return _wifi(data, min(int.from_bytes(data[4:8], order) for order in ("little", "big")))


LINK_TYPES: dict[int, Callable[[bytes], Headers]] = {
    **dict.fromkeys((0, 108), partial(_ip_inside, dpkt.loopback.Loopback)),
    1: partial(_ip_inside, dpkt.ethernet.Ethernet),
    113: partial(_ip_inside, dpkt.sll.SLL),
    276: partial(_ip_inside, dpkt.sll2.SLL2),
    **dict.fromkeys((12, 14, 101, 228, 229), _bare_ip),
    105: _wifi,
    127: _radiotap,
    192: _ppi,
    **dict.fromkeys((119, 163), _avs_or_prism),
}
