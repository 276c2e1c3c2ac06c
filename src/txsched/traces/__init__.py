"""Reads measured channel and traffic files and turns them into one value per slot.

A file passes through `text` (encoding), `layout` (separator and header), `columns`, `samples`
(numbers and times) and `slots`, and ends in `channel`, `traffic` or `summary`.
"""

from txsched.traces.arrays import TraceLike
from txsched.traces.channel import ChannelTrace, read_channel
from txsched.traces.limits import MAX_ROWS, MAX_SLOTS, MIN_SLOTS
from txsched.traces.options import TraceOptions
from txsched.traces.summary import TraceSummary, summarise
from txsched.traces.traffic import TrafficTrace, read_traffic

__all__ = [
    "MAX_ROWS",
    "MAX_SLOTS",
    "MIN_SLOTS",
    "ChannelTrace",
    "TraceLike",
    "TraceOptions",
    "TraceSummary",
    "TrafficTrace",
    "read_channel",
    "read_traffic",
    "summarise",
]
