"""Algorithm 3, with both measures of the gap."""

import numpy as np
import pytest
from concave.concave_cases import concave, seeded
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from txsched.concave.sandwich import approximate
from txsched.study.benchmark.plain import sandwich as plain

GAPS = ("vertical", "perpendicular")
BACKLOG = np.arange(501.0)
# Shaped like a value function: it bends near the empty queue, then falls steadily.
STEEP = -20 * BACKLOG - 600 * np.exp(-BACKLOG / 40)


def error(f, points):
    return f - np.interp(np.arange(len(f)), points["x"], points["value"])


@seeded
@given(concave, st.floats(0, 50))
def test_the_vertical_gap_keeps_its_bound(f, delta):
    assert error(f, approximate(f, delta, "vertical")).max() <= delta + 1e-9


@seeded
@given(concave, st.floats(0, 50), st.sampled_from(GAPS))
def test_the_result_is_concave_and_touches_the_function_from_below(f, delta, gap):
    points = approximate(f, delta, gap)
    assert (points["x"][0], points["x"][-1]) == (0, len(f) - 1)
    assert (np.diff(points["x"]) > 0).all()
    assert_array_equal(points["value"], f[points["x"]])
    assert (np.diff(points["slope"][:-1]) < 1e-9).all()
    assert error(f, points).min() > -1e-9


@seeded
@given(concave, st.sampled_from(GAPS))
def test_delta_zero_loses_nothing(f, gap):
    assert_allclose(error(f, approximate(f, 0, gap)), 0, atol=1e-9)


def test_the_perpendicular_gap_takes_fewer_points_and_breaks_the_bound():
    vertical, perpendicular = (approximate(STEEP, 10, gap) for gap in GAPS)
    assert len(perpendicular) < len(vertical)
    assert error(STEEP, vertical).max() <= 10 < error(STEEP, perpendicular).max()


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize("delta", [0.1, 5, 30])
@pytest.mark.parametrize("f", [STEEP, 40 * np.sqrt(BACKLOG)], ids=["falling", "rising"])
def test_it_picks_the_points_that_the_printed_equation_does(f, delta, gap):
    expected = plain.sandwich(f.item, 500, delta, gap)
    assert_array_equal(approximate(f, delta, gap)["x"], expected.x)


@pytest.mark.parametrize("slope", [-3, 0, 3])
def test_a_line_takes_its_ends_and_its_middle(slope):
    assert_array_equal(approximate(slope * BACKLOG, 0, "vertical")["x"], [0, 250, 500])
