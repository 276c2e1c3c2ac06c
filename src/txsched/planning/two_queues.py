"""Two queues on one link (Section V): the exact optimum, and Theorem 7's queue-by-queue solution.

Queue i earns u_i = reward_i · y_i − holding_i · (x_i − y_i), pays penalty_i for each lost packet,
and has arrivals of its own. The energy is c(h, y_1 + y_2). Values are post-decision and indexed
[h, x_1, x_2]; a policy is a pair of such arrays. A sweep costs B⁴, so buffers must be small.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.stationary import expected_loss, post_decision_moves

MAX_SWEEPS = 1_000_000
MAX_IMPROVEMENTS = 1000
TOLERANCE = 1e-11
# Sends whose worth differs by less than this are tied, and the smaller is chosen.
TIE = 1e-9
# The energy of a send too large for a slot. It is finite so that a chance of 0 cancels it.
IMPOSSIBLE = 1e200


class Queue(NamedTuple):
    reward: float
    holding: float
    penalty: float
    fill: np.ndarray  # p(x′ | post-decision backlog)
    lost: np.ndarray  # expected, for each post-decision backlog

    def utility(self, x: np.ndarray, y: np.ndarray | int) -> np.ndarray:
        return self.reward * y - self.holding * (x - y)


class TwoQueues(NamedTuple):
    first: Queue
    second: Queue
    discount: float
    energy: np.ndarray  # c(h, y) for y up to 2B
    transition: np.ndarray

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.energy), len(self.first.fill), len(self.second.fill)


def make_two_queues(
    link: Link, transition: np.ndarray, arrivals: Sequence[np.ndarray]
) -> TwoQueues:
    """From a link with two classes, and p(a) for each."""
    if link.queues != 2:
        raise InputError(f"the two-queue optimum needs two classes, not {link.queues}")
    queues = []
    for reward, distribution in zip(link.rewards, arrivals, strict=True):
        alone = Dynamics(np.ones((1, 1)), distribution)
        fill, lost = post_decision_moves(link, alone).toarray(), expected_loss(link, alone)
        queues.append(Queue(reward, link.holding, link.overflow_penalty, fill, lost))
    missing = 2 * link.buffer + 1 - link.energy.shape[1]
    energy = np.pad(link.energy, ((0, 0), (0, missing)), constant_values=IMPOSSIBLE)
    return TwoQueues(queues[0], queues[1], link.discount, energy, transition)


def expect(model: TwoQueues, J: np.ndarray) -> np.ndarray:
    """Eq. 15."""
    first, second = model.first, model.second
    penalties = np.add.outer(first.penalty * first.lost, second.penalty * second.lost)
    return np.tensordot(model.transition, first.fill @ J @ second.fill.T, 1) - penalties


def maximise(
    model: TwoQueues, price: float, V: np.ndarray, in_order: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 16 by trying every pair of sends: the policy, and J.

    `in_order` allows only what Theorem 7 (ii) does: the second queue waits for the first to empty.
    """
    size = model.shape[1]
    policy, J = np.zeros((2, *V.shape), dtype=np.int64), np.full(V.shape, -np.inf)
    left = np.arange(size)
    keeping = model.discount * V + model.first.utility(left[:, None], 0)
    keeping += model.second.utility(left, 0)
    for y1, y2 in product(range(size), repeat=2):
        rows = 1 if in_order and y2 else size - y1
        sending = model.first.reward * y1 + model.second.reward * y2
        worth = keeping[:, :rows, : size - y2] + sending
        worth -= price * model.energy[:, y1 + y2, None, None]
        states = np.s_[:, y1 : y1 + rows, y2:]
        better = worth > J[states] + TIE
        for table, value in ((J, worth), (policy[0], y1), (policy[1], y2)):
            np.copyto(table[states], value, where=better)
    return policy, J


