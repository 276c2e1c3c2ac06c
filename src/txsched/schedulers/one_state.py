"""The "Q-learning" of Fig. 10 (the paper's [17]).

It learns post-decision values too, but in each slot only that of the state that was visited.
"""

from typing import NamedTuple

import numpy as np

from txsched.concave.foresight import best_send
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.schedulers.interface import Columns, Effort, Slot, tabled
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options


class OneStateLearner(NamedTuple):
    link: Link
    multiplier: Multiplier
    timetable: Timetable
    V: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        goal = _without_structure(self.link, self.multiplier.price * self.link.fade(state, gain))
        send[0] = best_send(goal, self.link.energy[state], self.V[state], backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        link, V, x, h = self.link, self.V, slot.left[0], slot.state
        goal = _without_structure(link, self.multiplier.price)
        beta = next_step(self.timetable, h * V.shape[1] + x, link.discount)
        backlog = min(x + slot.arrivals[0], link.buffer)
        J = best_send(goal, link.energy[slot.next_state], V[slot.next_state], backlog)[1]
        J -= link.overflow_penalty * (x + slot.arrivals[0] - backlog)
        V[h, x] = (1 - beta) * V[h, x] + beta * J

    def effort(self) -> Effort:
        # The update solves the same Eq. 20 as the next decision, so it is no extra optimisation.
        return Effort(self.timetable.tally.updates, 0, self.V.size)

    def learnt(self) -> Columns:
        return tabled(self.V)


def make_one_state_learner(link: Link, aim: Aim, options: Options) -> OneStateLearner:
    V = np.zeros((link.states, link.buffer + 1))
    return OneStateLearner(link, subgradient(aim, options), make_timetable(options, V.size), V)


@kernel
def _without_structure(link: Link, price: float) -> Objective:
    """Updating one state at a time does not keep V concave."""
    return link.objective(price, 0).recharged(link.discount, link.overflow_penalty, False)
