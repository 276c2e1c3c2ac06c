"""Timing that survives a busy machine: contenders take turns, and each keeps its best."""

import sys
import time
import tracemalloc
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar

Name = TypeVar("Name", bound=Hashable)
Work = Callable[[], Any]
# Called off the clock before every repeat, to give fresh work for the clock.
SetUp = Callable[[], Work]

# Processor time, since a busy machine interrupts long work more surely than short. On Windows that
# clock ticks too rarely.
clock = time.perf_counter if sys.platform == "win32" else time.thread_time
# In each round, short work is repeated until it reaches one of these limits.
TURN_SECONDS = 0.3
TURN_REPEATS = 10


class Row(NamedTuple):
    task: str
    implementation: str
    seconds: float
    per: str  # a solve or a slot
    detail: str
    peak_bytes: int | None = None


class Timing(NamedTuple):
    seconds: float
    result: Any


def race(contenders: Mapping[Name, SetUp], rounds: int) -> dict[Name, Timing]:
    """The least time that each contender's work took, and what it returned."""
    best: dict[Name, Timing] = {}
    for _ in range(rounds):
        for name, set_up in contenders.items():
            spent = 0.0
            for _ in range(TURN_REPEATS):
                timing = _time(set_up())
                if name not in best or timing.seconds < best[name].seconds:
                    best[name] = timing
                if (spent := spent + timing.seconds) > TURN_SECONDS:
                    break
    return best


def peak_bytes(work: Work) -> int:
    """The most memory that the work's own arrays and objects held at once."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _time(work: Work) -> Timing:
    start = clock()
    result = work()
    return Timing(clock() - start, result)
