"""Ours: the best that any scheduler could do on one path, knowing all of it beforehand.

It minimises the undiscounted Σ (left + price · energy + overflow penalty · lost) by dynamic
programming from the last slot back, and then follows the values from the first slot on.

As for every scheduler, packets still queued at the end cost nothing more. The bound knows when
the end comes and makes use of it, so read `unsent` and `loss` beside its energy.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from txsched.concave.foresight import best_send, maximise
from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import SamplePath

# A path with so few values is one stretch, and they are worked out only once.
ALL_AT_ONCE = 16_000_000
# Otherwise this many are kept at once, unless the square root of the slots needs more.
KEPT_VALUES = 500_000


def schedule(link: Link, path: SamplePath, price: float) -> np.ndarray:
    """The packets that the best schedule sends in each slot, from an empty queue."""
    if link.rewards.any():
        raise InputError("the hindsight bound is for one queue, and this scenario has classes")
    slots, size = len(path.arrivals), min(link.buffer, int(path.arrivals.sum())) + 1
    prices = price * (link.gains[path.states[:slots]] / path.true_gains(link))
    sent, backlog = np.zeros(slots, dtype=np.int64), 0
    backward = partial(_backward, link, path, prices)
    for first, W in stretches(slots, (size,), backward):
        backlog = _forward(link, path, prices, first, W, backlog, sent)
    return sent


def stretches(
    slots: int, shape: tuple[int, ...], backward: Callable[[int, np.ndarray, np.ndarray], None]
) -> Iterator[tuple[int, np.ndarray]]:
    """Each stretch of the path in order: its first slot, and the values W after each decision.

    `backward(first, W, J)` fills W, and takes the values J from the stretch's end to its start.
    Only J is kept between stretches and W is worked out twice, so memory grows as √slots.
    """
    size = math.prod(shape)
    length = slots if slots * size <= ALL_AT_ONCE else max(KEPT_VALUES // size, math.isqrt(slots))
    firsts, W, ends = range(0, slots, length), np.empty((length, *shape)), [np.zeros(shape)]
    for first in reversed(firsts[1:]):
        ends.append(ends[-1].copy())
        backward(first, W[: slots - first], ends[-1])
    for first in firsts:
        backward(first, W[: slots - first], ends.pop())
        yield first, W[: slots - first]


@kernel
def arrive(
    J: np.ndarray, empty: float, arrivals: int, holding: float, penalty: float, W: np.ndarray
) -> None:
    """W at each post-decision backlog, from the next slot's J less `empty`."""
    ahead, full = J[arrivals:], J[-1]
    fitting = min(len(ahead), len(W))
    for left in range(fitting):
        W[left] = (ahead[left] - empty) + holding * np.int32(left)
    for left in range(fitting, len(W)):
        W[left] = (full - empty) + holding * left + penalty * (left + arrivals + 1 - len(J))


@kernel
def _backward(
    link: Link, path: SamplePath, prices: np.ndarray, first: int, W: np.ndarray, J: np.ndarray
) -> None:
    """Eq. 15 and 16 without a discount, and with the next slot known."""
    for t in range(first + len(W) - 1, first - 1, -1):
        arrive(J, J[0], path.arrivals[t, 0], 0.0, -link.overflow_penalty, W[t - first])
        goal = link.objective(prices[t], 0).recharged(1.0, 0.0, False)
        maximise(goal, link.energy[path.states[t]], W[t - first], J)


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
        goal = link.objective(prices[t], 0).recharged(1.0, 0.0, False)
        sent[t] = best_send(goal, link.energy[path.states[t]], values[t - first], x)[0]
        x = min(x - sent[t] + path.arrivals[t, 0], link.buffer)
    return x
