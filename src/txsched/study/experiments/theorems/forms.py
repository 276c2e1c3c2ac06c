"""What the checks share: a statement's forms, the prices, and what counts as zero."""

from typing import NamedTuple

import numpy as np

from txsched.model.channel import occupancy, transition_matrix
from txsched.model.link import Link, make_link
from txsched.planning.waterfilling import marginal_energy
from txsched.settings.readings import Gap
from txsched.settings.scenario import Scenario

# Values are solved to TOLERANCE, and measurements that should vanish are rounded to DECIMALS, so
# that one processor's rounding noise reads the same as another's.
TOLERANCE = 1e-9
DECIMALS = 6

# Prices are multiples of the water-filling price, so that they suit any link.
PRICES = (1, 3, 10, 30)
TYPICAL_PRICE = 10


class Form(NamedTuple):
    """A statement as printed, or with some of its repairs."""

    name: str
    penalised: bool
    gap: Gap

    def apply(self, scenario: Scenario) -> Scenario:
        return scenario.changed({"link": {"overflow_penalty": None if self.penalised else 0}})

    def link(self, scenario: Scenario) -> Link:
        return make_link(self.apply(scenario))


PRINTED = Form("printed", penalised=False, gap="perpendicular")
PENALTY = Form("penalty", penalised=True, gap="perpendicular")
VERTICAL = Form("vertical", penalised=True, gap="vertical")
FORMS = (PRINTED, PENALTY, VERTICAL)


def price_of(scenario: Scenario, multiple: float) -> float:
    """That multiple of the price at which the last packet just pays for itself, to one digit."""
    shares = occupancy(transition_matrix(scenario))
    level = marginal_energy(make_link(scenario), shares, scenario.load_per_slot)
    return float(f"{multiple / level:.1g}")


def with_buffer(scenario: Scenario, buffer: int) -> Scenario:
    return scenario.changed({"link": {"buffer": buffer}})


def largest(values: np.ndarray | float, decimals: int = DECIMALS) -> float:
    """The largest of `values`, or 0 when none is positive by more than rounding."""
    return abs(round(float(np.max(values, initial=0.0)), decimals))


def convexity(V: np.ndarray) -> float:
    """The largest second difference along the last axis: 0 when V is concave."""
    return largest(np.diff(V, 2))
