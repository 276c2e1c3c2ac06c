"""Each method's points as a curve that can be read at equal delay."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from txsched.comparison.setup import Setup
from txsched.model.delivery import MAX_LOSS
from txsched.simulation.curves import DELAY_FLOOR, lossless_energy

DELAYS = (0.1, 20)
ROUND_DELAYS = np.outer(10.0 ** np.arange(-1, 11), [1, 2, 5]).ravel()
# The bound is continued over this many decades of delay, in this many steps.
DECADES, STEPS = 3, 60
PEAKS = ("delay_max", "peak_power")
# These do not average. A mixture's is at most the larger of the two.
EXTREMES = ("delay_p50", "delay_p99", *PEAKS)


def delay_span(setup: Setup, shortest: float) -> tuple[float, float]:
    """As wide a range of delays as the paper's, or a later one if even the shortest is long."""
    longest = setup.longest_delay
    return max(longest * DELAYS[0] / DELAYS[1], shortest), max(longest, 10 * shortest)


def mixture(one: dict, other: dict, *, measure: str, at: float) -> dict[str, float]:
    """The point between two others at which `measure` has the value `at`."""
    share = (at - one[measure]) / (other[measure] - one[measure])
    mixed = {name: one[name] + share * (other[name] - one[name]) for name in one}
    return mixed | {name: max(one[name], other[name]) for name in EXTREMES if name in one}


def with_mixtures(curve: pd.DataFrame, delays: np.ndarray) -> pd.DataFrame:
    """The curve's line: its points, and between each two their mixtures at any of `delays`."""
    points: list[Any] = curve[["delay", "energy", "loss", "delivered"]].to_dict("records")
    line = points[:1]
    for one, other in pairwise(points):
        between = delays[(delays - one["delay"]) * (delays - other["delay"]) < 0]
        both = {"delivered": one["delivered"] and other["delivered"]}
        for at in sorted(between, reverse=one["delay"] > other["delay"]):
            line.append(mixture(one, other, measure="delay", at=at) | both)
        line.append(other)
    return pd.DataFrame(line)


def energy_at(curve: pd.DataFrame, delays: Any) -> np.ndarray:
    """Energy at equal delay, between points that deliver the traffic; otherwise NaN."""
    energy = curve["energy"].where(curve["delivered"]).to_numpy(float)
    return lossless_energy(curve["delay"].to_numpy(float), energy, curve["loss"].to_numpy(), delays)


def delivering_bound(points: pd.DataFrame, setup: Setup) -> pd.DataFrame:
    """The hindsight bound as a limit on schedulers that deliver the traffic.

    Past some price the best schedule drops data or leaves it unsent, and its own energy says
    little. Its cost still does: no schedule has backlog + price · energy + penalty · lost below
    it, and a backlog is at most delay × load. So each price gives a floor for the energy, and the
    highest counts. Water-filling gives one more, whatever the delay.
    """
    load, delivered = setup.load, points[points["delivered"]]
    if delivered.empty or points["delivered"].iloc[-1]:
        return points
    last = max(delivered["delay"].max(), DELAY_FLOOR)
    delays = last * np.logspace(0, DECADES, STEPS + 1)[1:]
    delays = np.union1d(delays, ROUND_DELAYS[(last < ROUND_DELAYS) & (delays[-1] > ROUND_DELAYS)])
    cost, price = points["cost"].to_numpy(), points["price"].to_numpy()
    most_waiting = load.packets * (delays[:, None] + setup.link.overflow_penalty * MAX_LOSS)
    floor = ((cost - most_waiting) / price).max(axis=1, initial=load.least_delivering_energy)
    beyond = pd.DataFrame({"delay": delays, "energy": floor, "loss": 0.0, "delivered": True})
    return pd.concat([delivered, beyond], ignore_index=True)


def continued_from(curve: pd.DataFrame) -> float | None:
    """The delay past which `delivering_bound` put floors in place of points, if it did."""
    own = curve["price"].notna()
    return None if own.all() else float(curve["delay"][own].max())
