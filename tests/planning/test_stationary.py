"""Exact evaluation of a policy, against closed forms and against simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from planning.small_models import SMALL, dense_mdp, model, under

from txsched.model.channel import occupancy
from txsched.model.paths import sample_path
from txsched.planning.exact import solve_discounted
from txsched.planning.stationary import evaluate, visits
from txsched.schedulers.fixed import FixedPolicy
from txsched.settings.scenario import Scenario
from txsched.simulation.loop import measure, run


def test_sending_everything_costs_the_poisson_mean_of_the_energy():
    link, dynamics = model({"link": {"buffer": 60}})
    found = evaluate(link, dynamics, np.tile(np.arange(61), (8, 1)))
    one_packet = occupancy(dynamics.transition) @ link.energy[:, 1]
    assert_allclose(found, [0, (np.exp(3) - 1) * one_packet, 0], rtol=1e-6, atol=1e-12)


def test_one_packet_a_slot_is_the_discrete_md1_queue():
    link, dynamics = model({"link": {"buffer": 100}, "traffic": {"rate_mbps": 0.4}})
    policy = np.tile(np.arange(101).clip(max=1), (8, 1))
    assert evaluate(link, dynamics, policy).delay == pytest.approx(0.8 / (2 * (1 - 0.8)))


def test_sending_nothing_loses_everything():
    link, dynamics = model(SMALL["markov"])
    assert_allclose(evaluate(link, dynamics, np.zeros((8, 13), dtype=int)), [np.inf, 0, 1])


@pytest.mark.parametrize("name", SMALL)
def test_discounted_visits_are_those_of_the_dense_chain(name):
    link, dynamics = model(SMALL[name])
    policy = solve_discounted(link, dynamics, 0.2).policy
    [chain] = under(policy, dense_mdp(link, dynamics, 0.2)[1])
    start = np.outer(occupancy(dynamics.transition), np.arange(link.buffer + 1) == 0)
    expected = 0.1 * np.linalg.solve(np.eye(len(chain)) - 0.9 * chain.T, start.ravel())
    found = visits(link, dynamics, policy, 0.9)
    assert_allclose(found, expected.reshape(start.shape).T.ravel(), atol=1e-12)


@pytest.mark.parametrize(
    ("changes", "price"),
    [({}, 0.1), ({"channel": {"kind": "iid"}}, 0.03), ({"link": {"buffer": 12}}, 0.4)],
    ids=["markov", "iid", "lossy"],
)
def test_simulation_agrees(changes, price):
    link, dynamics = model(changes)
    policy = solve_discounted(link, dynamics, price).policy
    paths = [sample_path(Scenario.parse(changes), 50_000, seed) for seed in range(12)]
    runs = [measure(link, path, run(FixedPolicy(policy), link, path)) for path in paths]
    for name, expected in evaluate(link, dynamics, policy)._asdict().items():
        found = np.array([figures[name] for figures in runs])
        standard_error = found.std(ddof=1) / np.sqrt(len(found))
        assert abs(found.mean() - expected) < 4 * standard_error + 1e-9, name
