"""The constrained, approximate and two-queue planners, each against another way to the result."""

from itertools import islice, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from theorems.tiny import link_and_dynamics, one_queue, two_classes

from txsched.concave.sandwich import approximate
from txsched.errors import InputError
from txsched.model.link import make_link
from txsched.model.paths import Dynamics
from txsched.model.traffic import poisson
from txsched.planning import constrained, two_queues
from txsched.planning.approximate import approximate_iterates
from txsched.planning.bellman import apply_operator
from txsched.planning.exact import solve_discounted
from txsched.settings.scenario import Scenario
from txsched.study.theorems import classes

SMALL = Scenario.parse({"link": {"buffer": 6}})
TWO_STATES = Scenario.parse(
    {
        "link": {"discount": 0.8},
        "traffic": {"distribution": [0.3, 0.3, 0.4]},
        "channel": {"gains": [0.5, 2], "transition": [[0.7, 0.3], [0.4, 0.6]]},
    }
)


@pytest.mark.parametrize("penalty", [0, None])
@pytest.mark.parametrize("budget", [5, 60, 150])
def test_the_mixture_spends_the_budget_and_matches_the_programme(budget, penalty):
    model = link_and_dynamics(SMALL.changed({"link": {"overflow_penalty": penalty}}))
    mixture = constrained.solve_constrained(*model, budget)
    assert mixture.energy == pytest.approx(budget)
    assert mixture.utility == pytest.approx(constrained.solve_programme(*model, budget), rel=1e-6)


def test_a_budget_that_does_not_bind_has_no_price():
    mixture = constrained.solve_constrained(*link_and_dynamics(SMALL), 1e6)
    assert mixture.price == 0
    assert mixture.energy < 1e6


def test_a_line_agrees_with_value_iteration():
    link, dynamics = link_and_dynamics(one_queue(4, 0.9, [0.4, 0.2, 0.4], None))
    line = constrained.best_line(link, dynamics, 3.0)
    J_empty = 0.9 * solve_discounted(link, dynamics, 3.0, 1e-10).values[0, 0]
    assert line.lagrangian(3.0, budget=0) == pytest.approx(0.1 * J_empty)


@pytest.mark.parametrize("scale", [None, 0.25])
def test_eq13_finds_the_price_of_a_model_solved_by_hand(scale):
    # Sending saves one slot of waiting and costs one unit of energy, so λ* = 1.
    model = link_and_dynamics(one_queue(1, 0.5, [0, 1], 0))
    assert constrained.solve_constrained(*model, 0.25).price == pytest.approx(1)
    assert constrained.iterate_price(*model, 0.25, 40, scale)[-1] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("solve", [constrained.solve_constrained, constrained.solve_programme])
@pytest.mark.parametrize("budget", [0, -1, np.nan])
def test_a_budget_must_be_positive(solve, budget):
    with pytest.raises(InputError, match="budget"):
        solve(*link_and_dynamics(SMALL), budget)


@pytest.mark.parametrize("gap", ["perpendicular", "vertical"])
def test_approximate_iterates_interpolate_the_sandwich(gap):
    link, dynamics = link_and_dynamics(Scenario.parse({"link": {"buffer": 60}}))
    V = np.zeros((8, 61))
    for iterate in islice(approximate_iterates(link, dynamics, 0.1, 2, gap, V), 15):
        TV = apply_operator(link, dynamics, link.objective(0.1, 0), V)
        points = (approximate(row, 2, gap) for row in TV)
        V = np.array([np.interp(np.arange(61), row["x"], row["value"]) for row in points])
        assert_allclose(iterate, V)


@pytest.mark.parametrize("delta", [0, 0.5, 5])
def test_approximate_iterates_end_in_the_band(delta):
    link, dynamics = link_and_dynamics(Scenario.parse({"link": {"buffer": 60}}))
    iterates = approximate_iterates(link, dynamics, 0.1, delta, "vertical", np.zeros((8, 61)))
    error = solve_discounted(link, dynamics, 0.1, 1e-9).values - next(islice(iterates, 600, None))
    assert -1e-6 <= error.min() <= error.max() <= delta / 0.05 + 1e-6


