"""Each method's points as a curve that can be read at equal delay."""

import numpy as np
import pandas as pd

from txsched.race.load import Load
from txsched.simulation.curves import DELAY_FLOOR, lossless_energy

# The bound is continued over this many decades of delay, in this many steps.
DECADES, STEPS = 3, 60


def energy_at(curve: pd.DataFrame, delays: np.ndarray) -> np.ndarray:
    """Energy at equal delay, between points that deliver the traffic; otherwise NaN."""
    delay, loss = curve["delay"].to_numpy(), curve["loss"].to_numpy()
    energy = curve["energy"].where(curve["delivered"]).to_numpy()
    return lossless_energy(delay, energy, loss, delays)


def delivering_bound(points: pd.DataFrame, load: Load) -> pd.DataFrame:
    """The hindsight bound as a limit on schedulers that deliver the traffic.

    Past some price the best schedule drops data or leaves it unsent, and its own energy says
    little. Its cost still does: no schedule has backlog + price · energy below it, and a backlog
    is at most delay × load. So each price gives a floor for the energy, and the highest counts.
    Water-filling gives one more, whatever the delay.
    """
    delivered = points[points["delivered"]]
    if delivered.empty or points["delivered"].iloc[-1]:
        return points
    last = max(delivered["delay"].max(), DELAY_FLOOR)
    delays = last * np.logspace(0, DECADES, STEPS + 1)[1:]
    cost, price = points["cost"].to_numpy(), points["price"].to_numpy()
    floors = (cost - load.packets * delays[:, None]) / price
    floor = floors.max(axis=1, initial=load.least_delivering_energy)
    beyond = pd.DataFrame({"delay": delays, "energy": floor, "loss": 0.0, "delivered": True})
    return pd.concat([delivered, beyond], ignore_index=True)


def continued_from(curve: pd.DataFrame) -> float | None:
    """The delay past which `delivering_bound` put floors in place of points, if it did."""
    own = curve["price"].notna()
    return None if own.all() else float(curve["delay"][own].max())
