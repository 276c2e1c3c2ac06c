"""The mended learner against Eq. 21 written out, and the reading in which V goes on past B."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import txsched
from txsched.concave.piecewise import tabulate
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.schedulers.mended import LOST_SLOTS, Mending, fixed_breakpoints, make_mended_learner
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run

PRICE = Aim("price", 0.2)


def written_out(link, path, xs):
    V, visits, x, sends = np.tile(-(xs**2.0), (link.states, 1)), np.zeros(link.states), 0, []

    def worths(x, h):
        y = np.arange(x + 1)
        return -(x - y) - PRICE.value * link.energy[h, y] + np.interp(x - y, xs, V[h])

    for h, h_next, [a] in zip(path.states, path.states[1:], path.arrivals, strict=False):
        sends.append(worths(x, h).argmax())
        x = min(x - sends[-1] + a, link.buffer)
        fits = np.minimum(xs + a, link.buffer)
        penalty = max(LOST_SLOTS, 1 - np.diff(V[h_next])[-1] / np.diff(xs)[-1])
        J = np.array([worths(n, h_next).max() for n in fits]) - penalty * (xs + a - fits)
        beta = Mending().patience / (Mending().patience + visits[h])
        V[h], visits[h] = (1 - beta) * V[h] + beta * (J - J[0]), visits[h] + 1
    return sends, V


@pytest.mark.parametrize("buffer", [14, 100])
def test_it_is_the_batch_update_at_its_breakpoints_and_stays_concave(buffer):
    scenario = Scenario(link={"buffer": buffer})
    link, path = make_link(scenario), sample_path(scenario, 400, seed=3)
    learner = make_mended_learner(link, PRICE, Options())
    sends, V = written_out(link, path, learner.breakpoints)
    assert_array_equal(run(learner, link, path).sent[:, 0], sends)
    assert_allclose(learner.V, V, rtol=1e-9)
    assert (np.diff(np.diff(V) / np.diff(learner.breakpoints)) <= 1e-9).all()


def test_with_every_backlog_and_no_other_change_it_is_the_papers_batch_learner():
    scenario, options = Scenario(link={"buffer": 14}), Options(period=1)
    link, path = make_link(scenario), sample_path(scenario, 600, seed=3)
    ours = make_mended_learner(link, PRICE, options, Mending(1.01, 0, 1, discounted=True))
    papers = make_batch_learner(link, PRICE, options)
    assert_array_equal(run(ours, link, path).sent, run(papers, link, path).sent)


def test_its_breakpoints_grow_as_the_logarithm_of_the_buffer():
    assert [len(fixed_breakpoints(buffer, 2)) for buffer in (1, 500, 512_000)] == [2, 12, 22]


def test_it_comes_near_the_optimums_cost_where_the_papers_learner_does_not():
    best, ours, papers = (
        txsched.simulate(method, price=0.1, seeds=3)["cost"].mean()
        for method in ("optimal_average", "learner_mended", "learner")
    )
    assert ours < 1.01 * best < 2 * best < papers


@pytest.mark.parametrize("make", [make_approximate_learner, make_batch_learner])
def test_a_v_that_goes_on_past_the_buffer_has_no_kink_there(make):
    link, path, last_slopes = make_link(Scenario()), sample_path(Scenario(), 2000, seed=0), {}
    for reading in ("lost", "continued"):
        learner = make(link, PRICE, Options(period=1, past_buffer=reading))
        run(learner, link, path)
        V = learner.V if hasattr(learner, "V") else tabulate(learner.values.V)
        last_slopes[reading] = np.diff(V[4])[-1] / np.diff(V[4])[250]
    assert last_slopes["continued"] == pytest.approx(1) and last_slopes["lost"] > 1.5
