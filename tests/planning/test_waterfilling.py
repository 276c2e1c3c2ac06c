"""Water-filling: the least energy for a rate, and the most utility for an energy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from planning.small_models import model
from scipy.optimize import linprog

from txsched.model.channel import occupancy
from txsched.planning.exact import solve_average
from txsched.planning.stationary import evaluate
from txsched.planning.waterfilling import least_energy, marginal_energy, most_utility

ONE_STATE = {"gains": [0.5], "edges": []}


def test_one_state_shares_its_time_between_two_whole_sends():
    link, _ = model({"link": {"buffer": 4}, "channel": ONE_STATE})
    energies = [least_energy(link, np.ones(1), rate) for rate in (0, 1, 2.5, 4, 4.1)]
    assert_allclose(energies, [0, 2, 10, 30, np.inf])
    assert marginal_energy(link, np.ones(1), 2.5) == 8


@pytest.mark.parametrize("rate", [0.2, 3, 7.7])
def test_it_solves_the_linear_programme_and_its_level_is_the_dual(rate):
    link, dynamics = model({"link": {"buffer": 12}})
    shares = occupancy(dynamics.transition)
    constraints = np.vstack([np.kron(np.eye(8), np.ones(13)), np.tile(np.arange(13), 8)])
    programme = linprog(link.energy.ravel(), A_eq=constraints, b_eq=[*shares, rate])
    assert least_energy(link, shares, rate) == pytest.approx(programme.fun)
    assert marginal_energy(link, shares, rate) == pytest.approx(programme.eqlin.marginals[-1])


def test_the_optimum_approaches_it_from_above_as_delay_grows():
    link, dynamics = model({"channel": {"kind": "iid"}})
    least = least_energy(link, occupancy(dynamics.transition), 3)
    policies = (solve_average(link, dynamics, price).policy for price in (0.1, 1, 10))
    energies = [evaluate(link, dynamics, policy).energy for policy in policies]
    assert energies == sorted(energies, reverse=True)
    assert least < energies[-1] < 1.02 * least


def test_energy_goes_to_the_higher_class_first():
    classes = [{"weight": 1}, {"weight": 0.8}]
    link, _ = model({"channel": ONE_STATE, "traffic": {"classes": classes}})
    utility = most_utility(link, np.ones(1), np.array([1.0, 2.0]), np.array([0, 1, 2, 6, 14, 99]))
    assert_allclose(utility, [0, 0.5, 1, 1.8, 2.6, 2.6])
