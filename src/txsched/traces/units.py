"""The unit of the values: as given, from the column's name, or asked for."""

import numpy as np

from txsched.settings.trace import CHANNEL_UNITS, RATE_UNITS, UNITS
from txsched.traces import names
from txsched.traces.cells import Floats
from txsched.traces.samples import Samples
from txsched.traces.source import Source

AMOUNT_UNITS = ("bytes", "bits", "packets")
# A name cannot always tell a signal from noise, and a rate of bits is in bps.
SAME_UNITS = [{"dbm", "noise-dbm"}, {"bits", "bps"}, {"kbits", "kbps"}, {"mbits", "mbps"}]


def find_unit(source: Source, samples: Samples) -> str:
    given, name = source.options.unit, samples.name
    values = samples.valid().values
    if samples.value_is == "arrivals":
        if given not in (None, "packets"):
            raise source.error(f"times alone count packets, not {given}; name the values' column")
        return "packets"
    named = names.value_unit(name)
    if given:
        if named and named != given and {named, given} not in SAME_UNITS:
            source.warn(f"the values are read as {given}, though the name {name!r} says {named}")
        unit, reason = given, "as given"
    elif named:
        unit, reason = named, f"from the name {name!r}"
    else:
        unit, reason = _from_values(name, values)
    if unit not in UNITS[source.prefix]:
        raise source.error(
            f"the header does not make the unit of the values plain (they run from "
            f"{values.min():g} to {values.max():g}); {_question(source, name, values)}"
        )
    source.note("unit", f"{unit}, {reason}")
    return unit


def _from_values(name: str, values: Floats) -> tuple[str, str]:
    said = names.words(name)
    # One negative value may be a mark for "not measured" among linear ones.
    if said & (names.SNR - {"gain"}) and len(np.unique(values[values < 0])) > 1:
        return "db", "inferred: an SNR with negative values is not linear"
    if said & names.RECEIVED and np.median(values) < -20 and "dbm" not in said:
        return "dbm", "inferred: a received power this far below 0 is in dBm"
    return "", ""


def _question(source: Source, name: str, values: Floats) -> str:
    """Lists only the units that the name and the values leave possible."""
    said, kind = names.words(name), source.prefix
    channel: tuple[str, ...] = ("db", "linear") if said & names.SNR else CHANNEL_UNITS
    if np.median(values) < 0:
        channel = tuple(unit for unit in channel if unit not in ("linear", "cqi"))
    traffic = tuple(RATE_UNITS) if said & names.RATE else AMOUNT_UNITS
    if not kind and (names.likely_values({0: name}, "channel") or np.median(values) < 0):
        kind = "channel"
    elif not kind and names.likely_values({0: name}, "traffic"):
        kind = "traffic"
    units = {"channel": channel, "traffic": traffic}.get(kind, channel + traffic)
    question = f"add {source.ask('unit', units)}"
    if kind != "channel" and not name and (np.diff(values) >= 0).all():
        question += (
            f". They never fall: if each is a packet's time, add {source.flag('value_is')} arrivals"
        )
    return question
