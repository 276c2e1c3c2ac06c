"""The control that does not learn: Eq. 16 with V = 0, which is where every learner starts.

It sends a packet whenever its energy costs less than the packet earns, or saves in one slot of
waiting. Whatever a learner gains over it is what learning is worth.
"""

from typing import NamedTuple

import numpy as np

from txsched.concave.foresight import best_send
from txsched.model.link import Link
from txsched.schedulers.interface import Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.settings.scheduler import Aim, Options


class Myopic(NamedTuple):
    link: Link
    multiplier: Multiplier

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        c, y = self.link.energy[state], 0
        price = self.multiplier.price * self.link.fade(state, gain)
        for i in range(len(backlog)):  # highest class first
            worth, ahead = self.link.holding + self.link.rewards[i], y
            while y - ahead < backlog[i] and y + 1 < len(c) and price * (c[y + 1] - c[y]) < worth:
                y += 1
            send[i] = y - ahead

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)

    def effort(self) -> Effort:
        return Effort(0, 0, 1)


class OwnMyopic(NamedTuple):
    """For a user's own u and c, which need not be concave and convex."""

    link: Link
    multiplier: Multiplier
    V: np.ndarray  # zeros

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        link, ahead = self.link, 0
        for i in range(len(backlog)):
            goal = link.objective(self.multiplier.price * link.fade(state, gain), i)
            send[i] = best_send(goal, link.energy[state][ahead:], self.V, backlog[i])[0]
            ahead += send[i]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)

    def effort(self) -> Effort:
        return Effort(0, 0, 1)


def make_myopic(link: Link, aim: Aim, options: Options) -> Myopic | OwnMyopic:
    if link.own:
        return OwnMyopic(link, subgradient(aim, options), np.zeros(link.buffer + 1))
    return Myopic(link, subgradient(aim, options))
