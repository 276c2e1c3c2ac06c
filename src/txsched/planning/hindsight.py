"""Ours: the best that any scheduler could do on one path, knowing all of it beforehand.

It minimises the undiscounted Σ (left + price · energy + overflow penalty · lost) by dynamic
programming from the last slot back, and then follows the values from the first slot on.

As for every scheduler, packets still queued at the end cost nothing more. The bound knows when
the end comes and makes use of it, so read `unsent` and `loss` beside its energy.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from txsched.concave.foresight import best_send, maximise
from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import SamplePath

# Values that are kept at once, unless the square root of the slots needs more. With this many, a
# usual run is one stretch, and is worked out only once.
KEPT_VALUES = 16_000_000


def schedule(link: Link, path: SamplePath, price: float) -> np.ndarray:
    """The packets that the best schedule sends in each slot, from an empty queue."""
    if link.rewards.any():
        raise InputError("the hindsight bound is for one queue, and this scenario has classes")
    slots, size = len(path.arrivals), min(link.buffer, int(path.arrivals.sum())) + 1
    prices = price * (link.gains[path.states[:slots]] / path.true_gains(link))
    sent, backlog = np.zeros(slots, dtype=np.int64), 0

    def backward(first: int, W: np.ndarray, J: np.ndarray) -> None:
        (_backward_own if link.own else _backward)(link, path, prices, first, W, J)

    for first, W in stretches(slots, (size,), backward):
        backlog = (_forward_own if link.own else _forward)(
            link, path, prices, first, W, backlog, sent
        )
    return sent


def stretches(
    slots: int, shape: tuple[int, ...], backward: Callable[[int, np.ndarray, np.ndarray], None]
) -> Iterator[tuple[int, np.ndarray]]:
    """Each stretch of the path in order: its first slot, and the values W after each decision.

    `backward(first, W, J)` fills W, and takes the values J from the stretch's end to its start.
    Only J is kept between stretches and W is worked out twice, so memory grows as √slots.
    """
    length = min(max(KEPT_VALUES // math.prod(shape), math.isqrt(slots)), slots)
    firsts, W, ends = range(0, slots, length), np.empty((length, *shape)), [np.zeros(shape)]
    for first in reversed(firsts[1:]):
        ends.append(ends[-1].copy())
        backward(first, W[: slots - first], ends[-1])
    for first in firsts:
        backward(first, W[: slots - first], ends.pop())
        yield first, W[: slots - first]


@kernel
def _backward(
    link: Link, path: SamplePath, prices: np.ndarray, first: int, W: np.ndarray, J: np.ndarray
) -> None:
    for t in range(first + len(W) - 1, first - 1, -1):
        arrive(J, J[0], path.arrivals[t, 0], 1.0, link.overflow_penalty, W[t - first])
        _choose(link.energy[path.states[t]], prices[t], W[t - first], J)


@kernel
def arrive(
    J: np.ndarray, empty: float, arrivals: int, holding: float, penalty: float, W: np.ndarray
) -> None:
    """The cost of each post-decision backlog, from the next slot's J less `empty`."""
    ahead, full = J[arrivals:], J[-1]
    fitting = min(len(ahead), len(W))
    for left in range(fitting):
        W[left] = (ahead[left] - empty) + holding * np.int32(left)
    for left in range(fitting, len(W)):
        W[left] = (full - empty) + holding * left + penalty * (left + arrivals + 1 - len(J))


@kernel
def _choose(c: np.ndarray, price: float, W: np.ndarray, J: np.ndarray) -> None:
    """The cost of each backlog under its best decision.

    Energy is convex, so a larger backlog never leaves less behind, and each search starts where
    the last ended. It stops at the first rise, unless overflow has bent the cost further on.
    """
    rounding = 1e-14 * W[-1]
    keep = convex_from = 0
    for x in range(len(W)):
        if x >= 2 and W[x] - 2 * W[x - 1] + W[x - 2] < -rounding:
            convex_from = x - 1
        keep = max(keep, x + 1 - len(c))
        best = W[keep] + price * c[x - keep]
        for left in range(keep + 1, x + 1):
            cost = W[left] + price * c[x - left]
            if cost < best:
                keep, best = left, cost
            elif left > convex_from:
                break
        J[x] = best


@kernel
def _forward(
    link: Link,
    path: SamplePath,
    prices: np.ndarray,
    first: int,
    values: np.ndarray,
    x: int,
    sent: np.ndarray,
) -> int:
    """Decide each slot of a stretch. Returns the backlog after it."""
    for t in range(first, first + len(values)):
        W, c = values[t - first], link.energy[path.states[t]]
        best = W[x]
        for y in range(1, min(x + 1, len(c))):
            if prices[t] * c[y] + W[0] > best:
                break
            cost = prices[t] * c[y] + W[x - y]
            if cost <= best:
                sent[t], best = y, cost
        x = min(x - sent[t] + path.arrivals[t, 0], link.buffer)
    return x


@kernel
def _backward_own(
    link: Link, path: SamplePath, prices: np.ndarray, first: int, W: np.ndarray, J: np.ndarray
) -> None:
    """For a user's own u and c, W and J are values as in Eq. 15 and 16, and not costs."""
    for t in range(first + len(W) - 1, first - 1, -1):
        arrive(J, J[0], path.arrivals[t, 0], 0.0, -link.overflow_penalty, W[t - first])
        goal = link.objective(prices[t], 0).recharged(1.0, 0.0, False)
        maximise(goal, link.energy[path.states[t]], W[t - first], J)


@kernel
def _forward_own(
    link: Link,
    path: SamplePath,
    prices: np.ndarray,
    first: int,
    values: np.ndarray,
    x: int,
    sent: np.ndarray,
) -> int:
    for t in range(first, first + len(values)):
        goal = link.objective(prices[t], 0).recharged(1.0, 0.0, False)
        sent[t] = best_send(goal, link.energy[path.states[t]], values[t - first], x)[0]
        x = min(x - sent[t] + path.arrivals[t, 0], link.buffer)
    return x
