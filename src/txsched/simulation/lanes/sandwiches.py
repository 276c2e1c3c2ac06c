"""Algorithm 1. Each lane has its own breakpoints, and they share only the timetable."""

from typing import NamedTuple

import numpy as np

from txsched.concave.shortcuts import Shortcuts, decision, with_shortcuts
from txsched.model.link import Link
from txsched.schedulers.approximate import ApproximateLearner, revise
from txsched.schedulers.interface import Effort
from txsched.schedulers.timetable import Timetable, is_due, next_step, unused
from txsched.simulation.lanes.loop import Lanes, Move


class Sandwiches(NamedTuple):
    link: Link
    timetable: Timetable
    values: Shortcuts  # a function for each channel state and lane
    evaluated: np.ndarray

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        c, rows = self.link.energy[state], self.values.V.points[state * len(price) :]
        for n in range(len(price)):
            lanes.send[n] = decision(self.link.objective(price[n], 0), c, rows[n], lanes.backlog[n])

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None:
        if not is_due(self.timetable):
            return
        state, next_state, arrivals = move
        link, values, c = self.link, self.values, self.link.energy[next_state]
        beta = next_step(self.timetable, state, link.discount)
        old, new = state * len(price), next_state * len(price)
        for n in range(len(price)):
            goal = link.objective(price[n], 0)
            count = revise(values, old + n, new + n, goal, link.buffer, beta, arrivals, c)
            self.evaluated[n] += count

    def efforts(self) -> list[Effort]:
        stored = 2 * self.values.V.counts[:-1].reshape(-1, len(self.evaluated)).sum(axis=0)
        updates = self.timetable.tally.updates
        return [Effort(updates, *own) for own in zip(self.evaluated, stored, strict=True)]


def make_sandwiches(first: ApproximateLearner, lanes: int) -> Sandwiches:
    link = first.link
    values = with_shortcuts(first.values, lanes * link.states, link.buffer)
    return Sandwiches(link, unused(first.timetable), values, np.zeros(lanes, dtype=np.int64))
