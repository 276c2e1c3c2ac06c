"""Ours: Markov traffic, estimated by counting the moves of its state and the arrivals in each."""

from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Slot, record

# Each state starts from this many slots of the traffic as it has been overall.
PRIOR_SLOTS = 0.5


class Phases(NamedTuple):
    moves: np.ndarray
    arrivals: np.ndarray  # a row of counts for each state
    transition: np.ndarray  # as last estimated, like the next
    laws: np.ndarray
    tally: Any


def make_phases(link: Link, memory: float | None) -> Phases | None:
    """None if the traffic has no states. Kernels are then compiled without this code."""
    if (states := link.states // link.levels) == 1:
        return None
    tally = record(
        levels=link.levels,
        retention=1 / (1 + 1 / memory) if memory else 1.0,
        largest=0,
        fresh=0,  # slots since the last estimate
    )
    moves, transition = np.zeros((2, states, states))
    arrivals, laws = np.zeros((2, states, link.buffer + 1))
    return Phases(moves, arrivals, transition, laws, tally)


@kernel
def count_phase(phases: Phases | None, slot: Slot) -> None:
    if phases is None:
        return
    tally, arrivals = phases.tally, min(slot.arrivals[0], phases.arrivals.shape[1] - 1)
    phases.moves[slot.state // tally.levels, slot.next_state // tally.levels] += 1
    phases.arrivals[slot.state // tally.levels, arrivals] += 1
    tally.largest, tally.fresh = max(tally.largest, arrivals), tally.fresh + 1


@kernel
def estimate_phases(phases: Phases | None) -> None:
    """It must have counted a slot."""
    if phases is None:
        return
    tally = phases.tally
    kept, tally.fresh = tally.retention ** float(tally.fresh), 0
    _frequencies(phases.moves, phases.transition, len(phases.moves), kept)
    _frequencies(phases.arrivals, phases.laws, tally.largest + 1, kept)


@kernel
def _frequencies(counts: np.ndarray, chances: np.ndarray, columns: int, kept: float) -> None:
    """Afterwards only the part `kept` of the counts is remembered."""
    slots = 0.0
    for column in range(columns):
        overall = 0.0
        for row in range(len(counts)):
            overall += counts[row, column]
        slots += overall
        for row in range(len(counts)):
            chances[row, column] = overall
    for row in range(len(counts)):
        seen = PRIOR_SLOTS
        for column in range(columns):
            seen += counts[row, column]
        for column in range(columns):
            prior = PRIOR_SLOTS * chances[row, column] / slots
            chances[row, column] = (counts[row, column] + prior) / seen
            counts[row, column] *= max(kept, 1e-9)
