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
    return np.zeros((link.states + 1, link.buffer + dynamics.arrivals.shape[-1]))


def by_state(dynamics: Dynamics) -> Dynamics:
    """As kernels take them: with an arrival law for each state, alike or not."""
    return Dynamics(dynamics.transition, dynamics.laws.copy())


def apply_operator(link: Link, dynamics: Dynamics, goal: Objective, V: np.ndarray) -> np.ndarray:
    """TV, for callers that want one step at a time."""
    TV = np.empty_like(V)
    sweep(goal, link.energy, by_state(dynamics), V, workspace(link, dynamics), TV)
    return TV


@kernel
def sweep(
    goal: Objective, c: np.ndarray, dynamics: Dynamics, V: np.ndarray, J: np.ndarray, TV: np.ndarray
) -> None:
    """Eq. 17, with J from `workspace` and the dynamics from `by_state`."""
    maximise_all(goal, c, V, J)
    for h in range(len(V)):
        expect(dynamics.transition[h], dynamics.arrivals[h], J, TV[h])


@kernel
def maximise_all(goal: Objective, c: np.ndarray, V: np.ndarray, J: np.ndarray) -> None:
    """Eq. 16 in every channel state, continued past the buffer."""
    for h in range(len(V)):
        maximise(goal, c[h], V[h], J[h])
        extend_past_buffer(J[h], V.shape[1] - 1, goal.overflow_penalty)


@kernel
def expect(moves: np.ndarray, arrivals: np.ndarray, J: np.ndarray, V: np.ndarray) -> None:
    """Eq. 15 for one channel state. J's spare last row holds the mean over the channel's move."""
    mixed = J[-1, : len(V) + len(arrivals) - 1]
    mix_rows(moves, J, mixed)
    V[:] = 0.0
    add_shifts(V, arrivals, mixed)


@kernel
def mix_rows(moves: np.ndarray, J: np.ndarray, mixed: np.ndarray) -> None:
    """mixed = Σ p(h′) J[h′], three rows a pass: one pass for a chain that moves to neighbours."""
    mixed[:] = 0.0
    h, last = 0, len(moves) - 1
    while h <= last:
        if moves[h] == 0:
            h += 1
            continue
        p, first = moves[h], J[h]
        q, second = (moves[h + 1], J[h + 1]) if h + 1 <= last else (0.0, first)
        r, third = (moves[h + 2], J[h + 2]) if h + 2 <= last else (0.0, first)
        for x in range(len(mixed)):
            mixed[x] += p * first[x] + q * second[x] + r * third[x]
        h += 3


@kernel
def add_shifts(total: np.ndarray, weights: np.ndarray, row: np.ndarray) -> None:
    """total[x] += Σ weights[a] · row[x + a], four terms a pass: stores cost more than sums."""
    whole_fours = len(weights) & ~3
    for a in range(0, whole_fours, 4):
        p, q, r, s, ahead = weights[a], weights[a + 1], weights[a + 2], weights[a + 3], row[a:]
        if p + q + r + s == 0:  # as between whole packets, on a grid of their parts
            continue
        for x in range(len(total)):
            total[x] += (p * ahead[x] + q * ahead[x + 1]) + (r * ahead[x + 2] + s * ahead[x + 3])
    for a in range(whole_fours, len(weights)):
        p, ahead = weights[a], row[a:]
        for x in range(len(total)):
            total[x] += p * ahead[x]


@kernel
def greedy_policy(goal: Objective, c: np.ndarray, V: np.ndarray, policy: np.ndarray) -> None:
    """The maximiser of Eq. 16 in every state."""
    for h in range(len(V)):
        for x in range(V.shape[1]):
            policy[h, x] = best_send(goal, c[h], V[h], x)[0]
