"""Slow, plain solutions that share no code with the radio's, and the links that tests use."""

import math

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
TAILED = SLEEPY.changed(
    {"link": {"buffer": 40}, "traffic": {"rate_mbps": 0.1}, "radio": {"tail_ms": 100}}
)
CUT_AT_14 = Scenario(traffic={"distribution": poisson(3)[:15] / poisson(3)[:15].sum()})


def small_link(seed):
    """A radio of any kind, on a link small enough to search."""
    rng = np.random.default_rng(seed)
    radio = {
        "reference_mw": 0.5,
        "gap_db": rng.choice([0, 3]),
        "snr_db": [None, [0, 7, 7.5]][rng.integers(2)],  # the table is not convex
        "max_mw": rng.choice([None, 6]),
        "efficiency": 0.5,
        "active_mw": rng.choice([0, 30]),
        "idle_mw": 8,
        "sleep_mw": rng.choice([None, 1, 1]),
        "wake_ms": rng.choice([10, 25]),
        "wake_mw": rng.choice([0, 12]),
        "error_rate": rng.choice([0, 0.3]),
    }
    radio["tail_ms"] = [0, 10, 25][seed % 3]
    law = {"distribution": rng.dirichlet([6, 2, 1, 0.5])}
    phases = {"states": [law, {"distribution": [1]}], "transition": [[0.7, 0.3], [0.4, 0.6]]}
    return Scenario(
        link={"buffer": rng.integers(3, 8), "overflow_penalty": rng.choice([5, 40])},
        traffic=phases if seed % 4 == 0 else law,
        channel={"gains": [0.1, 0.5, 2], "transition": rng.dirichlet([2, 2, 2], 3)},
        radio=radio,
    )


def choices(scenario, mode, backlog, gain):
    """Each thing that the radio can do, as (action, packets sent, mW, next mode)."""
    radio = scenario.radio
    waking = math.ceil(radio.wake_ms / scenario.link.slot_ms)
    tail = 0 if radio.sleep_mw is None else math.ceil(radio.tail_ms / scenario.link.slot_ms)
    if mode > waking:  # a table's last rows
        mode -= 1 + waking + tail
    if mode > 0:
        wake = (0, 0, radio.wake_mw, mode + 1 if mode < waking else 0)
        return [wake, (-1, 0, radio.sleep_mw, 1)] if mode == 1 else [wake]
    found = [(0, 0, radio.idle_mw, min(mode + 1, 0))]
    found += [(-1, 0, radio.idle_mw, 1)] * (radio.sleep_mw is not None and not mode)
    for y in range(1, min(backlog, len(radio.snr_db or range(backlog))) + 1):
        shannon = 10 ** (radio.gap_db / 10) * (2**y - 1)
        snr = 10 ** (radio.snr_db[y - 1] / 10) if radio.snr_db else shannon
        if (radiated := radio.reference_mw * snr / gain) <= (radio.max_mw or math.inf):
            found.append((y, y, radio.active_mw + radiated / radio.efficiency, -tail))
    return found


def general_model(scenario, price, discount, shape):
    """For each state and action: the state's number, the action, its cost, and where it leads."""
    dynamics, buffer, fail = (
        make_dynamics(scenario),
        scenario.link.buffer,
        scenario.radio.error_rate,
    )
    gains, pairs = np.resize(scenario.channel.gains, shape[1]), []
    for number, (mode, h, x) in enumerate(np.ndindex(shape)):
        for action, y, power, after in choices(scenario, mode, x, gains[h]):
            cost, leads = price * power, np.zeros(shape)
            for k in range(y + 1):
                chance, left = math.comb(y, k) * fail**k * (1 - fail) ** (y - k), x - y + k
                for a, p in enumerate(dynamics.laws[h]):
                    lost = max(left + a - buffer, 0)
                    cost += chance * p * (left + discount * scenario.link.overflow_penalty * lost)
                    leads[after, :, left + a - lost] += chance * p * dynamics.transition[h]
            pairs.append((number, action, cost, leads.ravel()))
    return [np.array(column) for column in zip(*pairs, strict=True)]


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
