"""Measured traffic as whole packets per slot."""

from dataclasses import dataclass

import numpy as np

from txsched.traces.arrays import TraceLike, open_trace
from txsched.traces.cells import Integers
from txsched.traces.options import TRAFFIC_UNITS, TraceOptions
from txsched.traces.samples import Samples, find_unit
from txsched.traces.slots import assign_slots, sample_times
from txsched.traces.source import Description, Source

MAX_BITS = 2.0**53  # up to here a float counts every bit


@dataclass(frozen=True)
class TrafficTrace:
    arrivals: Integers  # whole packets in each slot
    description: Description
    warnings: list[str]


def read_traffic(
    trace: TraceLike, options: TraceOptions | None = None, *, slot_ms: float, packet_bits: float
) -> TrafficTrace:
    """Reads a file of traffic, or an array of the packets that arrive in each slot."""
    source, samples = open_trace(trace, options, "traffic")
    unit = find_unit(source, samples, TRAFFIC_UNITS)
    return to_traffic(source, samples, unit, slot_ms, packet_bits)


def to_traffic(
    source: Source, samples: Samples, unit: str, slot_ms: float, packet_bits: float
) -> TrafficTrace:
    source.require_positive("the packet size", packet_bits)
    bits_per_unit = {"bytes": 8, "bits": 1, "packets": packet_bits}[unit]
    amounts = np.nan_to_num(samples.values)
    if (wrong := (amounts < 0) | (amounts > MAX_BITS / bits_per_unit)).any():
        amount = amounts[wrong.argmax()]
        raise source.error(
            f"{amount:.12g} {unit} is {'a negative' if amount < 0 else 'an implausible'} amount "
            f"of traffic; add {source.flag('missing')}={amount:.12g} if it stands for a "
            "missing value",
            int(samples.lines[wrong.argmax()]),
        )
    seconds = sample_times(source, samples, slot_ms)
    slots, count = assign_slots(source, seconds, samples.lines, slot_ms, cut_holes=False)

    bits_so_far = np.cumsum(np.bincount(slots, amounts * bits_per_unit, count))
    total = float(bits_so_far[-1])
    if not packet_bits <= total <= MAX_BITS:
        raise source.error(
            f"the traffic comes to {total:g} bits, which is "
            f"{'less than one packet' if total < packet_bits else 'implausible'}; "
            f"check {source.flag('value')} and {source.flag('unit')}"
        )
    # Rounding the running total carries each slot's remainder into the next.
    arrivals = np.diff(np.floor(bits_so_far / packet_bits + 1e-9), prepend=0).astype(np.int64)
    packets = int(arrivals.sum())
    source.note(
        "packets",
        f"{packets:,} of {packet_bits:g} bits, at most {arrivals.max():,} in a slot; "
        f"{max(total - packets * packet_bits, 0):,.0f} bits remain at the end",
    )
    mbps = total / (count * slot_ms * 1000)
    source.note("mean load", f"{packets / count:.4g} packets a slot ({mbps:.4g} Mbit/s)")
    return TrafficTrace(arrivals, source.description, source.warnings)
