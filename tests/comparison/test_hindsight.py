"""The hindsight bound is the least cost of any schedule."""

import tracemalloc
from functools import cache

import numpy as np
import pytest

from txsched import Scenario, simulate
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.planning.hindsight import schedule
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play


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
def test_it_matches_an_exhaustive_search(seed, monkeypatch):
    monkeypatch.setattr("txsched.planning.hindsight.ALL_AT_ONCE", 0)
    monkeypatch.setattr("txsched.planning.hindsight.KEPT_VALUES", 100)  # several stretches
    rng = np.random.default_rng(seed)
    settings = {
        "buffer": rng.integers(1, 25),
        "overflow_penalty": rng.choice([0, 3, 20]),  # a low one makes the cost non-convex
        "packet_bits": rng.choice([500, 5000, 50_000]),  # a slot carries only 12 of the largest
    }
    scenario, price = Scenario(link=settings), 10 ** rng.uniform(-3, 1)
    path = SamplePath(rng.integers(0, 8, 31), rng.geometric(rng.uniform(0.1, 0.9), (30, 1)) - 1)
    cost = 30 * play("hindsight", scenario, Aim("price", price), Options(), path).figures["cost"]
    assert cost == pytest.approx(every_schedule(make_link(scenario), path, price), rel=1e-10)


def test_it_waits_for_a_better_slot_and_leaves_the_last_arrivals():
    link = make_link(Scenario())
    path = SamplePath(np.array([0, 0, 7, 0, 0, 0]), np.array([[1], [0], [0], [0], [2]]))
    assert schedule(link, path, 0.5).tolist() == [0, 0, 1, 0, 0]


@pytest.mark.parametrize("method", ["adaptive", "learner", "one_state", "lyapunov", "optimal"])
def test_nothing_beats_it_at_the_same_price(method):
    race = {"scenario": {"link": {"buffer": 40}}, "price": [1e-3, 0.1, 3], "slots": 800, "seeds": 2}
    assert (simulate("hindsight", **race)["cost"] <= simulate(method, **race)["cost"]).all()


def test_it_keeps_no_value_for_every_slot_and_backlog():
    scenario = Scenario(link={"buffer": 200})
    link, path = make_link(scenario), sample_path(scenario, 200_000, 0)
    schedule(link, path.head(10), 0.1)  # compiled before it is watched
    tracemalloc.start()
    schedule(link, path, 0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(path.arrivals) * link.buffer  # not even a byte for each
