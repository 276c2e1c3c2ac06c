"""A policy that was worked out beforehand, such as the exact optimum."""

from typing import NamedTuple

import numpy as np

from txsched.schedulers.interface import Effort, Slot


class FixedPolicy(NamedTuple):
    policy: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.policy[state, backlog[0]]

    def learn(self, slot: Slot) -> None:
        """There is nothing left to learn."""

    def effort(self) -> Effort:
        return Effort(0, 0, self.policy.size)
