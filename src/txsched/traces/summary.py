"""As much as can be said about a file, even one that cannot be used yet."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from txsched.settings.trace import CHANNEL_UNITS, TraceOptions, require_positive
from txsched.traces.channel import to_channel
from txsched.traces.reading import open_trace
from txsched.traces.source import Description
from txsched.traces.traffic import to_traffic
from txsched.traces.units import find_unit


@dataclass(frozen=True)
class TraceSummary:
    rows: int
    valid: int
    mean: float  # of the values as written, like the minimum and the maximum
    minimum: float
    maximum: float
    duration_s: float | None
    unit: str | None
    mbps: float | None  # the mean load of traffic, as it is raced
    description: Description
    warnings: list[str]  # also the last lines of the description
    problems: list[str]  # what stands between this file and a simulation


def summarise(
    path: str | Path, options: TraceOptions, *, slot_ms: float, packet_bits: float, levels: int = 8
) -> TraceSummary:
    """Raises `InputError` only if the values or their order cannot be read at all."""
    require_positive("the slot length", slot_ms)
    require_positive("the packet size", packet_bits)
    source, samples = open_trace(path, options, "")
    values = samples.valid().values
    mean = float(values.mean(dtype=np.longdouble))  # a plain sum of huge values would overflow
    low, high = float(values.min()), float(values.max())
    source.note("values", f"mean {mean:.8g}, from {low:g} to {high:g}, as written")
    duration = None if samples.seconds is None else samples.seconds[-1] + (samples.last_step or 0)
    source.note("duration", "unknown" if duration is None else f"{duration:.9g} s")

    unit, traffic = source.attempt(find_unit, samples), None
    if unit in CHANNEL_UNITS:
        source.attempt(to_channel, samples, unit, slot_ms, levels)
    else:
        traffic = source.attempt(to_traffic, samples, unit, slot_ms, packet_bits)
    if source.damaged:
        raise source.refusal()
    return TraceSummary(
        samples.rows,
        len(values),
        mean,
        low,
        high,
        None if duration is None else round(float(duration), 9),
        unit,
        traffic.mbps if traffic else None,
        source.description + [("warning", text) for text in source.warnings],
        source.warnings,
        source.problems,
    )
