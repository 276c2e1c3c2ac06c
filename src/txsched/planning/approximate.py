"""Value iteration with the sandwich after every sweep: V ← A_δ T V (Theorem 3).

A_δ chooses its breakpoints anew each time, so the iterates may cycle rather than converge. There
is therefore no stopping rule: the caller takes as many as it needs. If 0 ≤ f − A_δ f ≤ δ, then
the n-th lies within α^n · |V_0 − V*| of the band from V* − δ/(1 − α) to V*.
"""

from collections.abc import Iterator

import numpy as np

from txsched.concave.piecewise import BREAKPOINT, along
from txsched.concave.sandwich import Table, sandwich
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.bellman import apply_operator
from txsched.settings.readings import Gap


def approximate_iterates(
    link: Link, dynamics: Dynamics, price: float, delta: float, gap: Gap, start: np.ndarray
) -> Iterator[np.ndarray]:
    """(A_δ T)^n `start` for n = 1, 2, …, each tabulated as [channel state, backlog]."""
    goal, V = link.objective(float(price), 0), np.ascontiguousarray(start, dtype=float)
    points = np.zeros(link.buffer + 1, dtype=BREAKPOINT)
    while True:
        V = apply_operator(link, dynamics, goal, V)
        _replace_by_chords(V, float(delta), gap == "vertical", points)
        yield V


@kernel
def _replace_by_chords(V: np.ndarray, delta: float, vertical: bool, points: np.ndarray) -> None:
    """V ← A_δ V in each channel state."""
    for h in range(len(V)):
        count = sandwich(Table(V[h]), V.shape[1] - 1, delta, vertical, points)
        for i in range(count - 1):
            for x in range(points[i]["x"] + 1, points[i + 1]["x"]):
                V[h, x] = along(points, i, x)