def brute_force(scenario, model, price):
    """J* by value iteration on every state and action, with the arrivals spelt out."""
    shape, buffer = model.shape, model.shape[1] - 1
    arrivals = classes.halve(np.array(scenario.traffic.distribution))
    queues, owners, rewards, rows = (model.first, model.second), [], [], []
    for h, x1, x2 in np.ndindex(shape):
        for y1, y2 in np.ndindex(x1 + 1, x2 + 1):
            row, left = np.zeros(shape), (x1 - y1, x2 - y2)
            reward = -price * (2 ** (y1 + y2) - 1) / scenario.channel.gains[h]
            for queue, sent, kept in zip(queues, (y1, y2), left, strict=True):
                lost = arrivals @ np.maximum(kept + np.arange(len(arrivals)) - buffer, 0)
                reward += queue.reward * sent - queue.holding * kept
                reward -= model.discount * queue.penalty * lost
            for (a1, p1), (a2, p2) in product(enumerate(arrivals), repeat=2):
                filled = min(left[0] + a1, buffer), min(left[1] + a2, buffer)
                row[:, *filled] += p1 * p2 * model.transition[h]
            owners.append(np.ravel_multi_index((h, x1, x2), shape))
            rewards.append(reward)
            rows.append(row.ravel())
    J, firsts = np.zeros(np.prod(shape)), np.unique(owners, return_index=True)[1]
    for _ in range(150):
        J = np.maximum.reduceat(rewards + model.discount * np.dot(rows, J), firsts)
    return J.reshape(shape)


@pytest.mark.parametrize("utility", ["throughput", "free", "penalised"])
def test_the_joint_optimum_matches_brute_force(utility):
    model = classes.throughput_model(TWO_STATES, 3)
    if utility != "throughput":
        model = classes.with_backlog_utility(model, utility == "penalised")
    policy, V = two_queues.solve_jointly(model, 0.3)
    assert_allclose(two_queues.maximise(model, 0.3, V)[1], brute_force(TWO_STATES, model, 0.3))
    assert_allclose(two_queues.evaluate(model, 0.3, policy), V)


def test_the_first_queue_is_solved_as_if_alone():
    model = classes.throughput_model(SMALL, 6)
    alone = make_link(SMALL.changed({"traffic": {"classes": [{"weight": 1}]}}))
    expected = solve_discounted(alone, Dynamics(model.transition, poisson(1.5)), 0.01, 1e-10)
    policy, values = two_queues.solve_queue_by_queue(model, 0.01)
    assert_allclose(values[0], expected.values)
    assert_array_equal(policy[0, :, :, 3], expected.policy)


def test_the_second_queue_satisfies_eq25():
    model, price = classes.throughput_model(TWO_STATES, 3), 0.2
    policy, (_, V) = two_queues.solve_queue_by_queue(model, price)
    arrivals, TV = list(enumerate(classes.halve(np.array([0.3, 0.3, 0.4])))), np.zeros_like(V)
    for h, left, (a1, p1), (a2, p2) in product(range(2), range(4), arrivals, arrivals):
        z, x = policy[0, h, a1, 0], min(left + a2, 3)
        y = np.arange(x + 1)
        worth = z + 0.8 * y - price * model.energy[h, z + y] + model.discount * V[h, x - y]
        assert policy[1, h, a1, x] == worth.argmax()
        TV[:, left] += model.transition[:, h] * p1 * p2 * worth.max()
    assert_allclose(TV, V)


def test_queue_by_queue_is_exact_when_the_future_does_not_count():
    model = two_classes(buffer=4, discount=0, chances=(0.5, 0.5))
    solvers = two_queues.solve_jointly, two_queues.solve_queue_by_queue
    assert_array_equal(*(solve(model, 0.11)[0] for solve in solvers))


def test_two_queues_need_two_classes():
    with pytest.raises(InputError, match="two classes"):
        two_queues.make_two_queues(make_link(SMALL), np.ones((1, 1)), [poisson(1)])
