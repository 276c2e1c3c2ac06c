"""The link on which backlogs and sends are real numbers, as in the paper's Section II.

Kernels interpolate u over x and the share y / x, and c over y. The nodes of each axis are at the
squares of evenly spaced numbers, so they are dense where the queue is, and where √y is steep.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel, tuple_methods
from txsched.model import tables
from txsched.model.link import Link
from txsched.model.own import OwnLink, make_own_link
from txsched.settings.scenario import Scenario

BACKLOG_STEPS, SHARE_STEPS, ENERGY_STEPS = 512, 1024, 16384


class RealObjective(NamedTuple):
    """An `OwnObjective` for real amounts, whose `u` is [node of x, node of y / x]."""

    price: float
    discount: float
    holding: float
    overflow_penalty: float
    concave: bool
    buffer: int
    most: int  # that a slot carries
    u: np.ndarray

    def worth(self, y: float, left: float, energy: float, value_left: float) -> float:
        x = y + left
        i, up = locate(x / self.buffer, len(self.u))
        share = y / x if x else 0.0
        u = (1 - up) * between(self.u[i], share) + up * between(self.u[i + 1], share)
        return u - self.price * energy + self.discount * value_left

    def recharged(self, discount: float, penalty: float, concave: bool) -> "RealObjective":
        price, holding = self.price, self.holding
        return RealObjective(
            price, discount, holding, penalty, concave, self.buffer, self.most, self.u
        )


class Costs(NamedTuple):
    """c in one state."""

    nodes: np.ndarray
    most: int  # that a slot carries

    def at(self, y: float) -> float:
        return between(self.nodes, y / self.most)


class DivisibleLink(OwnLink):
    """Its `energy` is still that of whole packets."""

    def costs(self, state: int) -> Costs:
        return Costs(self.own.energy[state], self.energy.shape[1] - 1)

    def charge(self, state: int, sent: float, gain: float) -> float:
        return self.costs(state).at(sent) * self.fade(state, gain)

    def objective(self, price: float, queue: int) -> Any:
        penalty, u = self.overflow_penalty, self.own.utility[queue]
        concave, most = self.keeps_v_concave(), self.energy.shape[1] - 1
        return RealObjective(
            price, self.discount, self.holding, penalty, concave, self.buffer, most, u
        )


def make_divisible_link(scenario: Scenario, convex: bool) -> DivisibleLink:
    whole = make_own_link(scenario, convex)
    x, share = _mesh(whole.buffer * _nodes(BACKLOG_STEPS), _nodes(SHARE_STEPS))
    u = tables.utilities_at(scenario, x, x * share, "nodes").reshape(1, BACKLOG_STEPS + 1, -1)
    gain, y = _mesh(whole.gains[: whole.levels], (whole.energy.shape[1] - 1) * _nodes(ENERGY_STEPS))
    c = tables.energy_at(scenario, gain, y, "nodes").reshape(whole.levels, -1)
    own = whole.own._replace(utility=u, energy=np.tile(c, (whole.states // whole.levels, 1)))
    return DivisibleLink(*whole._replace(own=own))


def amounts(link: Link) -> type:
    """The type of its backlogs and sends."""
    return float if isinstance(link, DivisibleLink) else int


@kernel
def locate(place: float, nodes: int) -> tuple[int, float]:
    """The node before a place from 0 to 1, and how far that is on the way to the next."""
    steps = nodes - 1
    i = min(int(math.sqrt(place) * steps), steps - 1)
    return i, (place * steps * steps - i * i) / (2 * i + 1)


@kernel
def between(values: np.ndarray, place: float) -> float:
    i, up = locate(place, len(values))
    return (1 - up) * values[i] + up * values[i + 1]


def _nodes(steps: int) -> np.ndarray:
    return (np.arange(steps + 1) / steps) ** 2


def _mesh(rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.repeat(rows, len(columns)), np.tile(columns, len(rows))


tuple_methods(DivisibleLink.costs)
