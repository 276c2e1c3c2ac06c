"""The batch learner (Eq. 21), which is Algorithm 1 with δ = 0.

Arrivals and channel moves do not depend on the backlog, so one observed slot updates the value
of every backlog.
"""

from typing import NamedTuple

import numpy as np

from txsched.concave.foresight import best_send, continued, extend_past_buffer, maximise
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Columns, Effort, Slot, tabled
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options


class BatchLearner(NamedTuple):
    link: Link
    multiplier: Multiplier
    timetable: Timetable
    continued: bool  # whether V goes on past B
    V: np.ndarray
    J: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        goal = self.link.objective(self.multiplier.price * self.link.fade(state, gain), 0)
        send[0] = best_send(goal, self.link.energy[state], self.V[state], backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        if not is_due(self.timetable):
            return
        link, goal = self.link, self.link.objective(self.multiplier.price, 0)
        beta = next_step(self.timetable, slot.state, link.discount)
        V_next = self.V[slot.next_state]
        if self.continued:
            goal = continued(goal, V_next[-1] - V_next[-2])
        fitting = min(slot.arrivals[0], link.buffer)
        J = self.J[: link.buffer + 1 + fitting]
        maximise(goal, link.energy[slot.next_state], V_next, J)
        extend_past_buffer(J, link.buffer, goal.overflow_penalty)
        sure_loss = goal.overflow_penalty * (slot.arrivals[0] - fitting)
        blend(self.V[slot.state], beta, J[fitting:], sure_loss)
        self.timetable.tally.evaluated += link.buffer + 1

    def effort(self) -> Effort:
        return Effort(self.timetable.tally.updates, self.timetable.tally.evaluated, self.V.size)

    def learnt(self) -> Columns:
        return tabled(self.V)


def make_batch_learner(link: Link, aim: Aim, options: Options) -> BatchLearner:
    return BatchLearner(
        link,
        subgradient(aim, options),
        make_timetable(options, link.states),
        options.past_buffer == "continued",
        V=np.zeros((link.states, link.buffer + 1)),
        J=np.zeros(2 * link.buffer + 1),
    )


@kernel
def blend(V: np.ndarray, beta: float, J_after_arrivals: np.ndarray, penalty: float) -> None:
    """Eq. 21."""
    for x in range(len(V)):
        V[x] = (1 - beta) * V[x] + beta * (J_after_arrivals[x] - penalty)
