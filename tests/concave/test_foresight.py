"""The fast maximisers of Eq. 16 against trying every y."""

import numpy as np
import pytest
from concave.concave_cases import (
    ENERGY,
    brackets,
    concave,
    falling,
    falling_concave,
    holding_goal,
    prices,
    seeded,
)
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from txsched.concave import foresight, piecewise
from txsched.concave.sandwich import approximate
from txsched.model.link import Objective


def assert_solves(best_send, goal, c, stored, V):
    table = brackets(goal, c, V)
    sends, J = zip(*(best_send(goal, c, stored, x) for x in range(len(V))), strict=True)
    assert_allclose(J, table.max(axis=1), atol=1e-9)
    assert_allclose(table[np.arange(len(V)), sends], J, atol=1e-9)


def maximised(goal, c, V):
    J = np.full(len(V), np.nan)
    foresight.maximise(goal, c, V, J)
    assert_allclose(J, brackets(goal, c, V).max(axis=1), atol=1e-9)
    return J


@seeded
@given(concave, prices, st.sampled_from([(1.0, 0.0), (0.0, 0.8)]), st.integers(1, len(ENERGY)))
def test_merging_slopes_is_exact_and_keeps_concavity(V, price, utility, choices):
    goal, c = Objective(price, 0.95, *utility, 20.0, True), ENERGY[:choices]
    assert (np.diff(maximised(goal, c, V), 2) < 1e-9).all()
    assert_solves(foresight.best_send, goal, c, V, V)


@seeded
@given(falling, prices, st.floats(-50, 50))
def test_a_falling_function_need_not_be_concave(V, price, offset):
    goal, V = holding_goal(price, is_concave=False), V + offset
    maximised(goal, ENERGY, V)
    assert_solves(foresight.best_send, goal, ENERGY, V, V)


@seeded
@given(st.lists(st.floats(-500, 0), min_size=2, max_size=40).map(np.array), prices)
def test_a_negative_function_may_have_any_shape(V, price):
    assert_solves(foresight.best_send, holding_goal(price, is_concave=False), ENERGY, V, V)


@seeded
@given(st.tuples(falling_concave, st.just(True)) | st.tuples(falling, st.just(False)), prices)
def test_breakpoints_serve_as_well_as_a_table(function, price):
    f, is_concave = function
    points = approximate(f, 3.0, "vertical")
    V = np.interp(np.arange(len(f)), points["x"], points["value"])
    assert_allclose([piecewise.value_at(points, x) for x in range(len(f))], V, atol=1e-9)
    assert_solves(piecewise.best_send, holding_goal(price, is_concave), ENERGY, points, V)


def test_a_tie_goes_to_the_smaller_send():
    goal, c = Objective(1.0, 0.5, 1.0, 0.0, 2.0, True), np.array([0.0, 0.5, 1.5, 4.0])
    assert foresight.best_send(goal, c, np.zeros(4), 3) == (1, -2.5)


def test_each_packet_past_the_buffer_costs_the_penalty():
    J = np.array([0.0, -1, -3, 9, 9])
    foresight.extend_past_buffer(J, 2, 20.0)
    assert_array_equal(J, [0, -1, -3, -23, -43])


@pytest.mark.parametrize("concave", [True, False])
def test_with_small_packets_the_search_by_segment_finds_the_best_of_all_sends(concave):
    rng, backlogs = np.random.default_rng(7), np.arange(201)
    for _ in range(30):
        xs = np.unique(np.r_[0, rng.integers(1, 200, 8), 200])
        slopes = -rng.exponential(5, len(xs) - 1)
        slopes = -np.sort(-slopes) if concave else slopes
        V = np.zeros(len(xs), dtype=piecewise.BREAKPOINT)
        V["x"], V["slope"][:-1] = xs, slopes
        V["value"] = np.r_[0, np.cumsum(slopes * np.diff(xs))] - rng.exponential(50)
        goal = Objective(rng.choice([0.03, 1, 30]), 0.95, 1.0, 0.0, 0.0, concave)
        c = np.exp2(0.1 * np.arange(rng.integers(30, 202))) - 1
        for x in backlogs[::7]:
            y = np.arange(min(x + 1, len(c)))
            worths = -(x - y) - goal.price * c[y] + 0.95 * np.interp(x - y, xs, V["value"])
            for search in (piecewise.by_segment, piecewise.try_each):
                assert search(goal, c, V, x) == pytest.approx((worths.argmax(), worths.max()))
