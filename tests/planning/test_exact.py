"""The exact solvers against published figures, brute force, QuantEcon and a linear programme."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from planning.small_models import SMALL, TWO_STATES, dense_mdp, model, under
from scipy.optimize import linprog

from txsched.errors import InputError
from txsched.planning import exact
from txsched.planning.bellman import apply_operator
from txsched.planning.exact import solve_average, solve_discounted
from txsched.planning.stationary import evaluate

# From an independent policy iteration on the default scenario:
# channel, price, delay, energy, loss, V(0, worst state), V(B, best state).
OPTIMUM = [
    ("markov", 0.003, 0.0470443, 247.059, 0.000000, -26.45574, -7450.164),
    ("markov", 0.03, 0.465346, 163.619, 0.000000, -171.8753, -8701.245),
    ("markov", 0.1, 2.63992, 120.787, 0.000000, -413.5348, -9390.376),
    ("markov", 0.2, 14.5191, 91.7041, 0.000006, -621.3303, -9772.078),
    ("markov", 0.4, 156.375, 54.1294, 0.118972, -833.1929, -10135.52),
    ("iid", 0.003, 0.0607942, 206.452, 0.000000, -15.90735, -7969.558),
    ("iid", 0.03, 0.399871, 119.937, 0.000000, -91.87926, -9242.754),
    ("iid", 0.1, 1.1606, 92.4195, 0.000000, -225.8909, -9909.905),
    ("iid", 0.2, 3.00196, 81.2505, 0.000000, -377.7172, -10265.08),
    ("iid", 0.4, 185.482, 54.2456, 0.117882, -600.5308, -10575.42),
]


def policy_values(policy, rewards, moves, discount):
    reward, chain = under(policy, rewards, moves)
    return np.linalg.solve(np.eye(len(reward)) - discount * chain, reward)


@pytest.mark.parametrize("row", OPTIMUM, ids=lambda row: f"{row[0]}-{row[1]}")
def test_the_default_scenario_has_the_known_optimum(row):
    kind, price, delay, energy, loss, *corners = row
    link, dynamics = model({"channel": {"kind": kind}})
    solution = solve_discounted(link, dynamics, price)
    found = evaluate(link, dynamics, solution.policy)
    assert_allclose([found.delay, found.energy], [delay, energy], rtol=1e-5)
    assert found.loss == pytest.approx(loss, abs=1e-6)
    assert_allclose(solution.values[[0, -1], [0, -1]], corners, rtol=1e-6)


@pytest.mark.parametrize("penalty", [None, 0])
@pytest.mark.parametrize("price", [0.05, 0.5, 2])
def test_no_policy_of_a_tiny_model_is_better_in_any_state(price, penalty):
    link, dynamics = model(
        {
            "link": {"buffer": 3, "overflow_penalty": penalty},
            "traffic": {"rate_mbps": 0.5},
            "channel": TWO_STATES,
        }
    )
    mdp = (*dense_mdp(link, dynamics, price), link.discount)
    policies = product(*[range(x + 1) for x in range(4)] * 2)
    best = np.max([policy_values(np.array(policy), *mdp) for policy in policies], axis=0)
    assert_allclose(policy_values(solve_discounted(link, dynamics, price).policy, *mdp), best)


# Two processes that first import QuantEcon together can corrupt its cache of compiled code.
@pytest.mark.xdist_group("quantecon")
@pytest.mark.parametrize("price", [0.02, 0.1, 0.7])
@pytest.mark.parametrize("name", SMALL)
def test_quantecon_finds_the_same_policy_and_values(name, price):
    markov = pytest.importorskip("quantecon.markov")
    link, dynamics = model(SMALL[name])
    theirs = markov.DiscreteDP(*dense_mdp(link, dynamics, price), link.discount).solve("pi")
    ours = solve_discounted(link, dynamics, price)
    assert_array_equal(ours.policy.ravel(), theirs.sigma)
    # Sending nothing leaves the backlog as it is, which gives V from J.
    reward, chain = under(0 * ours.policy, *dense_mdp(link._replace(holding=0.0), dynamics, price))
    V = reward / link.discount + chain @ theirs.v
    assert np.abs(ours.values.ravel() - V).max() <= ours.error_bound + 1e-9


@pytest.mark.parametrize("tolerance", [10, 0.1, 1e-3, 1e-6])
@pytest.mark.parametrize(
    "changes", [{"link": {"buffer": 120}}, *SMALL.values()], ids=["long", *SMALL]
)
def test_the_error_is_within_the_bound_and_the_bound_within_the_tolerance(changes, tolerance):
    link, dynamics = model(changes)
    goal, fixed_point = link.objective(0.15, 0), np.zeros((link.states, link.buffer + 1))
    for _ in range(650):  # plain sweeps, until 0.95^n is lost in rounding
        fixed_point = apply_operator(link, dynamics, goal, fixed_point)
    solution = solve_discounted(link, dynamics, 0.15, tolerance)
    assert np.abs(solution.values - fixed_point).max() - 1e-9 <= solution.error_bound <= tolerance


@pytest.mark.parametrize("price", [0.03, 0.1, 0.4])
def test_theorem_2_holds_with_the_overflow_penalty(price):
    solution = solve_discounted(*model({}), price)
    assert np.diff(solution.values, 2).max() < 1e-6
    assert set(np.diff(solution.policy).ravel()) == {0, 1}


def test_theorem_2_fails_when_overflow_is_free():
    solution = solve_discounted(*model({"link": {"overflow_penalty": 0}}), 0.1)
    assert np.diff(solution.values, 2).max() > 1
    assert np.diff(solution.policy).min() < 0


@pytest.mark.parametrize("price", [0.02, 0.3, 5])
@pytest.mark.parametrize("name", ["markov", "iid", "rare_bursts", "periodic", "markov_traffic"])
def test_the_average_optimum_is_that_of_a_linear_programme(name, price):
    link, dynamics = model(SMALL[name])
    undiscounted = link._replace(discount=1.0, overflow_penalty=link.long_run_penalty)
    rewards, moves = dense_mdp(undiscounted, dynamics, price)
    allowed = np.isfinite(rewards)
    # The unknowns are the shares of time in each state and action.
    balance = (np.eye(len(moves))[:, None] - moves)[allowed].T
    balance[0] = 1
    tight = {"primal_feasibility_tolerance": 1e-10}
    least = linprog(-rewards[allowed], A_eq=balance, b_eq=np.eye(len(moves))[0], options=tight).fun

    solution = solve_average(link, dynamics, price)
    reward, chain = under(solution.policy, rewards, moves)
    settled = np.linalg.matrix_power((np.eye(len(chain)) + chain) / 2, 2**14)
    assert solution.error_bound <= 1e-4
    assert_allclose(-settled @ reward, least, atol=solution.error_bound + 1e-6 * least, rtol=0)


def test_the_average_optimum_keeps_the_data_that_the_discounted_one_drops():
    link, dynamics = model({})
    assert evaluate(link, dynamics, solve_average(link, dynamics, 0.4).policy).loss < 1e-6


def test_without_a_future_each_packet_is_sent_if_it_costs_less_than_one_slot_of_waiting():
    link, dynamics = model({"link": {"buffer": 10, "discount": 0}})
    worth_sending = np.count_nonzero(0.01 * np.diff(link.energy) < 1, axis=1)
    expected = np.minimum(np.arange(11), worth_sending[:, None])
    assert_array_equal(solve_discounted(link, dynamics, 0.01).policy, expected)


@pytest.mark.parametrize("solve", [solve_discounted, solve_average])
def test_free_energy_empties_the_queue(solve):
    assert (solve(*model(SMALL["markov"]), 0).policy == np.arange(13)).all()


def test_reaching_the_cap_on_sweeps_is_an_error(monkeypatch):
    monkeypatch.setattr(exact, "MAX_SWEEPS", 20)
    with pytest.raises(InputError, match="did not converge"):
        solve_discounted(*model({}), 0.1)


def test_several_classes_are_refused():
    with pytest.raises(InputError, match="one queue"):
        solve_discounted(*model({"traffic": {"classes": [{"weight": 2}, {"weight": 1}]}}), 0.1)
