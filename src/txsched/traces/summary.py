"""As much as can be said about a file, even one that cannot be used yet."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from txsched.errors import InputError
from txsched.traces.channel import to_channel
from txsched.traces.options import CHANNEL_UNITS, CHOICES, TraceOptions
from txsched.traces.samples import find_unit, read_samples
from txsched.traces.source import Description, Source
from txsched.traces.traffic import to_traffic


@dataclass(frozen=True)
class TraceSummary:
    rows: int
    valid: int
    mean: float  # of the values as written, like the minimum and the maximum
    minimum: float
    maximum: float
    duration_s: float | None
    unit: str | None
    description: Description
    problems: list[str]  # what stands between this file and a simulation


def summarise(
    path: str | Path, options: TraceOptions, *, slot_ms: float, packet_bits: float, levels: int = 8
) -> TraceSummary:
    """Raises `InputError` only if the values or their order cannot be read at all."""
    source = Source(Path(path), options, "")
    samples = read_samples(source)
    values = samples.values[~np.isnan(samples.values)]
    mean = float(values.mean(dtype=np.longdouble))  # a plain sum of huge values would overflow
    low, high = float(values.min()), float(values.max())
    source.note("values", f"mean {mean:.8g}, from {low:g} to {high:g}, as written")
    duration = None if samples.seconds is None else float(samples.seconds[-1])
    source.note("duration", "unknown" if duration is None else f"{duration:.9g} s")

    unit = None
    problems = [str(samples.time_question)] if samples.time_question else []
    try:
        unit = find_unit(source, samples, CHOICES["unit"])
        if unit in CHANNEL_UNITS:
            to_channel(source, samples, unit, slot_ms, levels)
        else:
            to_traffic(source, samples, unit, slot_ms, packet_bits)
    except InputError as error:
        if error is not samples.time_question:
            problems.append(str(error))
    description = source.description + [("warning", text) for text in source.warnings]
    return TraceSummary(
        samples.rows, len(values), mean, low, high, duration, unit, description, problems
    )
