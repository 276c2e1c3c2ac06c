"""The way in: a file or an array becomes a trace, or is refused with all of its problems."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from txsched.settings.trace import TraceOptions
from txsched.traces.formats import open_table
from txsched.traces.formats.matrices import to_frame
from txsched.traces.samples import Samples, read_samples
from txsched.traces.source import Result, Source
from txsched.traces.table import Table, typed_table
from txsched.traces.units import find_unit

TraceLike = str | PathLike[str] | ArrayLike
ARRAY_UNITS = {"channel": "linear", "traffic": "packets"}


def open_trace(trace: TraceLike, options: TraceOptions | None, kind: str) -> tuple[Source, Samples]:
    options = options or TraceOptions()
    if isinstance(trace, str | PathLike):
        source = Source(Path(trace), options, kind)
        table = open_table(source)
    else:
        options = replace(options, unit=options.unit or ARRAY_UNITS[kind])
        if options.unit == "packets" and not options.value_is:
            options = replace(options, value_is="amounts")
        source = Source(Path(f"the {kind} array"), options, kind, position_name="item")
        table = _array_as_table(source, trace)
    if (samples := source.attempt(read_samples, table)) is None:
        raise source.refusal()
    return source, samples


def read_trace(
    trace: TraceLike,
    options: TraceOptions | None,
    kind: str,
    convert: Callable[..., Result | None],
    *arguments: Any,
) -> Result:
    source, samples = open_trace(trace, options, kind)
    result = source.attempt(convert, samples, source.attempt(find_unit, samples), *arguments)
    if result is None or source.problems:
        raise source.refusal()
    return result


def _array_as_table(source: Source, trace: Any) -> Table:
    try:
        array = np.asarray(trace, dtype=complex if np.iscomplexobj(trace) else float)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim != 1 or array.size < 2:
        raise source.error("give a file's name, or one row of numbers")
    return typed_table(source, iter([to_frame(source, {"": array})]))
