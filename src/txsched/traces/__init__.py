"""Reads measured channel and traffic files and turns them into one value per slot.

A file becomes a `table` through `formats`, and `text` if it is text. `columns` picks from that,
`samples` reads numbers and times, `units` and `meaning` say what they are, and `slots` places them.
The result is a `channel`, `traffic` or a `summary`, with the warnings of `links` and `warnings`.
"""

from txsched.settings.trace import TraceOptions
from txsched.traces.channel import ChannelTrace, read_channel
from txsched.traces.reading import TraceLike
from txsched.traces.summary import summarise
from txsched.traces.traffic import TrafficTrace, read_traffic

__all__ = [
    "ChannelTrace",
    "TraceLike",
    "TraceOptions",
    "TrafficTrace",
    "read_channel",
    "read_traffic",
    "summarise",
]
