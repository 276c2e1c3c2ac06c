"""The foresighted optimisation (Eq. 16 and 20) on a table of values:

    J(x) = max over 0 ≤ y ≤ x of  u(x, y) − λ c(y) + α V(x − y).

`c` and `V` are the rows of the current channel state. Ties go to the smaller y.
"""

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Objective


@kernel
def worth(goal: Objective, y: int, left: int | np.int32, energy: float, value_left: float) -> float:
    """The bracket of Eq. 16, when y packets are sent and `left` stay."""
    return goal.reward * y - goal.price * energy - goal.holding * left + goal.discount * value_left


@kernel
def hopeless(goal: Objective, energy: float, value_empty: float, best: float) -> bool:
    """After a y that was no improvement: whether no larger y can be one either."""
    # A V that is not concave comes from a holding cost, and is negative or else falls with x.
    return goal.concave or goal.discount * max(value_empty, 0.0) - goal.price * energy <= best


@kernel
def best_send(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> tuple[int, float]:
    """Eq. 16 at one backlog: the best y, and J(x)."""
    send, best = 0, worth(goal, 0, x, c[0], V[x])
    for y in range(1, min(x + 1, len(c))):
        value = worth(goal, y, x - y, c[y], V[x - y])
        if value > best:
            send, best = y, value
        elif hopeless(goal, c[y], V[0], best):
            break
    return send, best


@kernel
def maximise(goal: Objective, c: np.ndarray, V: np.ndarray, J: np.ndarray) -> None:
    """Eq. 16 at every backlog, into the start of J."""
    concave = len(V) if goal.concave else concave_length(V)
    merge_slopes(goal, c, V[:concave], J)
    send = len(c)
    for x in range(concave, len(V)):  # energy is convex, so one more packet adds at most one to y
        send, J[x] = best_send(goal, c[: send + 2], V, x)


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
            stair[i] = worth(goal, y, np.int32(first + i), energy, kept[i])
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
    return recharged(goal, goal.discount, goal.holding - goal.discount * last_slope)


@kernel
def recharged(goal: Objective, discount: float, penalty: float) -> Objective:
    """For a learner whose V is sure to stay concave under this discount and overflow penalty."""
    return Objective(goal.price, discount, goal.holding, goal.reward, penalty, True)


@kernel
def extend_past_buffer(J: np.ndarray, buffer: int, penalty: float) -> None:
    """Continue J beyond B, so that J[x + a] is J(min(x + a, B)) less the penalty for the rest."""
    for x in range(buffer + 1, len(J)):
        J[x] = J[buffer] - penalty * (x - buffer)
