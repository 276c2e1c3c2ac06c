"""Packet captures, through dpkt.

Its readers give only the bytes that were kept, and one clock for all interfaces. A capture is often
cut to each packet's first bytes, so its header classes are used, which have the length on the wire.
"""

import ipaddress
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

import dpkt
import pandas as pd
from dpkt import pcap, pcapng

from txsched.traces.limits import check_row_count
from txsched.traces.source import Source

MAX_RECORD_BYTES = 1 << 24
NANOSECOND_MAGIC = (pcap.TCPDUMP_MAGIC_NANO, pcap.PMUDPCT_MAGIC_NANO)
HEADER_BYTES = 96  # enough for the addresses
# By link type, what finds the IP header.
NETWORK_LAYER: dict[int, Callable[[bytes], Any]] = {
    0: lambda data: dpkt.loopback.Loopback(data).data,
    1: lambda data: dpkt.ethernet.Ethernet(data).data,
    101: lambda data: (dpkt.ip.IP if data[0] >> 4 == 4 else dpkt.ip6.IP6)(data),
    113: lambda data: dpkt.sll.SLL(data).data,
    228: dpkt.ip.IP,
    229: dpkt.ip6.IP6,
    276: lambda data: dpkt.sll2.SLL2(data).data,
}


class Packet(NamedTuple):
    time_s: float
    length: int
    source: str
    destination: str


def read_pcap(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    yield _frame(source, _pcap_packets(file))


def read_pcapng(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    yield _frame(source, _pcapng_packets(source, file))


def _frame(source: Source, stream: Iterator[Packet]) -> pd.DataFrame:
    packets: list[Packet] = []
    try:
        for packet in stream:
            packets.append(packet)
            check_row_count(source, len(packets))
    except EOFError:
        source.warn(f"the capture is cut off; its {len(packets):,} whole packets are read")
    frame = pd.DataFrame(packets, index=pd.RangeIndex(1, len(packets) + 1), columns=Packet._fields)
    if not frame["time_s"].is_monotonic_increasing:
        source.note("order", "sorted by time, since some packets were stored out of turn")
    return frame.sort_values("time_s", kind="stable")


def _pcap_packets(file: BinaryIO) -> Iterator[Packet]:
    start = _take(file, pcap.FileHdr.__hdr_len__)
    magic = pcap.FileHdr(start).magic
    link = (pcap.FileHdr if start[0] == 0xA1 else pcap.LEFileHdr)(start).linktype & 0xFFFF
    record = pcap.MAGIC_TO_PKT_HDR[magic]
    ticks = 1e9 if magic in NANOSECOND_MAGIC else 1e6
    while first := file.read(1):
        head = record(first + _take(file, record.__hdr_len__ - 1))
        seconds = head.tv_sec + head.tv_usec / ticks
        yield Packet(seconds, head.len, *_addresses(link, _take(file, head.caplen)))


def _pcapng_packets(source: Source, file: BinaryIO) -> Iterator[Packet]:
    interfaces: list[tuple[int, int, int]] = []
    order: Any = "little"
    while first := file.read(1):
        block = first + _take(file, 11)
        if block.startswith(b"\n\r\r\n"):  # a new section
            order, interfaces = "big" if block[8] == 0x1A else "little", []
        kind = int.from_bytes(block[:4], order)
        block += _take(file, int.from_bytes(block[4:8], order) - len(block))
        suffix = "LE" if order == "little" else ""
        if kind == pcapng.PCAPNG_BT_IDB:
            described = getattr(pcapng, f"InterfaceDescriptionBlock{suffix}")(block)
            interfaces.append(_interface(described, order))
        elif kind in (pcapng.PCAPNG_BT_EPB, pcapng.PCAPNG_BT_PB):
            enhanced = "Enhanced" if kind == pcapng.PCAPNG_BT_EPB else ""
            packet = getattr(pcapng, f"{enhanced}PacketBlock{suffix}")(block)
            link, ticks, offset = interfaces[packet.iface_id]
            seconds = offset + (packet.ts_high << 32 | packet.ts_low) / ticks
            yield Packet(seconds, packet.pkt_len, *_addresses(link, packet.pkt_data))
        elif kind == pcapng.PCAPNG_BT_SPB:
            raise source.error("its packets are stored without their times")


def _interface(block: Any, order: Any) -> tuple[int, int, int]:
    """The link type, the clock's ticks in a second, and its offset in seconds."""
    options = {option.code: option.data for option in block.opts}
    in_binary, exponent = divmod(options.get(pcapng.PCAPNG_OPT_IF_TSRESOL, b"\6")[0], 128)
    offset = int.from_bytes(options.get(pcapng.PCAPNG_OPT_IF_TSOFFSET, b""), order, signed=True)
    return block.linktype, (2 if in_binary else 10) ** exponent, offset


def _take(file: BinaryIO, size: int) -> bytes:
    if not 0 <= size <= MAX_RECORD_BYTES:
        raise ValueError(f"a record claims {size:,} bytes")
    if len(data := file.read(size)) < size:
        raise EOFError
    return data


def _addresses(link: int, data: bytes) -> tuple[str, str]:
    """The IP addresses, or none for a packet of another protocol or one cut too short."""
    try:
        header = NETWORK_LAYER[link](data[:HEADER_BYTES])
        return _spelt(header.src), _spelt(header.dst)
    except (dpkt.Error, LookupError, AttributeError, ValueError):
        return "", ""


@lru_cache(maxsize=4096)
def _spelt(address: bytes) -> str:
    return str(ipaddress.ip_address(address))
