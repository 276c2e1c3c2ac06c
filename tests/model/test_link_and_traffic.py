"""The energy of a slot, the arrivals, and the paths that all methods share."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.model.traffic import arrival_distribution, poisson
from txsched.settings.channel import TABLE2_GAINS
from txsched.settings.scenario import Scenario

SLOTS = 200_000
CLASSES = [{"weight": 1.0, "share": 1}, {"weight": 0.8, "share": 2}]


def test_the_default_energy_is_two_to_the_packets_less_one_over_the_gain():
    expected = np.array([0, 1, 3, 7]) / np.array(TABLE2_GAINS)[:, None]
    assert_allclose(make_link(Scenario()).energy[:, :4], expected)


def test_smaller_packets_cost_the_same_for_the_same_bits():
    small = make_link(Scenario.parse({"link": {"packet_bits": 500}}))
    assert_allclose(small.energy[:, :100:10], make_link(Scenario()).energy[:, :10])


def test_energy_stays_finite_for_the_largest_buffer():
    assert np.isfinite(make_link(Scenario.parse({"link": {"buffer": 100_000}})).energy).all()


@pytest.mark.parametrize(
    ("changes", "penalty", "concave"),
    [
        ({}, 20, True),
        ({"link": {"overflow_penalty": 19}}, 19, False),
        ({"traffic": {"classes": CLASSES}}, 0, True),
    ],
)
def test_concavity_is_promised_only_when_overflow_is_dear_enough(changes, penalty, concave):
    goal = make_link(Scenario.parse(changes)).objective(0.1, 0)
    assert (goal.overflow_penalty, goal.concave) == (pytest.approx(penalty), concave)


@pytest.mark.parametrize("mean", [1e-6, 0.3, 3, 150, 10_000])
def test_poisson_leaves_out_nothing_that_rounding_would_show(mean):
    probabilities = poisson(mean)
    assert_allclose(probabilities, stats.poisson.pmf(range(len(probabilities)), mean), atol=1e-12)
    assert stats.poisson.sf(len(probabilities) - 1, mean) < 1e-15


def test_the_default_traffic_is_poisson_with_three_packets_a_slot():
    packets = sample_path(Scenario(), SLOTS, seed=0).arrivals[:, 0]
    law = stats.poisson(3)
    expected = SLOTS * np.append(law.pmf(range(10)), law.sf(9))
    assert stats.chisquare(np.bincount(packets.clip(max=10)), expected).pvalue > 1e-3
    assert abs(np.corrcoef(packets[1:], packets[:-1])[0, 1]) < 4 / np.sqrt(SLOTS)


def test_an_own_distribution_is_followed():
    scenario = Scenario.parse({"traffic": {"distribution": [0.25, 0, 0.75, 0]}})
    assert_allclose(arrival_distribution(scenario), [0.25, 0, 0.75, 0])
    counts = np.bincount(sample_path(scenario, SLOTS, seed=0).arrivals[:, 0])
    assert counts[1] == 0
    assert_allclose(counts / SLOTS, [0.25, 0, 0.75], atol=0.004)


def test_classes_split_the_same_packets_into_independent_poisson_streams():
    arrivals = sample_path(Scenario.parse({"traffic": {"classes": CLASSES}}), SLOTS, 0).arrivals
    assert_array_equal(arrivals.sum(axis=1), sample_path(Scenario(), SLOTS, 0).arrivals[:, 0])
    assert_allclose(arrivals.mean(axis=0), [1, 2], atol=0.015)
    assert_allclose(np.cov(arrivals.T), np.diag([1, 2]), atol=0.03)


def test_traffic_and_channel_are_independent():
    path = sample_path(Scenario.parse({"channel": {"kind": "iid"}}), SLOTS, seed=0)
    for states in (path.states[1:], path.states[:-1]):
        assert abs(np.corrcoef(states, path.arrivals[:, 0])[0, 1]) < 4 / np.sqrt(SLOTS)


@pytest.mark.parametrize("kind", ["markov", "iid", "moving_average"])
def test_a_path_depends_on_its_seed_and_begins_every_longer_one(kind):
    scenario = Scenario.parse({"channel": {"kind": kind}, "traffic": {"classes": CLASSES}})
    short, long, other = (sample_path(scenario, *run) for run in ((50, 7), (500, 7), (50, 8)))
    for ours, same, different in zip(short[:2], long.head(50)[:2], other[:2], strict=True):
        assert_array_equal(ours, same)
        assert not np.array_equal(ours, different)
