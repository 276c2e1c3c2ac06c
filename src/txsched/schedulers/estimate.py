"""Ours: the dynamics, estimated by counting channel moves and arrivals."""

from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.schedulers.interface import Slot, record

# Each state's row starts from this many moves, spread as the channel has been overall.
PRIOR_MOVES = 0.3


class Counts(NamedTuple):
    moves: np.ndarray
    visits: np.ndarray
    arrivals: np.ndarray
    # To forget, each slot is given more `weight` than the last, which spares scaling the past.
    tally: Any


def make_counts(
    link: Link, memory: float | None, states: int | None = None, prior: float = PRIOR_MOVES
) -> Counts:
    """For the link's states, unless the caller has `states` of its own."""
    states = states or link.states
    growth = 1 + 1 / memory if memory else 1.0
    return Counts(
        np.zeros((states, states)),
        np.zeros(states),
        np.zeros(link.buffer + 1),
        record(weight=1.0, growth=growth, prior=prior, largest=0),
    )


@kernel
def count(counts: Counts, slot: Slot) -> None:
    count_slot(counts, slot.state, slot.arrivals[0], slot.next_state)


@kernel
def count_slot(counts: Counts, state: int, arrivals: int, next_state: int) -> None:
    tally, arrivals = counts.tally, min(arrivals, len(counts.arrivals) - 1)
    tally.weight *= tally.growth
    tally.largest = max(tally.largest, arrivals)
    counts.moves[state, next_state] += tally.weight
    counts.visits[next_state] += tally.weight
    counts.arrivals[arrivals] += tally.weight
    if tally.weight > 1e100:
        scale(counts.arrivals, 1 / tally.weight)
        scale(counts.visits, 1 / tally.weight)
        for row in counts.moves:
            scale(row, 1 / tally.weight)
        tally.weight = 1.0


@kernel
def estimate(counts: Counts, dynamics: Dynamics) -> None:
    """Write the current estimate into `dynamics`."""
    slots = _total(counts.visits)
    for a in range(counts.tally.largest + 1):
        dynamics.arrivals[a] = counts.arrivals[a] / slots
    prior = counts.tally.prior * counts.tally.weight
    for to in range(len(counts.moves)):
        overall = counts.visits[to] / slots
        for start in range(len(counts.moves)):
            dynamics.transition[start, to] = counts.moves[start, to] + prior * overall
    for row in dynamics.transition:
        scale(row, 1 / _total(row))


@kernel
def mean_load(counts: Counts) -> float:
    packets = 0.0
    for a in range(counts.tally.largest + 1):
        packets += a * counts.arrivals[a]
    return packets / _total(counts.visits)


@kernel
def _total(row: np.ndarray) -> float:
    total = 0.0
    for i in range(len(row)):
        total += row[i]
    return total


@kernel
def scale(row: np.ndarray, factor: float) -> None:
    for i in range(len(row)):
        row[i] *= factor
