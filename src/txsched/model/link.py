"""The link as kernels see it.

In a slot the sender sees its backlog x and the channel state h, and sends y ≤ x packets. That
costs energy c(h, y) = (2^(κy) − 1) / gain(h), and earns the utility

    u(x, y) = reward · y − holding · (x − y).

Section VI.A has holding = 1 and no reward; Section VI.B has a reward for each class and no
holding cost. Then packets arrive, and each one that does not fit costs the overflow penalty.

Markov traffic (footnote 2) adds a state m, which is folded into h as m · levels + level.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import tuple_method
from txsched.settings.radio import RadioSettings
from txsched.settings.scenario import Scenario
from txsched.settings.units import from_db

# Far beyond any radio. It only keeps 2^(κy), and its square, within floating point.
MAX_BITS_PER_SYMBOL = 500
# Without a discount, and unless the user sets a penalty, a lost packet costs as much as one that
# waits this many slots.
AVERAGE_OVERFLOW_PENALTY = 100_000.0


class Objective(NamedTuple):
    """What one queue maximises: Σ α^t (u − λc − penalty · lost), as in Eq. 9."""

    price: float
    discount: float
    holding: float
    reward: float
    overflow_penalty: float
    concave: bool  # whether V is sure to be concave in the backlog


class Link(NamedTuple):
    buffer: int
    discount: float
    holding: float
    overflow_penalty: float
    rewards: np.ndarray  # one for each queue
    energy: np.ndarray  # c(h, y), for every y that a slot can carry
    gains: np.ndarray  # gain(h)
    levels: int  # of the channel; with traffic states, each of those has a row for every level
    long_run_penalty: float  # the overflow penalty of a plan without a discount

    @property
    def states(self) -> int:
        return len(self.energy)

    @property
    def queues(self) -> int:
        return len(self.rewards)

    def fade(self, state: int, gain: float) -> float:
        """How many times dearer than c(h, y) a slot is whose true gain is this."""
        return self.gains[state] / gain

    def objective(self, price: float, queue: int) -> Objective:
        # Theorem 2 needs a lost packet to cost no less than one that waits for ever.
        concave = self.overflow_penalty * (1 - self.discount) >= self.holding * (1 - 1e-12)
        return Objective(
            price, self.discount, self.holding, self.rewards[queue], self.overflow_penalty, concave
        )


@lru_cache(maxsize=4)
def make_link(scenario: Scenario) -> Link:
    link, classes = scenario.link, scenario.traffic.classes
    holding = 0.0 if classes else 1.0
    penalty = link.overflow_penalty
    rewards = np.array([priority.weight for priority in classes] or [0.0], dtype=float)
    power = radiated_power(scenario)
    if scenario.radio:
        # The paper's methods know only the amplifier, and need each packet to cost no less than
        # the last. The radio's own loop charges them what is really drawn.
        steps = np.maximum.accumulate(np.diff(power, prepend=0))
        power = steps.cumsum() / scenario.radio.efficiency
    gains = np.tile(scenario.channel.gains, len(scenario.traffic.states) or 1).astype(float)
    return Link(
        buffer=link.buffer,
        discount=float(link.discount),
        holding=holding,
        overflow_penalty=holding / (1 - link.discount) if penalty is None else float(penalty),
        rewards=rewards,
        energy=power / gains[:, None],
        gains=gains,
        levels=len(scenario.channel.gains),
        long_run_penalty=AVERAGE_OVERFLOW_PENALTY if penalty is None else float(penalty),
    )


def radiated_power(scenario: Scenario) -> np.ndarray:
    """At a gain of 1, for every number of packets that a slot can carry."""
    link, radio = scenario.link, scenario.radio or RadioSettings()
    rate = min(MAX_BITS_PER_SYMBOL, radio.max_bits_per_symbol or np.inf)
    queued = link.buffer * (len(scenario.traffic.classes) or 1)
    most = min(queued, int(rate / link.bits_per_symbol + 1e-9))
    if radio.snr_db:
        return radio.reference_mw * np.array([0.0, *map(from_db, radio.snr_db[:most])])
    shannon = np.exp2(link.bits_per_symbol * np.arange(most + 1)) - 1
    return radio.reference_mw * from_db(radio.gap_db) * shannon


@tuple_method("fade")
def _fade(self: Any, state: int, gain: float) -> Any:
    return self.instance_class.fade


@tuple_method("objective")
def _objective(self: Any, price: float, queue: int) -> Any:
    return self.instance_class.objective
