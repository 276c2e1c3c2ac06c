"""A fixed wake-up cycle, such as DRX and Wi-Fi's target wake time keep."""

from typing import Any, NamedTuple

import numpy as np

from txsched.model.link import Link
from txsched.schedulers.interface import Effort, Slot, record


class Cycle(NamedTuple):
    """Empties the queue once in every `period` slots. It rests through a turn that has no data."""

    period: int
    rest: int  # the answer between turns: SLEEP or 0
    most: int
    status: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        self.status.draining |= backlog[0] > 0 and self.status.slot % self.period == 0
        send[0] = min(backlog[0], self.most) if self.status.draining else self.rest

    def learn(self, slot: Slot) -> None:
        self.status.draining &= slot.left[0] > 0
        self.status.slot += 1

    def effort(self) -> Effort:
        return Effort(0, 0, 2)


def make_cycle(link: Link, period: int, rest: int) -> Cycle:
    return Cycle(period, rest, link.energy.shape[1] - 1, record(draining=False, slot=0))
