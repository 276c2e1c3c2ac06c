"""The sandwich approximation A_δ of a concave function (Appendix B, Algorithm 3).

Chords between evaluated points lie below the function, and the neighbouring chords, extended,
lie above it. The segment with the widest gap between the two is halved until no gap exceeds δ.

Eq. 27 takes the gap at right angles to the chord. Only the vertical gap gives f − A_δ f ≤ δ.
"""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from txsched.concave.piecewise import BREAKPOINT
from txsched.jit import kernel, tuple_methods
from txsched.settings.readings import Gap


class Function(Protocol):
    """A NamedTuple that computes a function at one point when asked."""

    def at(self, x: Any) -> float: ...


tuple_methods(Function.at)


class Table(NamedTuple):
    values: np.ndarray

    def at(self, x: int) -> float:
        return self.values[x]


def approximate(values: np.ndarray, delta: float, gap: Gap) -> np.ndarray:
    """The breakpoints of A_δ f, for an f that is already tabulated."""
    points = np.zeros(len(values), dtype=BREAKPOINT)
    table = Table(np.ascontiguousarray(values, dtype=float))
    return points[: sandwich(table, len(values) - 1, float(delta), gap == "vertical", points)]


@kernel
def sandwich(f: Function, buffer: int, delta: float, vertical: bool, points: np.ndarray) -> int:
    """Algorithm 3 on the whole numbers 0..buffer. Fills `points` and returns how many."""
    points[0]["x"], points[0]["value"] = 0, f.at(0)
    points[1]["x"], points[1]["value"] = buffer, f.at(buffer)
    _set_slope(points, 0)
    # The paper's loop tests its gap at the end, so the first midpoint is always evaluated. Its
    # first gap, f(b) − f(a), is therefore never needed.
    count, widest = 2, 0
    while points[widest + 1]["x"] - points[widest]["x"] > 1:
        middle = (points[widest]["x"] + points[widest + 1]["x"]) >> 1
        for i in range(count, widest + 1, -1):
            points[i] = points[i - 1]
        points[widest + 1]["x"], points[widest + 1]["value"] = middle, f.at(middle)
        count += 1
        _set_slope(points, widest)
        _set_slope(points, widest + 1)
        for i in range(max(widest - 1, 0), min(widest + 3, count - 1)):
            points[i]["gap"] = segment_gap(points, count, i, vertical)
        widest, gap = 0, points[0]["gap"]
        for i in range(1, count - 1):
            if points[i]["gap"] > gap:
                widest, gap = i, points[i]["gap"]
        if gap <= delta:
            break
    return count


@kernel
def segment_gap(points: np.ndarray, count: int, i: int, vertical: bool) -> float:
    """Eq. 27, written with differences of slopes, which do not cancel as its intercepts do."""
    width, k = points[i + 1]["x"] - points[i]["x"], points[i]["slope"]
    if width == 1:
        return 0.0  # no backlog lies inside
    if i == 0:
        height = width * abs(k - points[1]["slope"])
    elif i == count - 2:
        height = width * abs(points[i - 1]["slope"] - k)
    else:
        before, after = points[i - 1]["slope"] - k, k - points[i + 1]["slope"]
        height = width * abs(before * after / (before + after)) if before + after else 0.0
    return height if vertical else height / math.sqrt(1 + k * k)


@kernel
def _set_slope(points: np.ndarray, i: int) -> None:
    start, end = points[i], points[i + 1]
    start["slope"] = (end["value"] - start["value"]) / (end["x"] - start["x"])
