"""The mended learner.

The breakpoints are the same in every lane, and so is the segment that x − y falls in.
"""

from typing import NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.schedulers.interface import Effort
from txsched.schedulers.mended import MendedLearner
from txsched.schedulers.timetable import is_due, next_step, unused
from txsched.simulation.lanes.loop import Lanes, Move
from txsched.simulation.lanes.tables import Margins, bisect, fill, make_margins


class Mended(NamedTuple):
    margins: Margins
    one: MendedLearner  # for its constants and its timetable
    V: np.ndarray  # [state, breakpoint, lane]
    J: np.ndarray  # [breakpoint, lane]
    penalty: np.ndarray
    best: np.ndarray  # [2, lane]: the best worth so far, read from one row and written to the other

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        bisect(self.margins, state, price, lanes)

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None:
        state, next_state, arrivals = move
        one, V, J, holding = self.one, self.V[state], self.J, self.one.link.holding
        if not is_due(one.timetable):
            return
        beta = next_step(one.timetable, state, 1 - 1 / one.patience)
        _look_ahead(self, next_state, arrivals, price)
        for k in range(1, len(V)):
            now, target, empty = V[k], J[k], J[0]
            for n in range(len(price)):
                now[n] = (1 - beta) * now[n] + beta * (target[n] - empty[n])
            below, keeping = V[k - 1], self.margins.keeping[state, :, k]
            weight = one.discount / (one.breakpoints[k] - one.breakpoints[k - 1])
            for n in range(len(price)):
                keeping[n] = holding - weight * (now[n] - below[n])

    def efforts(self) -> list[Effort]:
        updates = self.one.timetable.tally.updates
        return [Effort(updates, updates * len(self.J), self.one.V.size)] * len(self.penalty)


def make_mended(first: MendedLearner, lanes: int) -> Mended:
    link, xs, V = first.link, first.breakpoints, first.V
    keeping = link.holding - first.discount * np.diff(V[0]) / np.diff(xs)
    return Mended(
        make_margins(link, lanes, keeping, np.searchsorted(xs, np.arange(link.buffer + 1))),
        first._replace(timetable=unused(first.timetable)),
        np.repeat(V[..., None], lanes, axis=2),
        J=np.zeros((len(xs), lanes)),
        penalty=np.zeros(lanes),
        best=np.zeros((2, lanes)),
    )


@kernel
def _look_ahead(rule: Mended, state: int, arrivals: int, price: np.ndarray) -> None:
    one, V, penalty = rule.one, rule.V[state], rule.penalty
    xs, c, holding = one.breakpoints, one.link.energy[state], one.link.holding
    for n in range(len(price)):
        keeping = holding - one.discount * ((V[-1, n] - V[-2, n]) / (xs[-1] - xs[-2]))
        penalty[n] = keeping if keeping > one.overflow_penalty else one.overflow_penalty
    least = 0  # that any lane sends; a longer queue never sends less
    for k in range(len(xs)):
        x, best, better = min(xs[k] + arrivals, xs[-1]), rule.best[0], rule.best[1]
        fill(best, -np.inf)
        for y in range(least, min(x + 1, len(c))):
            i = max(rule.margins.columns[x - y] - 1, 0)
            share, below, above = (x - y - xs[i]) / (xs[i + 1] - xs[i]), V[i], V[i + 1]
            energy, waiting, improved = c[y], holding * (x - y), 0
            for n in range(len(price)):  # in place, this would need a slow masked store
                value_left = (1 - share) * below[n] + share * above[n]
                value, so_far = -price[n] * energy - waiting + one.discount * value_left, best[n]
                improved += value > so_far
                better[n] = value if value > so_far else so_far
            best, better = better, best
            if improved == len(price):
                least = y
            elif not improved:
                break
        J, lost = rule.J[k], xs[k] + arrivals - x
        for n in range(len(price)):
            J[n] = best[n] - penalty[n] * lost
