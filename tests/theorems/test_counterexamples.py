"""The smallest counterexamples we found, each with its repair. docs/theorems.md explains them."""

from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose
from theorems.tiny import link_and_dynamics, one_queue, two_classes

from txsched.model.paths import sample_path
from txsched.planning import two_queues
from txsched.planning.approximate import approximate_iterates
from txsched.planning.constrained import line_of, solve_programme
from txsched.planning.exact import solve_discounted
from txsched.settings.scheduler import Options
from txsched.study.theorems.classes import with_backlog_utility
from txsched.study.theorems.forms import convexity
from txsched.study.theorems.learning import learned_values
from txsched.study.theorems.theorem6b import check as breaches

FREE, PENALISED = 0, None
# A steep V, on which Eq. 27's gap is about a hundredth of the vertical one.
STEEP = one_queue(buffer=3, discount=0.99, arrivals=[0.5, 0, 0.5], penalty=PENALISED)
STEEP_PRICE, STEEP_DELTA, STEEP_BOUND = 50, 0.5, 50


def optimum(scenario, price):
    return solve_discounted(*link_and_dynamics(scenario), price, tolerance=1e-10)


def planned(scenario, price, delta, gap):
    start = np.zeros((1, scenario.link.buffer + 1))
    iterates = approximate_iterates(*link_and_dynamics(scenario), price, delta, gap, start)
    return next(islice(iterates, 3000, None))


def learned(scenario, price, updates, **options):
    options = Options(step="rescaled", **options)
    path = sample_path(scenario, updates * options.period, seed=0)
    return list(learned_values(link_and_dynamics(scenario)[0], price, options, path))[-1][1]


def test_theorem1_needs_a_lottery_when_packets_are_whole():
    link, dynamics = link_and_dynamics(one_queue(1, 0.5, [0, 1], FREE))
    never, always = (line_of(link, dynamics, np.array([[0, y]])) for y in (0, 1))
    assert (never.utility, always.energy) == pytest.approx((-0.5, 0.5))
    assert solve_programme(link, dynamics, budget=0.25) == pytest.approx(-0.25)


def test_theorem2_fails_when_overflow_is_free():
    solution = optimum(one_queue(2, 0.5, [0, 1], FREE), price=1.25)
    assert_allclose(solution.values, [[-2.5, -4, -4]])
    assert solution.policy.tolist() == [[0, 1, 0]]


def test_theorem2_holds_with_the_penalty():
    solution = optimum(one_queue(2, 0.5, [0, 1], PENALISED), price=1.25)
    assert convexity(solution.values) == 0
    assert solution.policy.tolist() == [[0, 1, 1]]


def test_theorem3_overshoots_when_overflow_is_free():
    scenario = one_queue(3, 0.5, [0, 1], FREE)
    assert_allclose(optimum(scenario, 0.25).values, [[-0.5, -1, -2, -2]])
    assert_allclose(planned(scenario, 0.25, 0.5, "perpendicular"), [[-0.5, -1, -1.5, -2]])


@pytest.mark.parametrize(("gap", "shortfall"), [("perpendicular", 171), ("vertical", 0)])
def test_theorem3_needs_the_vertical_gap(gap, shortfall):
    error = optimum(STEEP, STEEP_PRICE).values - planned(STEEP, STEEP_PRICE, STEEP_DELTA, gap)
    assert error.max() == pytest.approx(shortfall, abs=0.5)


@pytest.mark.parametrize("period", [1, 3])
class TestTheorem5AndTheFirstTheorem6:
    @pytest.mark.parametrize(("penalty", "bend"), [(FREE, 1.5), (PENALISED, 0)])
    def test_concavity_needs_the_penalty(self, period, penalty, bend):
        V = learned(one_queue(2, 0.5, [0, 1], penalty), 1.25, 5000, delta=1, period=period)
        assert convexity(V) == pytest.approx(bend, abs=0.01)

    def test_the_limit_is_above_the_optimum_when_overflow_is_free(self, period):
        V = learned(one_queue(3, 0.5, [0, 1], FREE), 0.25, 5000, delta=0.5, period=period)
        assert_allclose(V, [[-0.5, -1, -1.5, -2]], atol=0.01)

    @pytest.mark.parametrize("gap", ["perpendicular", "vertical"])
    def test_the_bound_needs_the_vertical_gap(self, period, gap):
        exact = learned(STEEP, STEEP_PRICE, 50_000, delta=0, period=period)
        V = learned(STEEP, STEEP_PRICE, 50_000, delta=STEEP_DELTA, period=period, gap=gap)
        error = (exact - V).max()
        assert error > 3 * STEEP_BOUND if gap == "perpendicular" else error < STEEP_BOUND


def test_second_theorem6_fails_as_one_queue_crowds_out_the_other():
    model = two_classes(buffer=1, discount=0, chances=(0.5, 0.5))
    (_, second), _ = two_queues.solve_jointly(model, price=0.5)
    assert second[0, :, 1].tolist() == [1, 0]
    assert breaches(model, 0.5) == {
        "convexity": 0,
        "policy_drop": 1,
        "own_drop": 0,
        "total_drop": 0,
    }


@pytest.mark.parametrize("penalised", [False, True])
def test_second_theorem6_needs_the_penalty_for_concavity(penalised):
    model = with_backlog_utility(two_classes(2, 0.5, chances=(1, 0)), penalised)
    assert (breaches(model, 1.25)["convexity"] == 0) == penalised


def test_theorem7_fails_when_the_lower_class_is_about_to_overflow():
    model = two_classes(buffer=1, discount=0.9, chances=(0.1, 0.5))
    best, V = two_queues.solve_jointly(model, price=0.3)
    by_queue, _ = two_queues.solve_queue_by_queue(model, price=0.3)
    assert best[:, 0, 1, 1].tolist() == [0, 1]
    assert by_queue[:, 0, 1, 1].tolist() == [1, 0]
    lead = two_queues.maximise(model, 0.3, V)[1] - two_queues.maximise(model, 0.3, V, True)[1]
    assert lead[0, 1, 1] == pytest.approx(0.0615, abs=1e-4)


def test_theorem7_without_overflow_keeps_the_order_but_not_eq24():
    model = two_classes(buffer=2, discount=0.75, chances=(0, 0))
    best, V = two_queues.solve_jointly(model, price=0.2)
    by_queue, _ = two_queues.solve_queue_by_queue(model, price=0.2)
    assert best[:, 0, 2, 2].tolist() == [2, 0]
    assert by_queue[:, 0, 2, 2].tolist() == [1, 1]
    assert (V - two_queues.evaluate(model, 0.2, by_queue))[0, 2, 2] > 0.01
    assert_allclose(
        two_queues.maximise(model, 0.2, V, True)[1], two_queues.maximise(model, 0.2, V)[1]
    )
