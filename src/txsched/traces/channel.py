"""A measured channel as one level per slot."""

from dataclasses import dataclass

import numpy as np

from txsched.settings.trace import TraceOptions, require_positive
from txsched.traces import warnings
from txsched.traces.cells import Floats, Integers
from txsched.traces.levels import quantise
from txsched.traces.reading import TraceLike, read_trace
from txsched.traces.samples import Samples, check_range
from txsched.traces.slots import check_sample_count, count_slots, place
from txsched.traces.source import Description, Source

PLAUSIBLE_DB = (-120, 120)
PLAUSIBLE = {
    "db": (*PLAUSIBLE_DB, "dB"),
    "linear": (1e-12, 1e12, "(linear)"),
    "dbm": (-200, 60, "dBm"),
    "noise-dbm": (-200, 60, "dBm"),
    "cqi": (0, 15, "(CQI)"),
}
SUSPICIOUS_MEDIAN_DB = -40
REFERENCES = {"dbm": "the noise floor", "noise-dbm": "the received signal"}
# Bits a symbol of CQI 1 to 15 (3GPP TS 36.213, Table 7.2.3-1). CQI 0, "out of range", has no
# entry there, and gets half of CQI 1's.
CQI_BITS = [0.0762, 0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766]
CQI_BITS += [1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547]


@dataclass(frozen=True)
class ChannelTrace:
    states: Integers  # the level of each slot
    gains: Floats  # the linear SNR of each level, ascending
    edges: Floats  # the linear thresholds between levels
    slot_gains: Floats  # the linear SNR of each slot, before it is rounded to a level
    description: Description
    warnings: list[str]
    achieved: bool  # whether it holds rates that a real code reached, which need no `gap_db`


def read_channel(
    trace: TraceLike, options: TraceOptions | None = None, *, slot_ms: float, levels: int = 8
) -> ChannelTrace:
    """Reads a file of SNR or power samples, or an array of linear gains, one a slot."""
    require_positive("the slot length", slot_ms)
    return read_trace(trace, options, "channel", to_channel, slot_ms, levels)


def to_channel(
    source: Source, samples: Samples, unit: str | None, slot_ms: float, levels: int
) -> ChannelTrace | None:
    """None if a problem is in the way. It is then among `source.problems`."""
    if levels < 2:
        raise source.error(f"a channel needs at least 2 levels, not {levels}")
    if source.options.value_is:
        source.complain(f"{source.flag('value_is')} is for traffic, and this is a channel")
    samples = samples.valid()
    gains = source.attempt(_linear_snr, samples, unit) if unit else None
    check_sample_count(source, len(samples.values))
    if (timeline := place(source, samples, slot_ms, cut_holes=True)) is None:
        return None
    count = count_slots(source, timeline, slot_ms)
    if gains is None:
        return None
    warnings.about_fading(source, samples, gains, timeline, slot_ms)
    slot_gains = _slot_gains(source, gains, timeline.slots, count)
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
    said = source.description, source.warnings
    return ChannelTrace(states, gains, edges, slot_gains, *said, achieved=unit == "cqi")


def _slot_gains(source: Source, gains: Floats, slots: Integers, count: int) -> Floats:
    """The harmonic mean of each slot's samples, or the latest sample if it has none."""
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


def _linear_snr(source: Source, samples: Samples, unit: str) -> Floats | None:
    values, reference = samples.values, source.options.reference_dbm
    low, high, spelt = PLAUSIBLE[unit]
    fault = f"{spelt} is an implausible level, outside {low:g} to {high:g}"
    plausible = check_range(source, samples, low, high, fault)
    warnings.about_channel(source, samples, unit, reported=(values < low) | (values > high))
    if unit not in REFERENCES and reference is not None:
        raise source.error(f"{source.flag('reference_dbm')} is for powers in dBm, not for {unit}")
    if unit in REFERENCES and reference is None:
        raise source.error(
            f"a power in dBm gives an SNR only against {REFERENCES[unit]}; "
            f"add {source.flag('reference_dbm')} with that level in dBm"
        )
    if not plausible:
        return None
    if unit == "linear":
        return values
    if unit == "cqi":
        source.note("CQI", "each is the SNR 2^b − 1, for its b bits a symbol in LTE's 64-QAM table")
        return 2 ** np.interp(values, range(len(CQI_BITS)), CQI_BITS) - 1
    decibels = values if reference is None else _snr_db(source, values, unit, reference)
    if (median := np.median(decibels)) < SUSPICIOUS_MEDIAN_DB:
        source.warn(
            f"the median SNR is only {median:g} dB, which looks like a power in dBm; "
            f"check {source.flag('unit')} and {source.flag('reference_dbm')}",
        )
    return 10 ** (decibels / 10)


def _snr_db(source: Source, powers: Floats, unit: str, reference: float) -> Floats:
    decibels = powers - reference if unit == "dbm" else reference - powers
    if not PLAUSIBLE_DB[0] <= decibels.min() <= decibels.max() <= PLAUSIBLE_DB[1]:
        raise source.error(
            f"{source.flag('reference_dbm')} {reference:g} gives an implausible SNR of "
            f"{decibels.min():g} to {decibels.max():g} dB; it should be {REFERENCES[unit]}"
        )
    source.note("reference", f"{REFERENCES[unit]} is {reference:g} dBm")
    return decibels