def follow(
    model: TwoQueues, price: float, policy: np.ndarray
) -> Callable[[np.ndarray], np.ndarray]:
    """The bracket of Eq. 16 at the policy's sends, as a function of V."""
    (h, x1, x2), (y1, y2) = np.indices(model.shape), policy
    now = model.first.utility(x1, y1) + model.second.utility(x2, y2)
    now -= price * model.energy[h, y1 + y2]
    after = np.ravel_multi_index((h, x1 - y1, x2 - y2), model.shape)
    return lambda V: now + model.discount * V.take(after)


def evaluate(model: TwoQueues, price: float, policy: np.ndarray) -> np.ndarray:
    """The values of a fixed policy."""
    worth = follow(model, price, policy)
    return _fixed_point(lambda V: expect(model, worth(V)), model.shape, model.discount)


def solve_jointly(model: TwoQueues, price: float) -> tuple[np.ndarray, np.ndarray]:
    """The optimal policy and its values, by policy iteration."""
    policy, _ = maximise(model, price, np.zeros(model.shape))
    for _ in range(MAX_IMPROVEMENTS):
        V = evaluate(model, price, policy)
        improved, J = maximise(model, price, V)
        if (J - follow(model, price, policy)(V)).max() <= TIE + 1e-12 * abs(J).max():
            return improved, V
        policy = improved
    raise InputError(f"policy iteration did not converge at price {price:g}")


def solve_queue_by_queue(model: TwoQueues, price: float) -> tuple[np.ndarray, np.ndarray]:
    """Theorem 7: the policy of Eq. 24, and the values V_i[h, x_i] of Eq. 25."""
    states, size, _ = model.shape
    first, second = model.first, model.second
    V1, sends1 = _solve_behind(model, price, first, np.ones((states, 1)), np.zeros(states))
    y1 = sends1[:, 0]
    # Eq. 25 has the first queue hold only its new arrivals, of which it sends z*.
    arrivals = first.fill[0]
    ahead = np.array([np.bincount(z, arrivals, minlength=size) for z in y1])
    earned = first.utility(np.arange(size), y1) @ arrivals
    V2, sends2 = _solve_behind(model, price, second, ahead, earned)
    y2 = sends2[np.arange(states)[:, None], y1]
    return np.array(np.broadcast_arrays(y1[..., None], y2)), np.array([V1, V2])


def _solve_behind(
    model: TwoQueues, price: float, queue: Queue, ahead: np.ndarray, earned: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 25 for one queue: its V[h, x], and its sends [h, z, x] behind z packets.

    In state h the queue above sends z with probability ahead[h, z], for a mean utility earned[h].
    """
    states, size, _ = model.shape
    z, x, y = np.ogrid[: ahead.shape[1], :size, :size]
    now = np.where(y <= x, queue.utility(x, y) - price * model.energy[:, z + y], -np.inf)

    def worth(V: np.ndarray) -> np.ndarray:
        return now + model.discount * V[:, np.maximum(x - y, 0)]

    def sweep(V: np.ndarray) -> np.ndarray:
        J = earned[:, None] + np.einsum("hz,hzx->hx", ahead, worth(V).max(axis=-1))
        return model.transition @ J @ queue.fill.T - queue.penalty * queue.lost

    V = _fixed_point(sweep, (states, size), model.discount)
    options = worth(V)
    return V, (options >= options.max(axis=-1, keepdims=True) - TIE).argmax(axis=-1)


def _fixed_point(
    operator: Callable[[np.ndarray], np.ndarray], shape: tuple[int, ...], discount: float
) -> np.ndarray:
    """Iterate until MacQueen's bounds meet, as in `exact`, and return their middle."""
    V, reach = np.zeros(shape), discount / (1 - discount)
    for _ in range(MAX_SWEEPS):
        change = operator(V) - V
        V += change
        low, high = change.min(), change.max()
        if reach * (high - low) <= max(TOLERANCE, 1e-14 * reach * abs(V).max()):
            return V + reach * (low + high) / 2
    raise InputError(f"the two-queue values did not converge in {MAX_SWEEPS:,} sweeps")
