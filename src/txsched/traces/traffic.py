"""Measured traffic as whole packets per slot."""

from dataclasses import dataclass

import numpy as np

from txsched.settings.trace import BITS_PER_UNIT, TraceOptions, require_positive
from txsched.traces import names, warnings
from txsched.traces.cells import Floats, Integers
from txsched.traces.meaning import find_meaning, increments
from txsched.traces.reading import TraceLike, read_trace
from txsched.traces.samples import Samples, check_range
from txsched.traces.slots import Timeline, check_sample_count, count_slots, place
from txsched.traces.source import Description, Source

MAX_BITS = 2.0**53  # up to here a float counts every bit


@dataclass(frozen=True)
class TrafficTrace:
    arrivals: Integers  # whole packets in each slot
    mbps: float  # the mean load
    padding: float  # the share of the packets' bits that carry no data
    description: Description
    warnings: list[str]


def read_traffic(
    trace: TraceLike,
    options: TraceOptions | None = None,
    *,
    slot_ms: float,
    packet_bits: float,
    filling: int | None = None,
) -> TrafficTrace:
    """Reads a file of traffic, or an array of the packets that arrive in each slot.

    With `filling`, a packet of a steady flow arrives with its first bit, and takes in the data of
    that many slots at most. Otherwise it arrives with its last.
    """
    require_positive("the slot length", slot_ms)
    require_positive("the packet size", packet_bits)
    return read_trace(trace, options, "traffic", to_traffic, slot_ms, packet_bits, filling)


def to_traffic(
    source: Source,
    samples: Samples,
    unit: str | None,
    slot_ms: float,
    packet_bits: float,
    filling: int | None = None,
) -> TrafficTrace | None:
    """None if a problem is in the way. It is then among `source.problems`."""
    if unit is None:
        if timeline := place(source, samples, slot_ms, cut_holes=False, events=True):
            count_slots(source, timeline, slot_ms)
        return None
    meaning = source.attempt(find_meaning, samples, unit)
    unit_bits = BITS_PER_UNIT.get(unit, samples.packet_bits or packet_bits)
    most = MAX_BITS / unit_bits
    # A signed counter wraps to its most negative value.
    least = -(2.0**31) if meaning == "totals" and np.nanmax(samples.values) > 2.0**30 else 0
    faults = {"a negative": (least, np.inf), "an implausible": (-np.inf, most)}
    plausible = [
        check_range(source, samples, *limits, f"{unit} is {fault} amount of traffic")
        for fault, limits in faults.items()
    ]
    if meaning == "totals":
        samples = samples.valid()
    events = meaning in ("amounts", "arrivals")
    if (timeline := place(source, samples, slot_ms, cut_holes=False, events=events)) is None:
        return None
    if meaning is None or not all(plausible):
        count_slots(source, timeline, slot_ms)
        return None

    amounts = np.nan_to_num(samples.values)
    if meaning == "totals":
        amounts, timeline = _steps_of_total(source, amounts, timeline)
    warnings.about_traffic(source, samples, unit, meaning)
    if meaning == "rates":
        period_ms = 1000 * (names.rate_period(samples.name) or 1)
        amounts = amounts * (timeline.ends - timeline.starts) * (slot_ms / period_ms)
    count = count_slots(source, timeline, slot_ms)
    if events:
        check_sample_count(source, len(amounts))
        so_far = np.cumsum(np.bincount(timeline.slots, amounts * unit_bits, count), dtype=float)
    else:
        so_far = _spread(amounts * unit_bits, timeline, count)
    if unit == "packets":
        filling = None
    elif events:  # data with a stamp of its own must not wait for later data to fill its packet
        filling = 1
    return _in_packets(source, so_far, slot_ms, packet_bits, filling)


def _steps_of_total(source: Source, totals: Floats, readings: Timeline) -> tuple[Floats, Timeline]:
    """Each step came before its reading. So did the first value, if it is no more than a step."""
    if len(totals) < 2:
        raise source.error("a running total needs at least two readings")
    steps, edges = increments(source, totals), readings.starts
    if 0 < totals[0] <= steps.max():
        steps, edges = np.append(totals[0], steps), np.append(0, edges + edges[1])
    return steps, Timeline(edges[:-1], edges[1:])


def _spread(bits: Floats, timeline: Timeline, count: int) -> Floats:
    """The bits up to the end of each slot, when each amount comes evenly over its interval."""
    so_far = np.cumsum(bits)
    times = np.column_stack(timeline).ravel()
    levels = np.column_stack([so_far - bits, so_far]).ravel()
    return np.append(np.interp(np.arange(1, count), times, levels), so_far[-1])


def _in_packets(
    source: Source, bits_so_far: Floats, slot_ms: float, packet_bits: float, filling: int | None
) -> TrafficTrace:
    total, count = float(bits_so_far[-1]), len(bits_so_far)
    if not packet_bits <= total <= MAX_BITS * min(packet_bits, 1):
        raise source.error(
            f"the traffic comes to {total:g} bits, which is "
            f"{'less than one packet' if total < packet_bits else 'implausible'}; "
            f"check {source.flag('value')} and {source.flag('unit')}"
        )
    if filling:  # each stretch of so many slots begins a new packet
        slots = np.arange(count)
        before = np.append(0, bits_so_far)[slots - slots % filling]
        begun = np.ceil((bits_so_far - before) / packet_bits - 1e-6).astype(np.int64)
        arrivals = np.where(slots % filling, np.diff(begun, prepend=0).clip(0), begun)
    else:  # rounding the running total carries each slot's remainder into the next
        packets_so_far = np.maximum.accumulate(np.floor(bits_so_far / packet_bits + 1e-9))
        arrivals = np.diff(packets_so_far, prepend=0).astype(np.int64)
    packets = int(arrivals.sum())
    padding = 1 - total / max(packets * packet_bits, total)
    rest = f"{max(total - packets * packet_bits, 0):,.0f} bits remain at the end"
    if filling:
        last = "each slot's last" if filling == 1 else f"the last in every {filling:,} slots"
        rest = f"{last} is padded, which makes {padding:.1%} of all bits"
    source.note("traffic", f"{total / 8:,.0f} bytes in all")
    source.note(
        "packets",
        f"{packets:,} of {packet_bits:g} bits, at most {arrivals.max():,} in a slot; {rest}",
    )
    mbps = total / (count * slot_ms * 1000)
    source.note("mean load", f"{packets / count:.4g} packets a slot ({mbps:.5g} Mbit/s)")
    return TrafficTrace(arrivals, mbps, padding, source.description, source.warnings)
