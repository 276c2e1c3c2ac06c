"""Lyapunov drift-plus-penalty, the paper's "stability-constrained optimization".

It minimises λ c(h, Σ y_i) + Σ w_i ((x_i − y_i)² − x_i²). Eq. 22 prints the drift with the
opposite sign, and so would never transmit. Given a price, λ is a fixed weight; given a budget,
it is a virtual queue.
"""

from typing import NamedTuple

import numpy as np

from txsched.model.link import Link
from txsched.schedulers.interface import Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, virtual_queue
from txsched.settings.scheduler import Aim, Options


class Lyapunov(NamedTuple):
    link: Link
    multiplier: Multiplier
    weights: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        # Every term is convex, so taking the best packet while it pays is exact.
        c, price = self.link.energy[state], self.multiplier.price * self.link.fade(state, gain)
        for i in range(len(send)):
            send[i] = 0
        for y in range(len(c) - 1):
            best, relief = -1, price * (c[y + 1] - c[y])
            for i in range(len(backlog)):
                drift = self.weights[i] * (2 * (backlog[i] - send[i]) - 1)
                if drift > relief:
                    best, relief = i, drift
            if best < 0:
                break
            send[best] += 1

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)

    def effort(self) -> Effort:
        return Effort(0, 0, 1)


def make_lyapunov(link: Link, aim: Aim, options: Options) -> Lyapunov:
    weighted = options.weighted and link.queues > 1
    weights = link.rewards if weighted else np.ones(link.queues)
    return Lyapunov(link, virtual_queue(aim, options), weights)
