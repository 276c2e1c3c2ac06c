"""The post-decision Bellman operator T (Eq. 17): maximise (Eq. 16), then expect (Eq. 15).

Arrays are indexed [channel state, backlog].
"""

import numpy as np

from txsched.concave.foresight import best_send, extend_past_buffer, maximise
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.model.paths import Dynamics


def workspace(link: Link, dynamics: Dynamics) -> np.ndarray:
    """Room for J past the buffer by the largest arrival, and for one more row."""
    return np.zeros((link.states + 1, link.buffer + len(dynamics.arrivals)))


def apply_operator(link: Link, dynamics: Dynamics, goal: Objective, V: np.ndarray) -> np.ndarray:
    """TV, for callers that want one step at a time."""
    TV = np.empty_like(V)
    sweep(goal, link.energy, dynamics, V, workspace(link, dynamics), TV)
    return TV


@kernel
def sweep(
    goal: Objective, c: np.ndarray, dynamics: Dynamics, V: np.ndarray, J: np.ndarray, TV: np.ndarray
) -> None:
    """Eq. 17, with J from `workspace`."""
    for h in range(len(V)):
        maximise(goal, c[h], V[h], J[h])
        extend_past_buffer(J[h], V.shape[1] - 1, goal.overflow_penalty)
    for h in range(len(V)):
        expect(dynamics.transition[h], dynamics.arrivals, J, TV[h])


@kernel
def expect(moves: np.ndarray, arrivals: np.ndarray, J: np.ndarray, V: np.ndarray) -> None:
    """Eq. 15 for one channel state. J's spare last row holds the mean over the channel's move."""
    mixed = J[-1, : len(V) + len(arrivals) - 1]
    mixed[:] = 0.0
    for h in range(len(moves)):
        if moves[h] > 0:
            _add(mixed, moves[h], J[h])
    V[:] = 0.0
    whole_fours = len(arrivals) & ~3
    for a in range(0, whole_fours, 4):
        _add_four_shifts(V, arrivals[a : a + 4], mixed[a:])
    for a in range(whole_fours, len(arrivals)):
        _add(V, arrivals[a], mixed[a:])


@kernel
def _add(total: np.ndarray, weight: float, row: np.ndarray) -> None:
    for x in range(len(total)):
        total[x] += weight * row[x]


@kernel
def _add_four_shifts(total: np.ndarray, weights: np.ndarray, row: np.ndarray) -> None:
    """Four terms of a convolution in one pass: the loop is bound by its stores, not its sums."""
    p, q, r, s = weights[0], weights[1], weights[2], weights[3]
    for x in range(len(total)):
        total[x] += (p * row[x] + q * row[x + 1]) + (r * row[x + 2] + s * row[x + 3])


@kernel
def greedy_policy(goal: Objective, c: np.ndarray, V: np.ndarray, policy: np.ndarray) -> None:
    """The maximiser of Eq. 16 in every state."""
    for h in range(len(V)):
        for x in range(V.shape[1]):
            policy[h, x] = best_send(goal, c[h], V[h], x)[0]
