"""Algorithm 2 with the changes of the mended learner, for the study to try."""

from typing import NamedTuple

import numpy as np

from txsched.schedulers.interface import Effort, Slot
from txsched.schedulers.mended import MendedLearner, best_send, blend, look_ahead, objective
from txsched.schedulers.multiplier import adapt
from txsched.schedulers.timetable import is_due, next_step


class MendedPriority(NamedTuple):
    of: MendedLearner  # its V has a row for each class and channel state

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        """Eq. 24."""
        of, link, ahead = self.of, self.of.link, 0
        price = of.multiplier.price * link.fade(state, gain)
        for i in range(len(backlog)):
            c, V = link.energy[state][ahead:], of.V[i * len(link.energy) + state]
            send[i] = best_send(objective(of, price, i), c, of.breakpoints, V, backlog[i], 0)[0]
            ahead += send[i]

    def learn(self, slot: Slot) -> None:
        """Eq. 25. What higher classes earn is the same at every backlog, and so drops out."""
        of, link, ahead = self.of, self.of.link, 0
        adapt(of.multiplier, slot.energy)
        if not is_due(of.timetable):
            return
        beta = next_step(of.timetable, slot.state, 1 - 1 / of.patience)
        for i in range(len(slot.arrivals)):
            goal, a, V = objective(of, of.multiplier.price, i), slot.arrivals[i], of.V
            c, first = link.energy[slot.next_state][ahead:], i * len(link.energy)
            V_next = V[first + slot.next_state]
            look_ahead(goal, c, of.breakpoints, V_next, a, of.J)
            ahead += best_send(goal, c, of.breakpoints, V_next, min(a, link.buffer), 0)[0]
            blend(V[first + slot.state], beta, of.J)
            of.timetable.tally.evaluated += len(of.J)

    def effort(self) -> Effort:
        return self.of.effort()
