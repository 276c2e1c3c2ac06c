"""Small scenarios as dense general MDPs, built from the definition of a slot alone."""

from itertools import product

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.settings.scenario import Scenario

TWO_STATES = {"gains": [0.1, 0.5], "transition": [[0.8, 0.2], [0.3, 0.7]]}
ON_OFF = {
    "states": [{"rate_mbps": 0}, {"rate_mbps": 2}, {"distribution": [0.5, 0, 0, 0.5]}],
    "transition": [[0.9, 0.1, 0], [0.1, 0.6, 0.3], [0.4, 0, 0.6]],
}
SMALL = {
    "markov": {"link": {"buffer": 12}},
    "iid": {"link": {"buffer": 9, "discount": 0.8}, "channel": {"kind": "iid"}},
    "free_overflow": {"link": {"buffer": 15, "overflow_penalty": 0}, "channel": TWO_STATES},
    "fine_packets": {"link": {"buffer": 30, "packet_bits": 1000}, "channel": TWO_STATES},
    "rare_bursts": {
        "link": {"buffer": 10},
        "traffic": {"distribution": [0.5, 0.485, *[0] * 12, 0.015]},
        "channel": TWO_STATES,
    },
    "periodic": {
        "link": {"buffer": 8},
        "traffic": {"distribution": [0, 0.5, 0.5]},
        "channel": {"gains": [0.07, 0.5], "transition": [[0, 1], [1, 0]]},
    },
    "markov_traffic": {"link": {"buffer": 14}, "traffic": ON_OFF, "channel": TWO_STATES},
    "throughput": {"link": {"buffer": 10}, "traffic": {"classes": [{"weight": 2}]}},
}


def model(changes):
    scenario = Scenario.parse(changes)
    return make_link(scenario), make_dynamics(scenario)


def dense_mdp(link, dynamics, price):
    """Rewards [s, y] and moves [s, y, s′], with s = h · (B + 1) + x."""
    size = link.buffer + 1
    rewards = np.full((link.states, size, size), -np.inf)
    moves = np.zeros((link.states, size, size, link.states, size))
    for x, y in product(range(size), repeat=2):
        offered = max(x - y, 0) + np.arange(dynamics.laws.shape[1])
        kept = np.minimum(offered, link.buffer)
        queue = np.array([np.bincount(kept, law, minlength=size) for law in dynamics.laws])
        moves[:, x, y] = dynamics.transition[:, :, None] * queue[:, None]
        if y <= x:
            # The penalty sits inside Eq. 15, so it is discounted like the next slot.
            overflow = link.discount * link.overflow_penalty * dynamics.laws @ (offered - kept)
            utility = link.rewards[0] * y - link.holding * (x - y)
            rewards[:, x, y] = utility - price * link.energy[:, y] - overflow
    return rewards.reshape(-1, size), moves.reshape(link.states * size, size, -1)


def under(policy, *tables):
    """Each table's entries for the actions that the policy takes."""
    return [table[np.arange(policy.size), np.ravel(policy)] for table in tables]
