import numpy as np
import pytest
from scipy import stats

from txsched.intervals import interval, resample
from txsched.simulation.curves import interpolate, lossless_energy
from txsched.study.beyond.learning import settles


def test_the_jackknife_of_a_difference_is_the_paired_t_interval():
    a, b = np.random.default_rng(0).normal(size=(2, 12))
    _, low, high = interval(resample(a) - resample(b))
    assert (low, high) == pytest.approx(tuple(stats.ttest_rel(a, b).confidence_interval()))


def test_between_two_points_lies_their_mixture_and_beyond_them_nothing():
    y = interpolate(np.array([1.0, 4, 16]), np.array([8.0, 2, 1]), np.array([0.9, 1, 2, 16, 17]))
    np.testing.assert_allclose(y, [np.nan, 8, 6, 1, np.nan])


def test_a_point_needs_no_neighbour():
    y = interpolate(np.array([0.0, 4, 16]), np.array([8.0, np.nan, 1]), np.array([0, 2, 16]))
    np.testing.assert_allclose(y, [8, np.nan, 1])


def test_a_curve_that_doubles_back_gets_its_lower_branch():
    y = interpolate(np.array([1.0, 4, 1]), np.array([9.0, 1, 1]), np.array([2.0]))
    assert y == pytest.approx([1])


def test_no_comparison_leans_on_a_lossy_point():
    delay, energy, loss = np.array([[1, 2, 4], [9, 8, 1], [0, 0, 0.002]])
    at = lossless_energy(delay, energy, loss, np.array([1.5, 3]))
    assert np.isfinite(at).tolist() == [True, False]


@pytest.mark.parametrize(
    ("percent", "slots"), [([9, 1, 9, 1], 4), ([1] * 4, 1), ([1, 1, 1, 9], np.inf)]
)
def test_settling_means_staying_within_the_margin(percent, slots):
    assert settles(np.arange(1, 5), np.array(percent), 5) == slots
