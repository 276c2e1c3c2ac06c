"""Reads measured channel and traffic files and turns them into one value per slot.

The modules, in the order of their work:

    formats, text               a file becomes a `table`
    columns                     picks the columns of the values and the time
    samples, rows, clock        read them as numbers and seconds
    units, meaning              say what the values are
    slots                       places them in the link's slots
    channel, traffic, summary   the result
    links, warnings             what may have been misread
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
