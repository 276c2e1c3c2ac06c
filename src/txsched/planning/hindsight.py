"""Ours: the best that any scheduler could do on one path, knowing all of it beforehand.

It minimises the undiscounted Σ (left + price · energy + overflow penalty · lost) by dynamic
programming from the last slot back. Each backlog carries the totals of its best future along, so
no policy is stored and memory is O(B) however long the path.

As for every scheduler, packets still queued at the end cost nothing more. The bound knows when
the end comes and makes use of it, so read `unsent` and `loss` beside its energy.
"""

import numpy as np

from txsched.errors import InputError
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import SamplePath

COST, LEFT, ENERGY, LOST, UNSENT = range(5)


def hindsight(link: Link, path: SamplePath, price: float) -> dict[str, float]:
    """The best schedule's totals over the path, from an empty queue."""
    if not link.holding:
        raise InputError("the hindsight bound is for one queue, and this scenario has classes")
    offered = int(path.arrivals.sum())
    future, after = np.zeros((2, min(link.buffer, offered) + 1, 5))
    future[:, UNSENT] = np.arange(len(future))
    _backward(link, path, float(price), future, after)
    _, left, energy, lost, unsent = map(float, future[0])
    sent = offered - lost - unsent
    return {"sent": sent, "left": left, "lost": lost, "offered": offered, "energy": energy}


@kernel
def _backward(
    link: Link, path: SamplePath, price: float, future: np.ndarray, after: np.ndarray
) -> None:
    for t in range(len(path.arrivals) - 1, -1, -1):
        _arrive(path.arrivals[t, 0], link.overflow_penalty, future, after)
        state = path.states[t]
        fade = link.fade(state, path.gains[t]) if len(path.gains) else 1.0
        _choose(link.energy[state], fade, price * fade, after, future)


@kernel
def _arrive(arrivals: int, penalty: float, future: np.ndarray, after: np.ndarray) -> None:
    """The totals for each post-decision backlog, from those of the next slot."""
    for left in range(len(after)):
        x = min(left + arrivals, len(after) - 1)
        lost = left + arrivals - x
        after[left, COST] = future[x, COST] + (left + penalty * lost)
        after[left, LEFT] = future[x, LEFT] + left
        after[left, ENERGY] = future[x, ENERGY]
        after[left, LOST] = future[x, LOST] + lost
        after[left, UNSENT] = future[x, UNSENT]


@kernel
def _choose(
    c: np.ndarray, fade: float, price: float, after: np.ndarray, future: np.ndarray
) -> None:
    """The totals for each backlog under its best decision. `price` includes the fade.

    Energy is convex, so a larger backlog never leaves less behind, and each search starts where
    the last ended. It stops at the first rise, unless overflow has bent the cost further on.
    """
    W = after[:, COST]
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
        future[x, COST] = best
        future[x, LEFT] = after[keep, LEFT]
        future[x, ENERGY] = after[keep, ENERGY] + fade * c[x - keep]
        future[x, LOST] = after[keep, LOST]
        future[x, UNSENT] = after[keep, UNSENT]
