"""Exact evaluation of a fixed policy, from the Markov chain that it induces (Eq. 5).

States are numbered backlog first, which keeps the chain's matrix banded.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy  # which loads `sparse` only when it is used

from txsched.chains import occupancy
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.bellman import by_state

# A horizon of 10^12 slots gives the stationary law to rounding, and unlike the balance equations
# stays regular when some backlogs are never reached.
FOR_EVER = 1 - 1e-12


class Performance(NamedTuple):
    delay: float  # slots
    energy: float  # per slot
    loss: float  # of the packets offered


class Outcome(NamedTuple):
    """What a policy does in each state."""

    sent: np.ndarray
    left: np.ndarray
    energy: np.ndarray
    lost: np.ndarray  # expected


def outcome(link: Link, dynamics: Dynamics, policy: np.ndarray) -> Outcome:
    sent = policy.T.ravel()
    backlog, state = np.divmod(np.arange(len(sent)), link.states)
    left = backlog - sent
    lost = expected_loss(link, by_state(dynamics))[state, left]
    return Outcome(sent, left, link.energy[state, sent], lost)


def expected_loss(link: Link, dynamics: Dynamics) -> np.ndarray:
    """Packets lost on average for each post-decision backlog, under each law of arrivals."""
    at_least = dynamics.arrivals[..., ::-1].cumsum(axis=-1)[..., ::-1]
    beyond_room = at_least[..., :0:-1].cumsum(axis=-1)[..., ::-1]
    never = np.zeros((*beyond_room.shape[:-1], link.buffer + 1))
    return np.concatenate([beyond_room, never], axis=-1)[..., link.buffer :: -1]


def post_decision_moves(link: Link, dynamics: Dynamics) -> scipy.sparse.csr_array:
    """From each post-decision state to the next normal state."""
    laws, law_of = np.unique(dynamics.laws, axis=0, return_inverse=True)
    parts = [
        scipy.sparse.kron(
            _queue_moves(link.buffer, law),
            scipy.sparse.csr_array(dynamics.transition * (law_of.reshape(-1, 1) == i)),
            "csr",
        )
        for i, law in enumerate(laws)
    ]
    return scipy.sparse.csr_array(sum(parts[1:], parts[0]))


def _queue_moves(buffer: int, law: np.ndarray) -> scipy.sparse.csr_array:
    size, counts = buffer + 1, np.flatnonzero(law)
    left = np.repeat(np.arange(size), len(counts))
    filled = np.minimum(left + np.tile(counts, size), buffer)
    return scipy.sparse.csr_array((np.tile(law[counts], size), (left, filled)), shape=(size, size))


def _chain(
    link: Link, dynamics: Dynamics, policy: np.ndarray
) -> tuple[scipy.sparse.csr_array, np.ndarray]:
    """The policy's moves, and the start: an empty queue and a stationary channel."""
    left = outcome(link, dynamics, policy).left
    chain = post_decision_moves(link, dynamics)[
        left * link.states + np.arange(len(left)) % link.states
    ]
    start = np.zeros(len(left))
    start[: link.states] = occupancy(dynamics.transition)
    return chain, start


def visits(link: Link, dynamics: Dynamics, policy: np.ndarray, discount: float) -> np.ndarray:
    """Discounted share of time in each state."""
    chain, start = _chain(link, dynamics, policy)
    system = scipy.sparse.csc_array(scipy.sparse.eye_array(len(start)) - discount * chain.T)
    factors = scipy.sparse.linalg.splu(system, permc_spec="NATURAL", diag_pivot_thresh=0)
    weights = factors.solve(start)
    return weights / weights.sum()


def settled(link: Link, dynamics: Dynamics, policy: np.ndarray) -> np.ndarray:
    """The long-run share of time in each state.

    Large sends or arrivals widen the band, and then following the chain is quicker than solving it.
    """
    chain, share = _chain(link, dynamics, policy)
    moves, work = scipy.sparse.csr_array(chain.T), policy.size * policy.max() * dynamics.laws.size
    for _ in range(int(work * link.states) // (4 * chain.nnz)):
        change = moves @ share - share
        if abs(change).sum() < 1e-14:
            return share / share.sum()
        share += 0.9 * change  # or a periodic chain would never settle
    return visits(link, dynamics, policy, FOR_EVER)


def evaluate(link: Link, dynamics: Dynamics, policy: np.ndarray) -> Performance:
    """Long-run delay, energy and loss."""
    share = visits(link, dynamics, policy, FOR_EVER)
    sent, left, energy, lost = (float(share @ row) for row in outcome(link, dynamics, policy))
    loads = dynamics.laws @ np.arange(dynamics.laws.shape[1])
    offered = float(occupancy(dynamics.transition) @ loads)
    return Performance(left / sent if sent > 1e-6 * offered else np.inf, energy, lost / offered)
