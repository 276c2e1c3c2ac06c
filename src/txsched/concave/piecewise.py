"""Piecewise-linear functions of the backlog, stored as their breakpoints."""

from typing import NamedTuple

import numpy as np

from txsched.jit import by_type, kernel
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
    first, length = np.uint64(0), np.uint64(len(f) - 1)  # unsigned, so never counted from the end
    while length > np.uint64(1):
        half = length >> np.uint64(1)
        first = first + half if f[first + half]["x"] <= x else first
        length -= half
    return np.int64(first)  # type: ignore[return-value]


@kernel
def along(f: np.ndarray, segment: int, x: int) -> float:
    start = f[segment]
    return start["value"] + start["slope"] * (x - start["x"])


@kernel
def value_at(f: np.ndarray, x: int) -> float:
    return along(f, segment_of(f, x), x)


@kernel
def try_each(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> tuple[int, float]:
    """Eq. 20 at one backlog, when V is given by its breakpoints: the best y, and J(x)."""
    segment = segment_of(V, x)
    send, best = 0, goal.worth(0, x, c[0], along(V, segment, x))
    for y in range(1, min(x + 1, len(c))):
        if x - y < V[segment]["x"]:
            segment -= 1
        value = goal.worth(y, x - y, c[y], along(V, segment, x - y))
        if value > best:
            send, best = y, value
        elif _hopeless(goal, c[y], V, best):
            break
    return send, best


@kernel
def by_segment(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> tuple[int, float]:
    """The same for small packets, of which a slot sends dozens. Concave or not, V is straight
    within a segment, so bisection finds that segment's best y."""
    if len(c) <= 2 * DOZEN or c[2 * DOZEN] >= DOZEN * c[DOZEN]:
        return try_each(goal, c, V, x)
    send, best, first = 0, -np.inf, 0
    for segment in range(segment_of(V, x), -1, -1):
        keeping = goal.reward + goal.holding - goal.discount * V[segment]["slope"]
        y, last = first, min(x - V[segment]["x"], len(c) - 1)
        choices = last - first + 1
        if choices > 1 and goal.price * (c[last] - c[last - 1]) < keeping:
            y = last
        elif choices > 1 and goal.price * (c[first + 1] - c[first]) < keeping:
            while choices > 1:
                half = choices >> 1
                y += half * (goal.price * (c[y + half] - c[y + half - 1]) < keeping)
                choices -= half
        value = goal.worth(y, x - y, c[y], along(V, segment, x - y))
        if value > best:
            send, best = y, value
        if last == len(c) - 1 or (y < last and _hopeless(goal, c[last], V, best)):
            break
        first = last
    return send, best


@kernel
def _hopeless(goal: Objective, energy: float, V: np.ndarray, best: float) -> bool:
    """A V that is not concave still falls with x, so V(0) bounds it."""
    return goal.hopeless(energy, 0.0, best - goal.discount * V[0]["value"])


# A user's own utility need not be straight, nor their energy convex.
best_send = by_type(try_each, {Objective: by_segment})
