"""The one-state learner.

Its update solves Eq. 20 where the next decision does, so one search mostly serves both.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Effort, record
from txsched.schedulers.one_state import OneStateLearner
from txsched.schedulers.timetable import step
from txsched.simulation.lanes.loop import Lanes, Move

VISITED = np.dtype([("value", float), ("visits", np.int64)])


class OneState(NamedTuple):
    link: Link
    rule: int  # of the step
    V: np.ndarray  # [state, lane, backlog], of VISITED
    planned: np.ndarray  # the next decision. The first is 0, for an empty queue
    kept: np.ndarray  # what that leaves in the queue
    tally: Any

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        for n in range(len(price)):
            lanes.send[n] = self.planned[n]

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None:
        link, c = self.link, self.link.energy[move.next_state]
        self.tally.slots += 1
        for n in range(len(price)):
            V, x, left = self.V[move.next_state, n], lanes.backlog[n], self.kept[n]
            y, J = _search(link.discount, price[n], c, V, x)
            visited = self.V[move.state, n, left]
            visited["visits"] += 1
            beta = step(self.rule, visited["visits"], self.tally.slots, link.discount)
            target = J - link.overflow_penalty * (left + move.arrivals - x)
            visited["value"] = (1 - beta) * visited["value"] + beta * target
            if move.state == move.next_state and x - left < len(c):
                changed = _worth(link.discount, price[n] * c[x - left], left, visited)
                if y == x - left or changed >= J:
                    y = _search(link.discount, price[n], c, V, x)[0]
            self.planned[n], self.kept[n] = y, x - y

    def efforts(self) -> list[Effort]:
        return [Effort(self.tally.slots, 0, self.V[:, 0].size)] * len(self.planned)


def make_one_state(first: OneStateLearner, lanes: int) -> OneState:
    link, (planned, kept) = first.link, np.zeros((2, lanes), dtype=np.int64)
    V = np.zeros((link.states, lanes, link.buffer + 1), dtype=VISITED)
    return OneState(link, first.timetable.rule, V, planned, kept, record(slots=0))


@kernel
def _search(
    discount: float, price: float, c: np.ndarray, V: np.ndarray, x: int
) -> tuple[int, float]:
    """Eq. 20 for any V ≤ 0, with which a y is worth no more than −λ c(y)."""
    send, best = 0, _worth(discount, 0.0, x, V[np.uint64(x)])
    for y in range(1, min(x + 1, len(c))):
        cost = price * c[np.uint64(y)]
        if -cost <= best:
            break
        value = _worth(discount, cost, x - y, V[np.uint64(x - y)])
        send, best = y if value > best else send, max(best, value)
    return send, best


@kernel
def _worth(discount: float, cost: float, left: int, visited: Any) -> float:
    return -cost - left + discount * visited["value"]
