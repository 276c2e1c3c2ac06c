"""The update of Algorithms 1 and 2, in under half the time where V is sure to be concave.

The study's sweeps use it, and the tests hold it to `sandwich` and `Update`, breakpoint for
breakpoint. There are three shortcuts:

- Eq. 20 needs no search. Each segment of V remembers how many packets cost less to send than to
  keep in it, and that number seldom moves.
- Halving a segment only narrows its neighbours' gaps, and changes no other. So any segment whose
  gap is wider than both of theirs may be halved next, and the breakpoints come out the same.
- Most breakpoints stay where they were. So those are evaluated first, in one pass along V.

Indices are unsigned, which spares the test for a negative one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64 as index

from txsched.concave.piecewise import Piecewise, value_at
from txsched.jit import kernel
from txsched.model.link import Objective

SEGMENT = np.dtype([("x", np.int64), ("value", float), ("slope", float), ("send", np.int64)])
# A breakpoint while the sandwich is at work. It is stored at its own x, and linked to two others.
LINKED = np.dtype(
    [("value", float), ("slope", float), ("gap", float), ("last", np.uint32), ("next", np.uint32)]
)
EVALUATED = -1.0  # in place of a gap, at a point whose value is there already


class Shortcuts(NamedTuple):
    """Stands in for an `Approximation`."""

    delta: float
    vertical: bool
    continued: bool
    V: Piecewise  # of SEGMENTs
    linked: np.ndarray


def stays_concave(learner: Any) -> bool:
    """Whether the V of this unused Algorithm 1 or 2 starts at 0, and is then sure to be concave."""
    link, values = learner.link, learner.values
    concave = not link.own and link.buffer > 1 and (values.continued or link.keeps_v_concave())
    return concave and not values.V.points["value"][0].any()


def with_shortcuts(like: Any, functions: int, buffer: int) -> Shortcuts:
    """So many functions that are 0, and a spare row, with the settings of an `Approximation`."""
    points = np.zeros((functions + 1, buffer + 1), dtype=SEGMENT)
    points["x"][:, 1] = buffer
    V = Piecewise(points, np.full(functions + 1, 2))
    return Shortcuts(like.delta, like.vertical, like.continued, V, np.zeros(buffer + 1, LINKED))


@kernel
def worth_sending(goal: Objective, c: np.ndarray, segment: Any) -> int:
    """How many packets cost less to send than to keep in this segment of V."""
    keeping = goal.reward + goal.holding - goal.discount * segment["slope"]
    y = min(segment["send"], len(c) - 1)
    while y < len(c) - 1 and goal.price * (c[index(y + 1)] - c[index(y)]) < keeping:
        y += 1
    while y and goal.price * (c[index(y)] - c[index(y - 1)]) >= keeping:
        y -= 1
    segment["send"] = y
    return y


@kernel
def decision(goal: Objective, c: np.ndarray, V: np.ndarray, x: int) -> int:
    """Eq. 20's y. The queue is mostly short, so the segments are tried from the first."""
    for s in range(len(V) - 1):
        y = worth_sending(goal, c, V[s])
        if x - y <= V[s + 1]["x"]:
            break
    return min(y, x - V[s]["x"])


@kernel
def _updated(update: Any, x: int, old: float, s: Any) -> tuple[float, Any]:
    """`Update.at`, and its segment of the next V, from `s` on. Each of those must know its y."""
    V, backlog = update.V_next, min(x + update.arrivals, update.buffer)
    while s < index(len(V) - 2) and V[s + index(1)]["x"] + V[s + index(1)]["send"] <= backlog:
        s += index(1)
    left = min(max(backlog - V[s]["send"], 0), V[s + index(1)]["x"])
    y, value_left = backlog - left, V[s]["value"] + V[s]["slope"] * (left - V[s]["x"])
    J = update.earned + update.goal.worth(y, left, update.c[index(y)], value_left)
    J -= update.goal.overflow_penalty * (x + update.arrivals - backlog)
    return (1 - update.beta) * old + update.beta * J, s


@kernel
def replace(values: Shortcuts, row: int, update: Any) -> int:
    """V[row] ← A_δ(update). Returns the number of points that the sandwich asked for."""
    for k in range(len(update.V_next) - 1):
        worth_sending(update.goal, update.c, update.V_next[k])
    linked, end, s = values.linked, index(update.buffer), index(0)
    for k in range(len(update.V_old)):
        old = update.V_old[k]
        point = linked[index(old["x"])]
        point["value"], s = _updated(update, old["x"], old["value"], s)
        point["gap"] = EVALUATED
    _sandwich(update, end, values.delta**2, values.vertical, linked)
    for k in range(len(update.V_old)):
        linked[index(update.V_old[k]["x"])]["gap"] = 0.0
    points, x, count = values.V.points[row], index(0), 0
    while x <= end:
        new, found = points[index(count)], linked[x]
        new["x"], new["value"], new["slope"] = x, found["value"], found["slope"]
        x, count = index(found["next"]), count + 1
    values.V.counts[row] = count
    return count


@kernel
def _sandwich(update: Any, end: Any, limit: float, vertical: bool, linked: np.ndarray) -> None:
    """Gaps are kept squared, which spares Eq. 27's root."""
    linked[0]["next"], linked[end]["next"], linked[end]["gap"] = end, end + index(1), 0.0
    low = settled = index(0)  # no segment before `settled` will be halved
    while settled < end:
        high = index(linked[low]["next"])
        middle = (low + high) >> index(1)
        a, b, c = linked[low], linked[middle], linked[high]
        if b["gap"] != EVALUATED:
            x: Any = np.int64(middle)
            b["value"] = _updated(update, x, value_at(update.V_old, x), index(0))[0]
        b["last"], b["next"] = low, high
        a["next"] = c["last"] = middle
        a["slope"] = (b["value"] - a["value"]) / np.int32(middle - low)
        b["slope"] = (c["value"] - b["value"]) / np.int32(high - middle)
        _set_gap(linked, low, end, vertical)
        _set_gap(linked, middle, end, vertical)
        if low > settled:
            _set_gap(linked, index(a["last"]), end, vertical)
        if c["gap"] > limit:
            _set_gap(linked, high, end, vertical)
        while settled < end and linked[settled]["gap"] <= limit:
            settled = index(linked[settled]["next"])
        low = settled
        while low < end and linked[linked[low]["next"]]["gap"] > linked[low]["gap"]:
            low = index(linked[low]["next"])


@kernel
def _set_gap(linked: np.ndarray, x: Any, end: Any, vertical: bool) -> None:
    point = linked[x]
    width, k = np.int32(point["next"] - x), point["slope"]
    before, after = linked[point["last"]]["slope"] - k, k - linked[point["next"]]["slope"]
    if x == 0:
        above, below = after, 1.0
    elif point["next"] == end:
        above, below = before, 1.0
    else:
        above, below = before * after, before + after
    below *= below if vertical else below * (1 + k * k)
    point["gap"] = (width * above) ** 2 / below if below and width > 1 else 0.0
