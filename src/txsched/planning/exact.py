"""The optimal policy for a price, by value iteration on Eq. 15–17.

Discounted: with d = TV − V, the fixed point lies between TV + α/(1 − α) · min d and
TV + α/(1 − α) · max d (MacQueen's bounds). We stop when half that range is within the tolerance
and return its middle, so |V − V*| ≤ `error_bound` in every state, up to rounding.

Long-run average: with α = 1 the best mean utility per slot lies between min d and max d, and so
does the greedy policy's. `error_bound` is then the width of that range.

Both bounds hold for any V, so only the sweep that measures them has to be exact. Between two such
sweeps there are two shortcuts:

- the term of Eq. 15 for rare, large arrivals keeps its last value, which spares most of the sum;
- V leaps along its last move, as far as makes d flattest (Anderson's method, of depth one).
"""

from typing import NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.model.paths import Dynamics
from txsched.planning.bellman import (
    add_shifts,
    by_state,
    greedy_policy,
    maximise_all,
    mix_rows,
    workspace,
)

MAX_SWEEPS = 2_000_000
# One sweep in this many is exact, and measures the bound.
CHECK_EVERY = 8
# The largest arrivals, up to this probability in all, are the rare ones.
RARE = 0.02
# A leap needs a bound this far below that of the last leap. So either the bound goes to 0, or the
# leaps stop and plain iteration takes it there.
PROGRESS = 0.95
# This share of a value is put down to rounding. With a user's own u and c that is judged state by
# state, for so many sweeps.
ROUNDING, STRICT_SWEEPS = 1e-14, 50_000


class Solution(NamedTuple):
    policy: np.ndarray  # packets to send, [channel state, backlog]
    values: np.ndarray  # the post-decision V, likewise
    error_bound: float
    sweeps: int


class Iteration(NamedTuple):
    energy: np.ndarray
    dynamics: Dynamics
    common: int  # arrivals below this are not rare
    J: np.ndarray
    rare_term: np.ndarray
    before: np.ndarray  # V as it went into the last exact sweep
    change: np.ndarray  # d of that sweep
    leapt_from: np.ndarray


def solve_discounted(
    link: Link, dynamics: Dynamics, price: float, tolerance: float = 1e-6
) -> Solution:
    goal = _objective(link, price)
    reach = link.discount / (1 - link.discount)
    # Starting from a backlog that waits for ever saves the sweeps that would build up that slope.
    # A user's own u has no one slope, and its steepest could drown V in rounding.
    slope = 0.0 if link.own else link.holding * (1 + reach)
    V = np.tile(-slope * np.arange(link.buffer + 1.0), (link.states, 1))
    low, high, sweeps = _converge(link, dynamics, goal, V, 2 * tolerance / max(reach, 1e-9), 0.0)
    V += reach * (low + high) / 2
    return Solution(_policy(link, goal, V), V, reach * (high - low) / 2, sweeps)


def solve_average(
    link: Link,
    dynamics: Dynamics,
    price: float,
    tolerance: float = 1e-4,
    start: np.ndarray | None = None,
) -> Solution:
    """The policy of least long-run `backlog + price · energy`. Its values are relative."""
    goal = _objective(link, price)._replace(
        discount=1.0, overflow_penalty=link.long_run_penalty, concave=False
    )
    V = np.zeros((link.states, link.buffer + 1)) if start is None else start.copy()
    # Keeping a little of the old V makes a periodic chain converge too.
    low, high, sweeps = _converge(link, dynamics, goal, V, tolerance, 0.1)
    V -= V[0, 0]
    return Solution(_policy(link, goal, V), V, high - low, sweeps)


def _objective(link: Link, price: float) -> Objective:
    if link.queues > 1:
        raise InputError("the exact optimum is for one queue, and this scenario has classes")
    return link.objective(float(price), 0)


def _policy(link: Link, goal: Objective, V: np.ndarray) -> np.ndarray:
    policy = np.empty(V.shape, dtype=np.int64)
    greedy_policy(goal._replace(concave=False) if link.own else goal, link.energy, V, policy)
    return policy


