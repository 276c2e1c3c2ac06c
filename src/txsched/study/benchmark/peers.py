"""The model as a general MDP, for solvers that know nothing of its structure.

They get every help that their interfaces allow: sparse rows, only the actions that can be optimal,
and our starting values. Building their input is not timed.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.stationary import expected_loss, post_decision_moves
from txsched.study.benchmark.timing import SetUp, Work

# QuantEcon stops silently at its iteration cap.
MAX_ITERATIONS = 1_000_000


class Pairs(NamedTuple):
    """A row for each state and action. States are numbered backlog first."""

    state: np.ndarray
    action: np.ndarray
    reward: np.ndarray
    moves: sparse.csr_array
    discount: float
    start: np.ndarray  # a first guess of J, [backlog, channel state]

    def table(self, by_state: np.ndarray) -> np.ndarray:
        """A peer's answer in our layout, [channel state, backlog]."""
        return np.reshape(by_state, self.start.shape).T


def state_action_pairs(link: Link, dynamics: Dynamics, price: float) -> Pairs:
    # Keeping a packet costs at most its waiting for ever or its loss, so none is sent for more.
    for_ever = link.holding / (1 - link.discount)
    dearest = link.holding + link.discount * max(for_ever, link.overflow_penalty)
    most = np.count_nonzero(price * np.diff(link.energy) <= dearest, axis=1)
    backlogs, sends = np.arange(link.buffer + 1), np.arange(most.max() + 1)
    x, h, y = np.nonzero((sends <= backlogs[:, None, None]) & (sends <= most[:, None]))
    overflow = link.discount * link.overflow_penalty * expected_loss(link, dynamics)[x - y]
    reward = -link.holding * (x - y) - price * link.energy[h, y] - overflow
    moves = post_decision_moves(link, dynamics)[(x - y) * link.states + h]
    moves.indices, moves.indptr = moves.indices.astype(np.int32), moves.indptr.astype(np.int32)
    start = np.tile(-for_ever * backlogs[:, None], link.states)
    return Pairs(x * link.states + h, y, reward, moves, link.discount, start)


def quantecon_methods(pairs: Pairs, tolerance: float) -> dict[str, SetUp]:
    """Modified policy iteration at several depths; `vi` and `pi` are several times slower."""
    from quantecon.markov import DiscreteDP

    moves = sparse.csr_matrix(pairs.moves)
    model = DiscreteDP(pairs.reward, moves, pairs.discount, pairs.state, pairs.action)

    def set_up(depth: int) -> Work:
        # Its ε bounds the policy's loss, and its values are within ε/2.
        settings = {"epsilon": 2 * tolerance, "max_iter": MAX_ITERATIONS, "k": depth}
        return lambda: pairs.table(model.solve("mpi", pairs.start.ravel(), **settings).sigma)

    return {f"mpi, k = {depth}": partial(set_up, depth) for depth in (40, 80, 160)}


def mdpsolver_methods(pairs: Pairs, tolerance: float) -> dict[str, SetUp]:
    """Modified policy iteration, plain and Gauss–Seidel; `vi` and `pi` are slower with either."""
    import mdpsolver

    def by_state(rows: list) -> list:
        firsts = np.flatnonzero(pairs.action == 0)
        return [rows[a:b] for a, b in zip(firsts, [*firsts[1:], len(rows)], strict=True)]

    lists = pairs.moves.tolil()
    given = {
        "rewards": by_state(pairs.reward.tolist()),
        "tranMatProbs": by_state(list(lists.data)),
        "tranMatColumns": by_state(list(lists.rows)),
    }

    def set_up(update: str) -> Work:
        model = mdpsolver.model()  # a used one would start from its last answer
        model.mdp(discount=pairs.discount, **given)
        start = pairs.start.ravel().tolist()

        def solve() -> np.ndarray:
            lean = {"postProcessing": False, "makeFinalCheck": False, "parallel": False}
            model.solve("mpi", 2 * tolerance, update, initValueVector=start, **lean)
            return pairs.table(model.getPolicy())

        return solve

    return {f"mpi, {update}": partial(set_up, update) for update in ("standard", "gs")}


PEERS: dict[str, Callable[[Pairs, float], dict[str, SetUp]]] = {
    "quantecon": quantecon_methods,
    "mdpsolver": mdpsolver_methods,
}
