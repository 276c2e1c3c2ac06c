"""The memory and time that a job asks a cluster for, from its settings and with room to spare."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from txsched.settings.scenario import Scenario
from txsched.study.jobs.designs import Block

START_MB, START_MINUTES = 600, 5  # Python, its libraries and the compiler
BYTES_A_SLOT = 200  # a path, its history and the temporaries that make them
BYTES_A_ROW = 2000
BYTES_A_STATE = 1500  # for each backlog and channel state: a table for each point of a curve
# Several times the slowest method's time for one slot, on the paper's link.
SECONDS_A_SLOT = 5e-6
PAPER_STATES, PAPER_LOAD = 8 * 500, 3
# A pilot tries about twice as many points as it keeps, and a race has about this many curves.
PILOT_TRIES, RACED_CURVES, RACED_POINTS = 2, 12, 40


class Needs(NamedTuple):
    megabytes: float
    minutes: float


def resources(needs: Callable[[Any], Needs]) -> dict[str, Callable[..., int]]:
    """A rule's resources. Each retry doubles them."""
    return {
        "mem_mb": lambda wildcards, attempt: math.ceil(needs(wildcards)[0]) << attempt - 1,
        "runtime": lambda wildcards, attempt: math.ceil(needs(wildcards)[1]) << attempt - 1,
    }


def of_runs(scenario: Scenario, slots: int, runs: int, paths_held: int = 1) -> Needs:
    states = scenario.link.buffer * len(scenario.channel.gains)
    size = max(states / PAPER_STATES, 1) * max(scenario.load_per_slot / PAPER_LOAD, 1)
    held = BYTES_A_SLOT * slots * paths_held + BYTES_A_STATE * states + BYTES_A_ROW * runs
    return Needs(START_MB + held / 1e6, START_MINUTES + SECONDS_A_SLOT * slots * runs * size / 60)


def of_block(block: Block) -> Needs:
    each = [
        of_runs(c.scenario, c.slots, c.points * (stop - start + PILOT_TRIES * c.pilots), c.pilots)
        for c, (start, stop) in zip(block.curves, block.seeds, strict=True)
    ]
    minutes = START_MINUTES + sum(one.minutes - START_MINUTES for one in each)
    return Needs(max(one.megabytes for one in each), minutes)


def of_race(scenario: Scenario, slots: int, seeds: int) -> Needs:
    return of_runs(scenario, slots, RACED_CURVES * RACED_POINTS * seeds, seeds)
