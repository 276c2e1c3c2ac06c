"""What the checks share: a statement's forms, the prices, and what counts as zero.

A statement is judged as printed: a lost packet is free, and the sandwich's gap is Eq. 27's. It is
judged again after its repair, and in practice: as printed, but only where the queue really is.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.chains import occupancy
from txsched.intervals import exact
from txsched.model.channel import transition_matrix
from txsched.model.link import Link, make_link
from txsched.planning.waterfilling import marginal_energy
from txsched.settings.readings import Gap
from txsched.settings.scenario import Scenario
from txsched.study.verdicts.rules import Group, Part

# Values are solved to TOLERANCE, and measurements that should vanish are rounded to DECIMALS, so
# that one processor's rounding noise reads the same as another's.
TOLERANCE = 1e-9
DECIMALS = 6

# Prices are multiples of the water-filling price, so that they suit any link.
PRICES = (1, 3, 10, 30)
TYPICAL_PRICE = 10
# These give the delays that the paper plots; the last of PRICES lies beyond.
PLOTTED_PRICES = PRICES[:-1]

OVERFLOW = "A full buffer drops packets for free"
GAP = "Eq. 27 measures the wrong gap"
BOTH_REPAIRS = (
    "Charge 1/(1 − α) for each lost packet, which makes the values concave, and measure the "
    "sandwich's gap vertically rather than by Eq. 27."
)
OF_BOUND = "% of δ/(1 − α)"
IN_USE = "as printed, in the lower half of the buffer"
GAP_ALONE = "with the overflow penalty, in the lower half of the buffer"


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
JUDGED_AS: dict[str, tuple[str, Group]] = {
    "printed": ("as printed", "paper"),
    "penalty": ("with the overflow penalty", "aside"),
    "vertical": ("with penalty and vertical gap", "repaired"),
}
# The second leaves only the fault of Eq. 27, and so tells which of the two shows in practice.
IN_PRACTICE: list[tuple[str, str, Group]] = [
    ("printed", IN_USE, "practice"),
    ("penalty", GAP_ALONE, "aside"),
]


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


def in_use(V: np.ndarray) -> np.ndarray:
    """The lower half of the buffer. Theorem 2's check measures how rarely the queue leaves it."""
    return V[..., : V.shape[-1] // 2 + 1]


def worst(
    name: str, column: pd.Series, unit: str = "", at_most: float = 0, group: Group = "paper"
) -> Part:
    """A computed quantity that must keep to its limit in every case that was tried."""
    return Part(name, exact(column.max(skipna=False)), unit, at_most=at_most, group=group)


def by_form(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame, Group]]:
    """Each form's name, its rows, and what its parts decide."""
    return [
        (JUDGED_AS[f][0], rows, JUDGED_AS[f][1]) for f, rows in table.groupby("form", sort=False)
    ]
