"""Packet captures, in pcap and pcapng.

dpkt's readers give only the bytes that were kept, and one clock for all interfaces. A capture is
often cut to each packet's first bytes, so the records are read here, with the length on the wire.
"""

import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import pandas as pd
from dpkt import pcap, pcapng

from txsched.settings.trace import CHANNEL_UNITS
from txsched.traces.formats.headers import LINK_TYPES, Headers, read_headers
from txsched.traces.limits import check_row_count
from txsched.traces.source import Source

MAX_RECORD_BYTES = 1 << 24
NANOSECOND_MAGIC = (pcap.TCPDUMP_MAGIC_NANO, pcap.PMUDPCT_MAGIC_NANO)
COPY_WITHIN_S = 0.01
# Up to the packet itself: its interface, the two halves of its time, and its two lengths.
PACKET_BLOCKS = {pcapng.PCAPNG_BT_EPB: "8xIIIII", pcapng.PCAPNG_BT_PB: "8xH2xIIII"}


class Packet(NamedTuple):
    time_s: float
    length: int
    interface: int
    link_type: int
    data: bytes


def read_capture(source: Source, file: BinaryIO, kind: str) -> pd.DataFrame:
    packets = _pcap_packets(file) if kind == "pcap" else _pcapng_packets(source, file)
    return _columns(source, _frame(source, packets))


def _frame(source: Source, packets: Iterator[Packet]) -> pd.DataFrame:
    rows, link_types = [], set()
    try:
        for time_s, length, interface, link_type, data in packets:
            rows.append((time_s, length, interface, *read_headers(link_type, data)))
            link_types.add(link_type)
            check_row_count(source, len(rows))
    except EOFError:
        source.warn(f"the capture is cut off; its {len(rows):,} whole packets are read")
    for link_type in sorted(link_types - set(LINK_TYPES)):
        source.warn(
            f"the addresses of link type {link_type} cannot be read, so all senders are read "
            "together, and a length includes any header that the capture added"
        )
    names = ["time_s", "length", "caught_on", *Headers._fields]
    frame = pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1), columns=names)
    if link_types <= set(LINK_TYPES) and rows and not frame["source"].any():
        source.warn(
            "no packet has an IP address that can be read, so all senders are read together"
        )
    if not frame["time_s"].is_monotonic_increasing:
        source.note("order", "sorted by time, since some packets were stored out of turn")
    return frame.sort_values("time_s", kind="stable")


def _columns(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that this capture fills, and which of them holds the values."""
    frame["length"] -= frame["added"]
    frame["snr_db"] = frame["signal_dbm"] - frame["noise_dbm"]
    if frame["caught_on"].nunique() > 1:
        frame["interface"] = frame["caught_on"]
    levels = [name for name in ("signal_dbm", "noise_dbm", "snr_db") if frame[name].notna().any()]
    names = ["time_s", "length", "source", "destination", *levels]
    if frame["interface"].nunique() > 1:
        names.append("interface")
        frame["interface"] = frame["interface"].astype("Int64")
        if not {"interface", str(len(names))} & {name for name, _ in source.options.conditions}:
            _warn_of_copies(source, frame)
    table = frame[names]
    table.attrs = {"usual_value": _usual_value(source, levels), "overheard": bool(levels)}
    return table


def _usual_value(source: Source, levels: list[str]) -> str:
    unit, against_floor = source.options.unit, source.options.reference_dbm is not None
    if source.prefix != "channel" and unit not in CHANNEL_UNITS and not against_floor:
        return "length"
    if not levels and source.options.value is None:
        raise source.error(
            "it holds no signal levels in dBm, as a Wi-Fi capture in monitor mode would"
        )
    if unit == "noise-dbm":
        return "noise_dbm"
    return "snr_db" if "snr_db" in levels and unit != "dbm" and not against_floor else "signal_dbm"


def _warn_of_copies(source: Source, frame: pd.DataFrame) -> None:
    alike = frame.groupby(["source", "destination", "identity"])[["time_s", "interface"]].diff()
    copies = int(((alike["time_s"] < COPY_WITHIN_S) & (alike["interface"] != 0)).sum())
    if copies > len(frame) / 100:
        source.warn(
            f"{copies:,} packets seem to have been caught twice, on two interfaces, and count "
            f"twice; add {source.flag('where')} interface={frame['interface'].min()}"
        )


def _pcap_packets(file: BinaryIO) -> Iterator[Packet]:
    start = _take(file, pcap.FileHdr.__hdr_len__)
    magic = pcap.FileHdr(start).magic
    link = (pcap.FileHdr if start[0] == 0xA1 else pcap.LEFileHdr)(start).linktype & 0xFFFF
    record = pcap.MAGIC_TO_PKT_HDR[magic]
    ticks = 1e9 if magic in NANOSECOND_MAGIC else 1e6
    while first := file.read(1):
        head = record(first + _take(file, record.__hdr_len__ - 1))
        seconds = head.tv_sec + head.tv_usec / ticks
        yield Packet(seconds, head.len, 0, link, _take(file, head.caplen))


def _pcapng_packets(source: Source, file: BinaryIO) -> Iterator[Packet]:
    interfaces: list[tuple[int, int, int]] = []
    order = "<"
    while first := file.read(1):
        block = first + _take(file, 11)
        if block.startswith(b"\n\r\r\n"):  # a new section
            order, interfaces = ">" if block[8] == 0x1A else "<", []
        kind, size = struct.unpack_from(f"{order}II", block)
        block += _take(file, size - len(block))
        if kind == pcapng.PCAPNG_BT_IDB:
            interfaces.append(_interface(block, order))
        elif kind in PACKET_BLOCKS:
            number, high, low, kept, length = struct.unpack_from(order + PACKET_BLOCKS[kind], block)
            link, ticks, offset = interfaces[number]
            yield Packet(
                offset + (high << 32 | low) / ticks, length, number, link, block[28:][:kept]
            )
        elif kind == pcapng.PCAPNG_BT_SPB:
            raise source.error("its packets are stored without their times")


def _interface(block: bytes, order: str) -> tuple[int, int, int]:
    """The link type, the clock's ticks in a second, and its offset in seconds."""
    options, place = {}, 16
    while place + 8 <= len(block):
        code, size = struct.unpack_from(f"{order}HH", block, place)
        options[code] = block[place + 4 :][:size]
        place += 4 + size + -size % 4
    in_binary, exponent = divmod(options.get(pcapng.PCAPNG_OPT_IF_TSRESOL, b"\6")[0], 128)
    [offset] = struct.unpack(f"{order}q", options.get(pcapng.PCAPNG_OPT_IF_TSOFFSET, bytes(8)))
    [link_type] = struct.unpack_from(f"{order}H", block, 8)
    return link_type, (2 if in_binary else 10) ** exponent, offset


def _take(file: BinaryIO, size: int) -> bytes:
    if not 0 <= size <= MAX_RECORD_BYTES:
        raise ValueError(f"a record claims {size:,} bytes")
    if len(data := file.read(size)) < size:
        raise EOFError
    return data
