"""The foresighted optimisation (Eq. 16 and 20) on a table of values:

    J(x) = max over 0 ≤ y ≤ x of  u(x, y) − λ c(y) + α V(x − y).

`c` and `V` are the rows of the current channel state. Ties go to the smaller y.
"""

import numpy as np

from txsched.jit import by_type, kernel
from txsched.model.link import Objective
from txsched.model.own import OwnObjective


@kernel
def best_send(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> tuple[int, float]:
    """Eq. 16 at one backlog: the best y, and J(x)."""
    send, best = 0, goal.worth(0, x, c[0], V[x])
    for y in range(1, min(x + 1, len(c))):
        value = goal.worth(y, x - y, c[y], V[x - y])
        if value > best:
            send, best = y, value
        elif goal.hopeless(c[y], V[0], best):
            break
    return send, best


@kernel
def _maximise(goal: Objective, c: np.ndarray, V: np.ndarray, J: np.ndarray) -> None:
    concave = len(V) if goal.concave else concave_length(V)
    merge_slopes(goal, c, V[:concave], J)
    send = len(c)
    for x in range(concave, len(V)):  # energy is convex, so one more packet adds at most one to y
        send, J[x] = best_send(goal, c[: send + 2], V, x)


@kernel
def _maximise_own(goal: OwnObjective, c: np.ndarray, V: np.ndarray, J: np.ndarray) -> None:
    """Where the bracket is concave, climb from the last backlog's y. Elsewhere try every y."""
    concave, y = concave_length(V) if goal.convex else 0, 0
    for x in range(concave):
        J[x] = goal.worth(y, x - y, c[y], V[x - y])
        for step in (1, -1):
            while 0 <= y + step < min(x + 1, len(c)):
                value = goal.worth(y + step, x - y - step, c[y + step], V[x - y - step])
                if value <= J[x]:
                    break
                y, J[x] = y + step, value
    for y in range(min(len(c), len(V))):
        first = max(y, concave)
        best, u, kept = J[first : len(V)], goal.u[y, first:], V[first - y :]
        cost = goal.price * c[y]
        for i in range(len(best)):
            value = u[i] - cost + goal.discount * kept[i]
            best[i] = value if y == 0 or value > best[i] else best[i]


# Eq. 16 at every backlog, into the start of J.
maximise = by_type(_maximise, {OwnObjective: _maximise_own})


@kernel
def merge_slopes(goal: Objective, c: np.ndarray, V: np.ndarray, J: np.ndarray) -> None:
    """Eq. 16 at every backlog in O(B), for a concave V.

    One more packet is either kept or sent, whichever costs less, and both costs only rise. So
    the policy is a staircase: bisection finds the end of each stair, and J along it is V shifted.
    """
    first = 0  # the least that is left behind on this stair
    for y in range(min(len(c), len(V))):
        last = len(V) - 1 - y
        if y + 1 < len(c):
            cost_to_send = goal.price * (c[y + 1] - c[y]) - goal.reward
            last = _most_worth_keeping(goal, V, cost_to_send, first, last)
        stair, kept = J[first + y : last + y + 1], V[first : last + 1]
        energy = c[y]
        for i in range(len(kept)):  # AVX2 turns 32-bit integers into floats, but not 64-bit ones
            stair[i] = goal.worth(y, np.int32(first + i), energy, kept[i])
        if last + y == len(V) - 1:
            break
        first = last


@kernel
def _most_worth_keeping(
    goal: Objective, V: np.ndarray, cost_to_send: float, low: int, high: int
) -> int:
    while low < high:
        middle = (low + high) >> 1
        if goal.holding + goal.discount * (V[middle] - V[middle + 1]) <= cost_to_send:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def concave_length(V: np.ndarray) -> int:
    """How many of the first values make a concave function."""
    rounding = 1e-14 * (abs(V[0]) + abs(V[-1]))
    for x in range(2, len(V)):
        if V[x - 2] - 2 * V[x - 1] + V[x] > rounding:
            return x
    return len(V)


@kernel
def continued(goal: Objective, last_slope: float) -> Objective:
    """Charge a lost packet what the last one that fits costs to keep, as if V went on past B."""
    return goal.recharged(goal.discount, goal.holding - goal.discount * last_slope, True)


@kernel
def extend_past_buffer(J: np.ndarray, buffer: int, penalty: float) -> None:
    """Continue J beyond B, so that J[x + a] is J(min(x + a, B)) less the penalty for the rest."""
    for x in range(buffer + 1, len(J)):
        J[x] = J[buffer] - penalty * (x - buffer)
