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

from txsched.jit import tuple_methods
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

    def worth(self, y: int, left: int | np.int32, energy: float, value_left: float) -> float:
        """The bracket of Eq. 16, when y packets are sent and `left` stay."""
        return (
            self.reward * y - self.price * energy - self.holding * left + self.discount * value_left
        )

    def hopeless(self, energy: float, value_empty: float, best: float) -> bool:
        """After a y that was no improvement: whether no larger y can be one either."""
        # A V that is not concave comes from a holding cost, and is negative or else falls with x.
        return self.concave or self.discount * max(value_empty, 0.0) - self.price * energy <= best

    def recharged(self, discount: float, penalty: float, concave: bool) -> "Objective":
        return Objective(self.price, discount, self.holding, self.reward, penalty, concave)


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
    own: Any = None  # the tables of a user's own u and c, which an `OwnLink` reads

    @property
    def states(self) -> int:
        return len(self.energy)

    @property
    def queues(self) -> int:
        return len(self.rewards)

    @property
    def penalty_is_set(self) -> bool:
        """Then it is the same with a discount and without."""
        return self.overflow_penalty == self.long_run_penalty

    def fade(self, state: int, gain: float) -> float:
        """How many times dearer than c(h, y) a slot is whose true gain is this."""
        return self.gains[state] / gain

    def charge(self, state: int, sent: int, gain: float) -> float:
        """The energy of a slot."""
        return self.energy[state, sent] * self.fade(state, gain)

    def keeps_v_concave(self) -> bool:
        """Theorem 2 needs a lost packet to cost no less than one that waits for ever."""
        return self.overflow_penalty * (1 - self.discount) >= self.holding * (1 - 1e-12)

    def objective(self, price: float, queue: int) -> Objective:
        penalty, concave = self.overflow_penalty, self.keeps_v_concave()
        return Objective(price, self.discount, self.holding, self.rewards[queue], penalty, concave)


@lru_cache(maxsize=4)
def make_link(scenario: Scenario) -> Link:
    """With the paper's u and c. Where a user's own may be met, take the link of a `Problem`."""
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


tuple_methods(Objective.worth, Objective.hopeless, Objective.recharged)
tuple_methods(Link.fade, Link.charge, Link.keeps_v_concave, Link.objective)
