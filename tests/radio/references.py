"""Slow, plain solutions that share no code with the radio's, and the links that tests use."""

import numpy as np

from txsched import Scenario
from txsched.chains import occupancy
from txsched.model.paths import make_dynamics
from txsched.model.traffic import poisson

AWAKE = Scenario(
    link={"buffer": 60},
    traffic={"rate_mbps": 0.5},
    radio={
        "reference_mw": 0.1,
        "gap_db": 3,
        "max_mw": 200,
        "efficiency": 0.4,
        "active_mw": 250,
        "idle_mw": 45,
        "error_rate": 0.1,
    },
)
SLEEPY = AWAKE.changed({"radio": {"sleep_mw": 5, "wake_mw": 100}})
CUT_AT_14 = Scenario(traffic={"distribution": poisson(3)[:15] / poisson(3)[:15].sum()})


class ExactDeadline:
    """The least energy on the paper's link when no packet waits more than 1 or 2 slots.

    V[h, u, v] follows a decision that leaves u packets due in the next slot and v in the one after.
    """

    def __init__(self, scenario, deadline):
        moves, law = make_dynamics(scenario)
        self.gains, self.deadline, n = np.array(scenario.channel.gains), deadline, len(law)
        self.V = np.zeros((len(moves), n, n))
        due, soon, new, extra = np.ogrid[:n, : n if deadline == 2 else 1, :n, : 2 * n - 1]
        for _ in range(60):
            best = [self.costs(h, due, soon, new, extra).min(axis=-1) for h in range(len(moves))]
            ahead = np.einsum("hk,kuva,a->huv", moves, np.array(best), law)
            self.energy = occupancy(moves) @ (ahead - self.V)[:, 0, 0]
            self.V = np.broadcast_to(ahead, self.V.shape)

    def costs(self, h, due, soon, new, extra):
        """Of sending what is due, and `extra` packets more."""
        left_soon = np.maximum(soon - extra, 0)
        left_new = np.clip(soon + new - extra, 0, new)
        after = self.V[h, left_soon, left_new] if self.deadline == 2 else self.V[h, left_new, 0]
        return (2.0 ** (due + extra) - 1) / self.gains[h] + after

    def energy_on(self, path):
        due = soon = new = spent = 0
        for h, arrivals in zip(path.states, path.arrivals[:, 0], strict=False):
            extra = int(self.costs(h, due, soon, new, np.arange(soon + new + 1)).argmin())
            spent += (2.0 ** (due + extra) - 1) / self.gains[h]
            left = max(soon - extra, 0), min(soon + new - extra, new)
            due, soon, new = *(left if self.deadline == 2 else (left[1], 0)), arrivals
        return spent / len(path.arrivals)
