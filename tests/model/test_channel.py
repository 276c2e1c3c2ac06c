"""Each channel has the statistics it should."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.errors import InputError
from txsched.model.channel import fit_chain, occupancy, quantise, transition_matrix
from txsched.model.paths import sample_path
from txsched.settings.channel import TABLE2_EDGES
from txsched.settings.scenario import Scenario

KINDS = ("markov", "iid", "moving_average")
EDGES = np.array(TABLE2_EDGES)
SLOTS = 400_000


def scenario(**channel):
    return Scenario.parse({"channel": channel})


def rayleigh_law(mean=0.14):
    return -np.diff(np.exp(-np.array([0, *EDGES, np.inf]) / mean))


def correlation(series, lag):
    return np.corrcoef(series[:-lag], series[lag:])[0, 1]


def test_markov_moves_are_level_crossing_rates():
    crossings = np.sqrt(2 * np.pi * EDGES / 0.14) * 5 * np.exp(-EDGES / 0.14) * 0.01
    moves = np.diag(crossings / rayleigh_law()[:-1], 1) + np.diag(
        crossings / rayleigh_law()[1:], -1
    )
    assert_allclose(transition_matrix(scenario()), moves + np.diag(1 - moves.sum(axis=1)))


@pytest.mark.parametrize("kind", ["markov", "iid"])
@pytest.mark.parametrize("mean", [0.14, 0.2])
def test_the_chain_spends_its_time_as_an_exponential_gain_does(kind, mean):
    transition = transition_matrix(scenario(kind=kind, mean_gain=mean))
    assert_allclose(occupancy(transition), rayleigh_law(mean))


def test_a_doppler_too_fast_for_the_slot_is_refused():
    assert transition_matrix(scenario(doppler_hz=6.8)).min() >= 0
    with pytest.raises(InputError, match=r"above 6\.[89]\d* Hz"):
        scenario(doppler_hz=7)


@pytest.mark.parametrize("kind", KINDS)
def test_a_long_path_follows_the_law_and_the_chain(kind):
    states = sample_path(scenario(kind=kind), SLOTS, seed=1).states
    # Allowing for 20 slots of memory, four standard errors of a share come to 0.011.
    assert_allclose(np.bincount(states) / len(states), rayleigh_law(), atol=0.011)
    assert_allclose(fit_chain(states, 8), transition_matrix(scenario(kind=kind)), atol=0.015)


@pytest.mark.parametrize("kind", KINDS)
def test_a_path_is_stationary_from_its_first_slot(kind):
    first = [sample_path(scenario(kind=kind), 1, seed).states[0] for seed in range(600)]
    assert_allclose(np.bincount(first) / 600, rayleigh_law(), atol=0.065)


def test_iid_has_no_memory():
    states = sample_path(scenario(kind="iid"), SLOTS, seed=2).states
    assert abs(correlation(states, 1)) < 4 / np.sqrt(SLOTS)


@pytest.mark.parametrize("taps", [2, 10])
def test_the_moving_average_remembers_exactly_its_taps(taps):
    states = sample_path(scenario(kind="moving_average", taps=taps), SLOTS, seed=2).states
    for lag in (1, taps // 2, taps):
        # This is the power's correlation; quantising takes a little off it.
        of_power = (1 - lag / taps) ** 2
        assert 0.8 * of_power - 0.015 < correlation(states, lag) < of_power + 0.015


def test_a_region_includes_its_upper_edge():
    assert_array_equal(quantise(np.array([0, 0.028, 0.0281, 0.416, 9]), EDGES), [0, 0, 1, 6, 7])


def test_an_own_matrix_is_used_as_given_or_made_independent():
    own = {"gains": [0.1, 0.5], "transition": [[0.9, 0.1], [0.3, 0.7]]}
    assert_allclose(transition_matrix(scenario(**own)), own["transition"])
    assert_allclose(transition_matrix(scenario(kind="iid", **own)), [[0.75, 0.25]] * 2)


def test_a_fitted_chain_has_no_dead_end():
    fitted = fit_chain(np.array([0, 0, 0, 2]), 3)
    assert_allclose(fitted.sum(axis=1), 1)
    assert_allclose(occupancy(fitted), [0.75, 0, 0.25], atol=1e-12)
