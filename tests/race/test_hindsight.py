"""The hindsight bound is the least cost of any schedule."""

import tracemalloc
from functools import cache

import numpy as np
import pytest

from txsched import Scenario, simulate
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.planning.hindsight import hindsight


def every_schedule(link, path, price):
    """The least cost, by trying every amount in every state that a schedule can reach."""

    @cache
    def least(t, backlog):
        if t == len(path.arrivals):
            return 0.0
        costs = []
        for send, energy in enumerate(link.energy[path.states[t], : backlog + 1]):
            offered = backlog - send + path.arrivals[t, 0]
            kept = min(offered, link.buffer)
            now = backlog - send + price * energy + link.overflow_penalty * (offered - kept)
            costs.append(now + least(t + 1, kept))
        return min(costs)

    return least(0, 0)


@pytest.mark.parametrize("seed", range(60))
def test_it_matches_an_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    settings = {
        "buffer": rng.integers(1, 25),
        "overflow_penalty": rng.choice([0, 3, 20]),  # a low one makes the cost non-convex
        "packet_bits": rng.choice([500, 5000, 200_000]),  # a slot carries only 12 of the largest
    }
    link, price = make_link(Scenario(link=settings)), 10 ** rng.uniform(-3, 1)
    path = SamplePath(rng.integers(0, 8, 31), rng.geometric(rng.uniform(0.1, 0.9), (30, 1)) - 1)
    totals = hindsight(link, path, price)
    cost = totals["left"] + price * totals["energy"] + link.overflow_penalty * totals["lost"]
    assert cost == pytest.approx(every_schedule(link, path, price), rel=1e-10)


def test_it_waits_for_a_better_slot_and_leaves_the_last_arrivals():
    link = make_link(Scenario())
    path = SamplePath(np.array([0, 0, 7, 0, 0, 0]), np.array([[1], [0], [0], [0], [2]]))
    totals = {"sent": 1, "left": 1, "lost": 0, "offered": 3, "energy": 1 / 0.62}
    assert hindsight(link, path, 0.5) == pytest.approx(totals)


@pytest.mark.parametrize("method", ["adaptive", "learner", "one_state", "lyapunov", "optimal"])
def test_nothing_beats_it_at_the_same_price(method):
    race = {"scenario": {"link": {"buffer": 40}}, "price": [1e-3, 0.1, 3], "slots": 800, "seeds": 2}
    assert (simulate("hindsight", **race)["cost"] <= simulate(method, **race)["cost"]).all()


def test_its_memory_does_not_grow_with_the_path():
    scenario = Scenario(link={"buffer": 20})
    link, path = make_link(scenario), sample_path(scenario, 200_000, 0)
    hindsight(link, path.head(10), 0.1)  # compiled before it is watched
    tracemalloc.start()
    hindsight(link, path, 0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(path.arrivals)  # not even a byte for each slot
