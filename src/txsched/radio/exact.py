"""A radio's optimal policy for a price, and what a policy achieves in the long run.

It is value iteration with the bounds of `planning.exact`, which hold for any W. Between rounds of
sweeps W jumps to the mix of the last few rounds whose change is least (Anderson's method).
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse.linalg import splu

from txsched.chains import occupancy
from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.bellman import by_state
from txsched.planning.exact import MAX_SWEEPS, Solution
from txsched.planning.stationary import Performance, expected_loss, post_decision_moves
from txsched.radio.bellman import Goal, Tables, best_action, first_slope, make_tables, sweep
from txsched.radio.power import AWAKE, Radio, act

SWEEPS_A_ROUND = 4
ROUNDS_MIXED = 5
# If this many rounds bring the bound no lower, the rounds get twice as long. So the jumps either
# help or die out, and plain iteration converges.
PATIENCE = 8
# Keeping a little of the old W makes a periodic chain converge too.
INERTIA = 0.1


class Rounds(NamedTuple):
    """W is flat here. A round goes from `start` to `end`, and changes W by `change`."""

    start: np.ndarray
    end: np.ndarray
    change: np.ndarray
    end_steps: np.ndarray  # the differences from each of the last rounds to the next
    change_steps: np.ndarray
    products: np.ndarray  # of the change steps with each other
    system: np.ndarray


def solve(radio: Radio, link: Link, dynamics: Dynamics, goal: Goal, tolerance: float) -> Solution:
    """The policy and the values are indexed [mode, state, backlog]."""
    laws, backlogs = by_state(dynamics).arrivals, np.arange(link.buffer + 1.0)
    tables = make_tables(radio, link.gains, dynamics.transition, link.buffer, laws.shape[1] - 1)
    W, average = tables.W, goal.discount == 1
    reach = 0.5 if average else goal.discount / (1 - goal.discount)
    W += first_slope(radio, link.gains[-1], goal) * backlogs
    rounds = Rounds(
        *np.zeros((3, W.size)),
        *np.zeros((2, ROUNDS_MIXED, W.size)),
        *np.zeros((2, ROUNDS_MIXED, ROUNDS_MIXED + 1)),
    )
    span = tolerance if average else 2 * tolerance / max(reach, 1e-9)
    converge = partial(_converge, radio, tables, laws, W.reshape(-1), rounds)
    low, high, sweeps = converge(goal, SWEEPS_A_ROUND, span)
    if sweeps > MAX_SWEEPS:
        raise InputError(
            f"value iteration did not converge in {MAX_SWEEPS:,} sweeps at price {goal.price:g}"
        )
    W += 0.0 if average else reach * (low + high) / 2
    policy = np.empty(W.shape, dtype=np.int64)
    _greedy(radio, tables, goal.price, policy)
    converge(goal._replace(discount=1.0), 1, np.inf)  # one sweep leaves the backlog less V in W
    values = backlogs - W + (W[0, 0, 0] if average else 0.0)
    return Solution(policy, values, (high - low) * (1 if average else reach / 2), sweeps)


@kernel
def _greedy(radio: Radio, tables: Tables, price: float, policy: np.ndarray) -> None:
    for state, gain in enumerate(tables.gains):
        W = tables.W[:, state]
        for mode in range(-radio.tail, radio.waking + 1):
            for x in range(W.shape[1]):
                policy[mode, state, x] = best_action(radio, price, gain, W, mode, x, tables.rows[0])


@kernel
def _converge(
    radio: Radio,
    tables: Tables,
    laws: np.ndarray,
    W: np.ndarray,
    rounds: Rounds,
    goal: Goal,
    length: int,
    span: float,
) -> tuple[float, float, int]:
    """Sweep in rounds until TW − W varies by at most `span`. Returns its range, and the sweeps."""
    size, before = tables.W.shape[2], rounds.start
    sweeps, known, stalled, narrowest = 0, 0, 0, np.inf
    while True:
        for left in range(length, 0, -1):
            if left == 1:
                for i in range(len(W)):
                    before[i] = W[i]
            sweep(radio, tables, laws, laws.shape[1] - 1, goal, size)
        sweeps += length
        low = high = W[0] - before[0]
        for i in range(len(W)):
            low, high = min(low, W[i] - before[i]), max(high, W[i] - before[i])
        if high - low <= max(span, 1e-14 * abs(W[size - 1])) or sweeps > MAX_SWEEPS:
            return low, high, sweeps
        stalled = 0 if high - low < narrowest else stalled + 1
        narrowest = min(narrowest, high - low)
        if stalled == PATIENCE:
            length, known, stalled, narrowest = 2 * length, 0, 0, np.inf
        _jump(W, rounds, known, INERTIA * (goal.discount == 1))
        known += 1


@kernel
def _jump(W: np.ndarray, rounds: Rounds, known: int, inertia: float) -> None:
    """Note the round that has just ended, after `known` others, and mix it with them."""
    newest, mixed = (known - 1) % ROUNDS_MIXED, min(known, ROUNDS_MIXED)
    end_step, change_step = rounds.end_steps[newest], rounds.change_steps[newest]
    corner, shared = W[0], W[0] - rounds.start[0]  # what all states share decides nothing
    for i in range(len(W)):
        change = W[i] - rounds.start[i] - shared
        end = W[i] - corner - inertia * change
        end_step[i], change_step[i] = end - rounds.end[i], change - rounds.change[i]
        W[i] = rounds.end[i] = end
        rounds.change[i] = change
    for j in range(mixed):
        product = _dot(rounds.change_steps[j], change_step)
        rounds.products[j, newest] = rounds.products[newest, j] = product
        rounds.products[j, ROUNDS_MIXED] = _dot(rounds.change_steps[j], rounds.change)
    if _solve_normal_equations(rounds.products, rounds.system, mixed):
        for j in range(mixed):
            weight, step = rounds.system[j, ROUNDS_MIXED], rounds.end_steps[j]
            for i in range(len(W)):
                W[i] -= weight * step[i]


@kernel
def _solve_normal_equations(products: np.ndarray, system: np.ndarray, size: int) -> bool:
    """Gauss–Jordan, into the last column of `system`. False if there is no solution."""
    for j in range(size):
        for k in range(system.shape[1]):
            system[j, k] = products[j, k] * (1 + 1e-10 * (j == k))
    for j in range(size):
        pivot = system[j, j]
        if not 0 < pivot < np.inf:
            return False
        for k in range(system.shape[1]):
            system[j, k] /= pivot
        for i in range(size):
            factor = system[i, j] * (i != j)
            for k in range(system.shape[1]):
                system[i, k] -= factor * system[j, k]
    return True


@kernel
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    """In two sums, which the processor can add side by side."""
    even, odd = a[-1] * b[-1] * (len(a) & 1), 0.0
    for i in range(len(a) >> 1):
        even, odd = even + a[2 * i] * b[2 * i], odd + a[2 * i + 1] * b[2 * i + 1]
    return even + odd


def outcomes(
    radio: Radio, link: Link, mode: np.ndarray, state: np.ndarray, x: np.ndarray, action: np.ndarray
) -> tuple[np.ndarray, sparse.csr_array]:
    """The power that each action draws, and its chances of each post-decision state.

    States are numbered by backlog, then channel state, then mode.
    """
    plain, gains = radio.plain(), link.gains[state]
    mode = np.where(mode > radio.waking, mode - radio.modes, mode)
    slots = zip(*(column.tolist() for column in (mode, x, action, gains)), strict=True)
    sent, power, after = map(np.array, zip(*(act(plain, *slot) for slot in slots), strict=True))
    counts = sent * (radio.error_rate > 0) + 1
    row = np.repeat(np.arange(len(sent)), counts)
    failed = np.arange(len(row)) - (counts.cumsum() - counts)[row]
    through = sent[row] - failed
    ways = -np.log(sent[row] + 1) - special.betaln(failed + 1, through + 1)
    odds = special.xlogy(failed, radio.error_rate) + through * np.log1p(-radio.error_rate)
    chance = np.exp(ways + odds)
    chance /= np.bincount(row, chance)[row]
    column = ((x[row] - through) * link.states + state[row]) * radio.modes + after[
        row
    ] % radio.modes
    shape = (len(sent), (link.buffer + 1) * link.states * radio.modes)
    return power.astype(float), sparse.csr_array((chance, (row, column)), shape=shape)


def next_states(radio: Radio, link: Link, dynamics: Dynamics) -> sparse.csr_array:
    """From each post-decision state to the next slot's."""
    moves = post_decision_moves(link, dynamics)
    return sparse.csr_array(sparse.kron(moves, sparse.eye_array(radio.modes), "csr"))


