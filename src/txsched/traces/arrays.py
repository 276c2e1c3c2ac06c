"""A trace that is already in memory."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from txsched.traces.options import TraceOptions
from txsched.traces.samples import Samples, read_samples
from txsched.traces.source import Source

TraceLike = str | PathLike[str] | ArrayLike
ARRAY_UNITS = {"channel": "linear", "traffic": "packets"}


def open_trace(trace: TraceLike, options: TraceOptions | None, kind: str) -> tuple[Source, Samples]:
    options = options or TraceOptions()
    if isinstance(trace, str | PathLike):
        source = Source(Path(trace), options, kind)
        return source, read_samples(source)
    options = replace(options, unit=options.unit or ARRAY_UNITS[kind])
    source = Source(Path(f"the {kind} array"), options, kind, position_name="item")
    try:
        values = np.array(trace, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or np.isnan(values).all():
        raise source.error("give a file's name, or one row of numbers")
    items = np.arange(1, len(values) + 1)
    seconds = None if options.period_ms is None else (items - 1) * (options.period_ms / 1000)
    return source, Samples(len(values), "", values, items, seconds, None)
