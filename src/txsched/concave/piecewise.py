"""Piecewise-linear functions of the backlog, stored as their breakpoints."""

from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Objective

BREAKPOINT = np.dtype([("x", np.int64), ("value", float), ("slope", float), ("gap", float)])
DOZEN = 12


class Piecewise(NamedTuple):
    """Several functions on 0..B. `slope` and `gap` belong to the segment after a breakpoint."""

    points: np.ndarray  # a row of BREAKPOINTs for each function
    counts: np.ndarray  # how many of each row are in use


def zero_functions(count: int, buffer: int) -> Piecewise:
    # Rows have room for every backlog, but the system only maps the pages that get written.
    points = np.zeros((count, buffer + 1), dtype=BREAKPOINT)
    points["x"][:, 1] = buffer
    return Piecewise(points, np.full(count, 2))


def tabulate(functions: Piecewise) -> np.ndarray:
    """Every function at every backlog."""
    rows = (row[:count] for row, count in zip(*functions, strict=True))
    backlogs = np.arange(functions.points.shape[1])
    return np.array([np.interp(backlogs, row["x"], row["value"]) for row in rows])


@kernel
def segment_of(f: np.ndarray, x: int) -> int:
    """The last breakpoint at or before x, by a bisection that compiles without branches."""
    first, length = 0, len(f) - 1
    while length > 1:
        half = length >> 1
        first += half * (f[first + half]["x"] <= x)
        length -= half
    return first


@kernel
def along(f: np.ndarray, segment: int, x: int) -> float:
    start = f[segment]
    return start["value"] + start["slope"] * (x - start["x"])


@kernel
def value_at(f: np.ndarray, x: int) -> float:
    return along(f, segment_of(f, x), x)


@kernel
def best_send(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> tuple[int, float]:
    """Eq. 20 at one backlog, when V is given by its breakpoints: the best y, and J(x)."""
    send, segment = np.int64(0), segment_of(V, x)
    if goal.concave and len(c) > 2 * DOZEN and c[2 * DOZEN] < DOZEN * c[DOZEN]:
        send, segment = _bisect(goal, c, V, x, segment)  # with small packets, dozens are sent
    best = goal.worth(send, x - send, c[send], along(V, segment, x - send))
    for y in range(send + 1, min(x + 1, len(c))):
        if x - y < V[segment]["x"]:
            segment -= 1
        value = goal.worth(y, x - y, c[y], along(V, segment, x - y))
        if value > best:
            send, best = y, value
        # Concave or not, this V falls with x wherever waiting has a cost, so V(0) bounds it.
        elif goal.hopeless(c[y], 0.0, best - goal.discount * V[0]["value"]):
            break
    return send, best


@kernel
def _bisect(goal: Objective, c: np.ndarray, V: np.ndarray, x: int, segment: int) -> tuple[Any, int]:
    """The last packet that pays for itself, and the segment in which it leaves the queue."""
    send, end = 0, x - V[segment]["x"]
    while segment and end < len(c) and (end == 0 or _pays(goal, c, V, x, segment, end)):
        send, segment = end, segment - 1
        end = x - V[segment]["x"]
    choices = min(end + 1, len(c)) - send
    while choices > 1:
        half = choices >> 1
        send += half * _pays(goal, c, V, x, segment, send + half)
        choices -= half
    return send, segment


@kernel
def _pays(goal: Objective, c: np.ndarray, V: np.ndarray, x: int, segment: int, y: int) -> bool:
    return goal.worth(y, x - y, c[y], 0.0) > goal.worth(
        y - 1, x - y + 1, c[y - 1], V[segment]["slope"]
    )
