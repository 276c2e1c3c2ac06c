"""Algorithm 2: one value function for each priority class (Theorem 7).

A class pays for its packets on top of those that higher classes send, so its energy row starts
after theirs. We update before the next decision, as Algorithm 1 does; the listing of
Algorithm 2 decides first, on values that are one slot older.
"""

from typing import NamedTuple

import numpy as np

from txsched.concave.piecewise import best_send
from txsched.model.link import Link
from txsched.schedulers.approximate import (
    Approximation,
    Update,
    approximation_effort,
    breakpoints,
    make_approximation,
    replace,
)
from txsched.schedulers.interface import Columns, Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options


class PriorityLearner(NamedTuple):
    link: Link
    multiplier: Multiplier
    timetable: Timetable
    values: Approximation

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        """Eq. 24."""
        link, V, ahead = self.link, self.values.V, 0
        price = self.multiplier.price * link.fade(state, gain)
        for i in range(len(backlog)):
            goal, row = link.objective(price, i), i * len(link.energy) + state
            V_now = V.points[row, : V.counts[row]]
            send[i] = best_send(goal, link.energy[state][ahead:], V_now, backlog[i])[0]
            ahead += send[i]

    def learn(self, slot: Slot) -> None:
        """Eq. 25, in which each higher class holds only its new arrivals, and sends z* of them."""
        adapt(self.multiplier, slot.energy)
        if not is_due(self.timetable):
            return
        link, V = self.link, self.values.V
        beta = next_step(self.timetable, slot.state, link.discount)
        ahead, earned = 0, 0.0
        for i in range(len(slot.arrivals)):
            goal, a = link.objective(self.multiplier.price, i), slot.arrivals[i]
            old, new = i * len(link.energy) + slot.state, i * len(link.energy) + slot.next_state
            c = link.energy[slot.next_state][ahead:]
            V_old, V_next = V.points[old, : V.counts[old]], V.points[new, : V.counts[new]]
            fresh = min(a, link.buffer)
            z = best_send(goal, c, V_next, fresh)[0]
            update = Update(goal, link.buffer, beta, a, earned, c, V_old, V_next)
            self.timetable.tally.evaluated += replace(self.values, old, update)
            ahead, earned = ahead + z, earned + goal.worth(z, fresh - z, 0.0, 0.0)

    def effort(self) -> Effort:
        return approximation_effort(self.timetable, self.values)

    def learnt(self) -> Columns:
        return breakpoints(self.link, self.values)


def make_priority_learner(link: Link, aim: Aim, options: Options) -> PriorityLearner:
    timetable = make_timetable(options, link.states)
    return PriorityLearner(
        link, subgradient(aim, options), timetable, make_approximation(link, options)
    )