def _converge(
    link: Link, dynamics: Dynamics, goal: Objective, V: np.ndarray, span: float, inertia: float
) -> tuple[float, float, int]:
    """Sweep V in place until TV − V varies by at most `span`. Returns its range, and the sweeps."""
    common = dynamics.arrivals.shape[-1]
    # A stale term must lag alike in every state, or it would bend V. So it takes a single law.
    if dynamics.arrivals.ndim == 1:
        usual = int(np.searchsorted(dynamics.arrivals.cumsum(), 1 - RARE))
        common = min(usual + 4 - usual % 4, common)  # the sum goes four at a time
    tables = (np.zeros_like(V) for _ in range(4))
    work = Iteration(link.energy, by_state(dynamics), common, workspace(link, dynamics), *tables)
    # After a leap Eq. 16 may need brute force, which is only right for a V that falls with x.
    stride, to_beat = 0.0, np.inf if goal.holding else 0.0
    for sweeps in range(1, MAX_SWEEPS, CHECK_EVERY):
        low, high, best_stride = _advance(goal, work, V, stride, min(sweeps, CHECK_EVERY))
        floor = ROUNDING * abs(V[0, -1])
        if link.own and sweeps < STRICT_SWEEPS:
            # A steep u makes V at B so large that its rounding would hide every other state's d.
            floor, rounding = 0.0, ROUNDING * abs(V)
            low, high = (work.change + rounding).min(), (work.change - rounding).max()
            low = min(low, high)
        if high - low <= max(span, floor):
            return low, high, sweeps
        if inertia:
            V -= inertia * work.change + V[0, 0]
        stride = 0.0
        if sweeps > 1 and high - low < to_beat:
            stride, to_beat = best_stride, PROGRESS * (high - low)
    raise InputError(
        f"value iteration did not converge in {MAX_SWEEPS:,} sweeps at price {goal.price:g}"
    )


@kernel
def _advance(
    goal: Objective, work: Iteration, V: np.ndarray, stride: float, sweeps: int
) -> tuple[float, float, float]:
    """Leap, then sweep, the last time exactly. Returns min d, max d and the best next stride."""
    for h in range(len(V)):
        row, last = V[h], work.leapt_from[h]
        for x in range(len(row)):
            row[x], last[x] = row[x] + stride * (row[x] - last[x]), row[x]
    for _ in range(sweeps - 1):
        _sweep(goal, work, V, False)
    for h in range(len(V)):
        _copy(V[h], work.before[h])
    # A leap may have bent V the wrong way, so this sweep does not take concavity on trust.
    _sweep(goal.recharged(goal.discount, goal.overflow_penalty, not goal.holding), work, V, True)
    return _measure(V, work.before, work.change)


@kernel
def _sweep(goal: Objective, work: Iteration, V: np.ndarray, exact: bool) -> None:
    """Eq. 17 in place."""
    (transition, arrivals), common, mixed = work.dynamics, work.common, work.J[-1]
    maximise_all(goal, work.energy, V, work.J)
    for h in range(len(V)):
        mix_rows(transition[h], work.J, mixed)
        if exact:
            work.rare_term[h] = 0.0
            add_shifts(work.rare_term[h], arrivals[h, common:], mixed[common:])
        _copy(work.rare_term[h], V[h])
        add_shifts(V[h], arrivals[h, :common], mixed)


@kernel
def _measure(TV: np.ndarray, V: np.ndarray, change: np.ndarray) -> tuple[float, float, float]:
    """Renew d. Returns its range, and the s ≥ 0 that gives d + s (d − old d) the least variance."""
    low = high = corner = TV[0, 0] - V[0, 0]
    old_corner = change[0, 0]
    levels = trends = products = squares = 0.0
    for h in range(len(V)):
        for x in range(V.shape[1]):
            d = TV[h, x] - V[h, x]
            level = d - corner  # the part that all states share would drown the sums
            trend = level - (change[h, x] - old_corner)
            change[h, x], low, high = d, min(low, d), max(high, d)
            levels, trends = levels + level, trends + trend
            products, squares = products + level * trend, squares + trend * trend
    covariance, variance = products - levels * trends / V.size, squares - trends**2 / V.size
    return low, high, max(-covariance / variance, 0.0) if variance > 0 else 0.0


@kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    """Assigning a slice would allocate, in case the two overlap."""
    for x in range(len(source)):
        target[x] = source[x]
