"""Tabular Q-learning, for Table 1: a value for each channel state, backlog and number sent.

The paper runs neither of these, so both are our own reading. Q starts as the slot's own reward,
which is what V = 0 amounts to. All later rewards are negative, so an action that was never tried
looks better than it is, and that makes the learner explore. One unlucky try can still put it off
an action for good, but forcing more tries costs more than it gains in runs of the paper's length.

For the table's reference [16], the policy is also kept monotone: when a backlog's best action
changes, no shorter queue may send more, and no longer queue less.
"""

from typing import NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Effort, Slot
from txsched.schedulers.timetable import Timetable, make_timetable, next_step
from txsched.settings.scheduler import Options


class QLearner(NamedTuple):
    link: Link
    timetable: Timetable
    monotone: bool
    reward: np.ndarray  # [h, x, y]; −∞ where y is not allowed
    Q: np.ndarray
    policy: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.policy[state, backlog[0]]

    def learn(self, slot: Slot) -> None:
        link, Q, h, y = self.link, self.Q, slot.state, slot.sent
        x, offered = slot.left[0] + y, slot.left[0] + slot.arrivals[0]
        following = Q[slot.next_state, min(offered, link.buffer)]
        penalty = link.overflow_penalty * max(offered - link.buffer, 0)
        future = link.discount * (following[_best(following)] - penalty)
        beta = next_step(self.timetable, (h * Q.shape[1] + x) * Q.shape[2] + y, link.discount)
        Q[h, x, y] = (1 - beta) * Q[h, x, y] + beta * (self.reward[h, x, y] + future)
        self.policy[h, x] = _best(Q[h, x])
        if self.monotone:
            _straighten(self.policy[h], x)

    def effort(self) -> Effort:
        updates = self.timetable.tally.updates
        return Effort(updates, updates, int(np.isfinite(self.Q).sum()))


def make_q_learner(link: Link, price: float, options: Options, monotone: bool) -> QLearner:
    # It is spared the packets that cost more to send than to keep for ever.
    pays = price * np.diff(link.energy, prepend=0) <= link.holding / (1 - link.discount)
    x, y = np.arange(link.buffer + 1)[:, None], np.arange(pays.sum(axis=1).max())
    reward = -link.holding * (x - y) - price * link.energy[:, None, y]
    reward = np.ascontiguousarray(np.where(pays[:, None, y] & (y <= x), reward, -np.inf))
    timetable = make_timetable(options, reward.size)
    return QLearner(link, timetable, monotone, reward, reward.copy(), reward.argmax(axis=2))


@kernel
def _best(values: np.ndarray) -> int:
    best = 0
    for y in range(1, len(values)):
        if values[y] > values[best]:
            best = y
    return best


@kernel
def _straighten(policy: np.ndarray, x: int) -> None:
    """It was monotone but for the entry at x."""
    below, above = x - 1, x + 1
    while below >= 0 and policy[below] > policy[x]:
        policy[below], below = policy[x], below - 1
    while above < len(policy) and policy[above] < policy[x]:
        policy[above], above = policy[x], above + 1
