"""The optimal policy for a price, by value iteration on Eq. 15–17.

Discounted: with d = TV − V, the fixed point lies between TV + α/(1 − α) · min d and
TV + α/(1 − α) · max d (MacQueen's bounds). We stop when half that range is within the tolerance
and return its middle, so |V − V*| ≤ `error_bound` in every state, up to rounding.

Long-run average: with α = 1 the best mean utility per slot lies between min d and max d, and so
does the greedy policy's. `error_bound` is then the width of that range.
"""

from typing import NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.model.paths import Dynamics
from txsched.planning.bellman import greedy_policy, sweep, workspace

MAX_SWEEPS = 2_000_000
# Without a discount, a lost packet costs as much as one that waits this many slots.
AVERAGE_OVERFLOW_PENALTY = 10_000.0
# Sweeps between two looks at the bound, which costs about as much as a sweep.
CHECK_EVERY = 8


class Solution(NamedTuple):
    policy: np.ndarray  # packets to send, [channel state, backlog]
    values: np.ndarray  # the post-decision V, likewise
    error_bound: float
    sweeps: int


def solve_discounted(
    link: Link, dynamics: Dynamics, price: float, tolerance: float = 1e-6
) -> Solution:
    goal = _objective(link, price)
    reach = link.discount / (1 - link.discount)
    # Starting from a backlog that waits for ever saves the sweeps that would build up that slope.
    V = np.tile(-link.holding * (1 + reach) * np.arange(link.buffer + 1.0), (link.states, 1))
    low, high, sweeps = _converge(link, dynamics, goal, V, 2 * tolerance / max(reach, 1e-9), 0.0)
    V += reach * (low + high) / 2
    return Solution(_policy(link, goal, V), V, reach * (high - low) / 2, sweeps)


def solve_average(
    link: Link, dynamics: Dynamics, price: float, tolerance: float = 1e-4
) -> Solution:
    """The policy of least long-run `backlog + price · energy`. Its values are relative."""
    goal = average_objective(_objective(link, price))
    V = np.zeros((link.states, link.buffer + 1))
    # Keeping a little of the old V makes a periodic chain converge too.
    low, high, sweeps = _converge(link, dynamics, goal, V, tolerance, 0.1)
    V -= V[0, 0]
    return Solution(_policy(link, goal, V), V, high - low, sweeps)


@kernel
def average_objective(goal: Objective) -> Objective:
    return Objective(goal.price, 1.0, goal.holding, goal.reward, AVERAGE_OVERFLOW_PENALTY, False)


def _objective(link: Link, price: float) -> Objective:
    if link.queues > 1:
        raise InputError("the exact optimum is for one queue, and this scenario has classes")
    return link.objective(float(price), 0)


def _policy(link: Link, goal: Objective, V: np.ndarray) -> np.ndarray:
    policy = np.empty(V.shape, dtype=np.int64)
    greedy_policy(goal, link.energy, V, policy)
    return policy


def _converge(
    link: Link, dynamics: Dynamics, goal: Objective, V: np.ndarray, span: float, inertia: float
) -> tuple[float, float, int]:
    """Sweep V in place until TV − V varies by at most `span`. Returns its range, and the sweeps."""
    J, TV, change = workspace(link, dynamics), np.empty_like(V), np.empty_like(V)
    for sweeps in range(CHECK_EVERY, MAX_SWEEPS, CHECK_EVERY):
        _sweep_there_and_back(goal, link.energy, dynamics, V, J, TV)
        np.subtract(V, TV, out=change)
        low, high = change.min(), change.max()
        if high - low <= max(span, 1e-14 * abs(V[0, -1])):  # rounding sets a floor
            return low, high, sweeps
        if inertia:
            V -= inertia * change + V[0, 0]
    raise InputError(
        f"value iteration did not converge in {MAX_SWEEPS:,} sweeps at price {goal.price:g}"
    )


@kernel
def _sweep_there_and_back(
    goal: Objective, c: np.ndarray, dynamics: Dynamics, V: np.ndarray, J: np.ndarray, W: np.ndarray
) -> None:
    """CHECK_EVERY sweeps, ending with V = TW."""
    for _ in range(CHECK_EVERY // 2):
        sweep(goal, c, dynamics, V, J, W)
        sweep(goal, c, dynamics, W, J, V)