def evaluate(radio: Radio, link: Link, dynamics: Dynamics, policy: np.ndarray) -> Performance:
    """Long-run delay, power and loss."""
    x, state, mode = np.indices(policy.T.shape).reshape(3, -1)
    power, ends = outcomes(radio, link, mode, state, x, policy.T.ravel())
    chain, channel = ends @ next_states(radio, link, dynamics), occupancy(dynamics.transition)
    start = np.where((x == 0) & (mode == AWAKE), channel[state], 0.0)
    # Only a send shortens the queue, and it leads to one mode. So if the longest queues are
    # eliminated first, the factors grow no faster than the number of modes.
    order, share = np.lexsort((mode, x))[::-1], np.empty(len(x))
    # As in `planning.stationary`, a very long horizon stands in for the balance equations.
    system = sparse.csc_array(sparse.eye_array(len(x)) - (1 - 1e-12) * chain[order][:, order].T)
    share[order] = splu(system, permc_spec="NATURAL", diag_pivot_thresh=0).solve(start[order])
    share /= share.sum()
    left, lost = share @ ends @ np.c_[x, expected_loss(link, by_state(dynamics))[state, x]]
    offered = channel @ dynamics.laws @ np.arange(dynamics.laws.shape[1])
    delay = left / (offered - lost) if lost < (1 - 1e-6) * offered else np.inf
    return Performance(float(delay), float(share @ power), float(lost / offered))
