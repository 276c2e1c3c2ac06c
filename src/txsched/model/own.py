"""The link with a user's own u and c. It answers kernels as `Link` does, but from tables."""

from typing import Any, NamedTuple

import numpy as np

from txsched.model import assumptions, tables
from txsched.model.link import AVERAGE_OVERFLOW_PENALTY, Link
from txsched.settings.scenario import Scenario


class Tables(NamedTuple):
    utility: np.ndarray  # [queue, y, x]
    energy: np.ndarray  # [state, y]
    convex: bool  # whether Assumptions 1 and 2 hold
    inverse: bool  # whether c goes as 1 / gain, and so is known between the channel's levels


class OwnObjective(NamedTuple):
    """An `Objective` whose utility is the table `u`. `holding` is only its steepest slope."""

    price: float
    discount: float
    holding: float
    overflow_penalty: float
    concave: bool
    convex: bool
    u: np.ndarray

    def worth(self, y: int, left: int, energy: float, value_left: float) -> float:
        return self.u[y, y + left] - self.price * energy + self.discount * value_left

    def hopeless(self, energy: float, value_empty: float, best: float) -> bool:
        return self.concave

    def recharged(self, discount: float, penalty: float, concave: bool) -> "OwnObjective":
        convex = self.convex
        return OwnObjective(
            self.price, discount, self.holding, penalty, concave and convex, convex, self.u
        )


class OwnLink(Link):
    def fade(self, state: int, gain: float) -> float:
        return self.gains[state] / gain if self.own.inverse else 1.0

    def objective(self, price: float, queue: int) -> Any:
        penalty, convex, u = self.overflow_penalty, self.own.convex, self.own.utility[queue]
        concave = convex and self.keeps_v_concave()
        return OwnObjective(price, self.discount, self.holding, penalty, concave, convex, u)


def make_own_link(scenario: Scenario, convex: bool, parts: int = 1) -> OwnLink:
    """With `parts`, it counts in such parts of a packet."""
    link, gains = scenario.link, np.array(scenario.channel.gains, dtype=float)
    u, c = tables.utility_table(scenario, parts), tables.energy_table(scenario, parts)
    # The paper's defaults are in slots of waiting. Here a slot costs what it does at the worst.
    holding = assumptions.steepest_holding(tables.utility_table(scenario)) / parts
    unset = holding / (1 - link.discount), holding * AVERAGE_OVERFLOW_PENALTY
    penalties = unset if link.overflow_penalty is None else (link.overflow_penalty / parts,) * 2
    phases = len(scenario.traffic.states) or 1
    energy = np.tile(c, (phases, 1))
    return OwnLink(
        buffer=link.buffer * parts,
        discount=float(link.discount),
        holding=holding,
        overflow_penalty=penalties[0],
        rewards=np.array([one.weight for one in scenario.traffic.classes] or [0.0], dtype=float),
        energy=energy,
        gains=np.tile(gains, phases),
        levels=len(gains),
        long_run_penalty=penalties[1],
        own=Tables(u, energy, convex, _is_inverse(scenario, c, gains)),
    )


def _is_inverse(scenario: Scenario, c: np.ndarray, gains: np.ndarray) -> bool:
    term = scenario.link.energy
    if term is None or (term.function is None and term.table is None):
        return term is None or not term.fixed
    at_unit_gain = c * gains[:, None]
    return len(gains) > 1 and np.allclose(at_unit_gain, at_unit_gain[0], rtol=1e-9, atol=0)
