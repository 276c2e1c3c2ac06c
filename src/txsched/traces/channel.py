"""A measured channel as one level per slot."""

from dataclasses import dataclass

import numpy as np

from txsched.traces.arrays import TraceLike, open_trace
from txsched.traces.cells import Floats, Integers
from txsched.traces.levels import quantise
from txsched.traces.options import CHANNEL_UNITS, TraceOptions
from txsched.traces.samples import Samples, find_unit
from txsched.traces.slots import assign_slots, sample_times
from txsched.traces.source import Description, Source

PLAUSIBLE_DB = (-120, 120)
PLAUSIBLE_DBM = (-200, 60)
SUSPICIOUS_MEDIAN_DB = -40
REFERENCES = {"dbm": "the noise floor", "noise-dbm": "the received signal"}


@dataclass(frozen=True)
class ChannelTrace:
    states: Integers  # the level of each slot
    gains: Floats  # the linear SNR of each level, ascending
    edges: Floats  # the linear thresholds between levels
    slot_gains: Floats  # the linear SNR of each slot, before it is rounded to a level
    description: Description
    warnings: list[str]


def read_channel(
    trace: TraceLike, options: TraceOptions | None = None, *, slot_ms: float, levels: int = 8
) -> ChannelTrace:
    """Reads a file of SNR or power samples, or an array of linear gains, one a slot."""
    source, samples = open_trace(trace, options, "channel")
    return to_channel(source, samples, find_unit(source, samples, CHANNEL_UNITS), slot_ms, levels)


def to_channel(
    source: Source, samples: Samples, unit: str, slot_ms: float, levels: int
) -> ChannelTrace:
    if levels < 2:
        raise source.error(f"a channel needs at least 2 levels, not {levels}")
    slot_gains = _slot_gains(source, samples, unit, slot_ms)
    states, gains, edges = quantise(slot_gains, levels)
    if len(gains) == 1:
        raise source.error(
            f"the channel is constant, at {10 * np.log10(gains[0]):.4g} dB in every slot, so "
            f"there is no better moment to wait for; check {source.flag('value')}"
        )
    shares = np.bincount(states) / len(states)
    listed = (f"{10 * np.log10(g):.1f} dB ({s:.1%})" for g, s in zip(gains, shares, strict=True))
    source.note("levels", f"{len(gains)}: {', '.join(listed)}")
    source.note("changes", f"{np.count_nonzero(np.diff(states)):,} from one level to another")
    return ChannelTrace(states, gains, edges, slot_gains, source.description, source.warnings)


def _slot_gains(source: Source, samples: Samples, unit: str, slot_ms: float) -> Floats:
    """The harmonic mean of each slot's samples, or the latest sample if it has none."""
    valid = ~np.isnan(samples.values)
    lines = samples.lines[valid]
    gains = _linear_snr(source, samples.values[valid], lines, unit)
    seconds = sample_times(source, samples, slot_ms)[valid]
    slots, count = assign_slots(source, seconds, lines, slot_ms, cut_holes=True)

    sizes = np.bincount(slots, minlength=count)
    slot_gains = gains[np.cumsum(sizes) - 1]
    shared = sizes > 1
    slot_gains[shared] = sizes[shared] / np.bincount(slots, 1 / gains, count)[shared]
    source.note(
        "resampling",
        f"{np.count_nonzero(sizes == 0):,} slots hold the sample before them, "
        f"{np.count_nonzero(shared):,} take the harmonic mean of several",
    )
    return slot_gains


def _linear_snr(source: Source, values: Floats, lines: Integers, unit: str) -> Floats:
    low_db, high_db = PLAUSIBLE_DB
    reference = source.options.reference_dbm
    if unit not in REFERENCES and reference is not None:
        raise source.error(f"{source.flag('reference_dbm')} is for powers in dBm, not for {unit}")
    if unit == "linear":
        _check_range(source, values, lines, 10 ** (low_db / 10), 10 ** (high_db / 10), "(linear)")
        return values
    if unit == "db":
        _check_range(source, values, lines, low_db, high_db, "dB")
        _warn_of_zeros(source, values)
        decibels = values
    else:
        _check_range(source, values, lines, *PLAUSIBLE_DBM, "dBm")
        _warn_of_zeros(source, values)
        if reference is None:
            raise source.error(
                f"a power in dBm gives an SNR only against {REFERENCES[unit]}; "
                f"add {source.flag('reference_dbm')} with that level in dBm"
            )
        decibels = values - reference if unit == "dbm" else reference - values
        if not low_db <= decibels.min() <= decibels.max() <= high_db:
            raise source.error(
                f"{source.flag('reference_dbm')} {reference:g} gives an implausible SNR of "
                f"{decibels.min():g} to {decibels.max():g} dB; it should be {REFERENCES[unit]}"
            )
        source.note("reference", f"{REFERENCES[unit]} is {reference:g} dBm")
    if (median := np.median(decibels)) < SUSPICIOUS_MEDIAN_DB:
        source.warn(
            f"the median SNR is only {median:g} dB; "
            f"check {source.flag('unit')} and {source.flag('reference_dbm')}",
        )
    return 10 ** (decibels / 10)


def _warn_of_zeros(source: Source, decibels: Floats) -> None:
    """Loggers write 0 for "not measured", which shows as more zeros than values near zero."""
    zeros = np.count_nonzero(decibels == 0)
    near = np.count_nonzero(np.abs(decibels) <= 3) - zeros
    if zeros > 3 * near and zeros > len(decibels) / 100:
        source.warn(
            f"{zeros:,} of the values are exactly 0; if that means 'not measured', "
            f"add {source.flag('missing')} 0",
        )


def _check_range(
    source: Source, values: Floats, lines: Integers, low: float, high: float, unit: str
) -> None:
    if (outside := (values < low) | (values > high)).any():
        first = outside.argmax()
        raise source.error(
            f"{values[first]:.12g} {unit} is an implausible level, outside {low:g} to {high:g}; "
            f"check {source.flag('unit')}, or add {source.flag('missing')}={values[first]:.12g} "
            "if it stands for a missing value",
            int(lines[first]),
        )
