"""The schedulers that only the study runs, against their rules written out."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.problem import make_problem
from txsched.schedulers.q_learning import make_q_learner
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Options
from txsched.simulation.loop import run
from txsched.study.curve import curve
from txsched.study.jobs.schedulers import link_of, scheduler_of
from txsched.study.settings import Study

SMALL = Scenario(link={"buffer": 14})
AS_THE_PAPER = {"ratio": 1.01, "patience": 1, "discounted": True}  # with every backlog


def test_q_learning_finds_the_values_of_the_optimum():
    scenario = Scenario(link={"buffer": 4, "discount": 0.5}, channel={"kind": "iid"})
    link, path = make_link(scenario), sample_path(scenario, 400_000, seed=0)
    learner = make_q_learner(link, 0.02, Options(step="rescaled"), monotone=False)
    run(learner, link, path)
    best = make_problem(scenario).solve(0.02, average=False)
    full, y = link.buffer, best.policy[:, link.buffer]  # the backlog that is seen most
    expected = -(full - y) - 0.02 * link.energy[range(8), y] + 0.5 * best.values[range(8), full - y]
    assert np.median(abs(learner.Q[:, full].max(axis=1) / expected - 1)) < 0.03
    assert np.median(abs(learner.reward[:, full].max(axis=1) / expected - 1)) > 0.3  # its start


def test_only_the_monotone_q_learner_never_lets_a_longer_queue_send_less():
    link, path = make_link(SMALL), sample_path(SMALL, 3000, seed=1)
    for monotone in (True, False):
        learner = make_q_learner(link, 0.05, Options(), monotone)
        assert (run(learner, link, path).left >= 0).all()
        assert (np.diff(learner.policy) >= 0).all() == monotone


@pytest.mark.parametrize("price", [0.002, 0.01])
def test_with_every_backlog_and_no_other_change_it_is_algorithm_2(price):
    scenario = SMALL.changed({"traffic": {"classes": [{"weight": 1}, {"weight": 0.8}]}})
    path, on = sample_path(scenario, 400, seed=2), {"scenario": scenario, "period": 1}
    ours = curve(Study(), "priority_mended", mending=AS_THE_PAPER | {"start": 0}, **on)
    papers = curve(Study(), "priority", delta=0, **on)
    link = link_of(ours)
    assert_array_equal(
        *(run(scheduler_of(c, link, price, path), link, path).sent for c in (ours, papers))
    )


def test_the_sandwich_can_start_where_the_mended_learner_does():
    path = sample_path(SMALL, 200, seed=2)
    started = curve(Study(), "learner", mending={"start": 1}, period=1000, scenario=SMALL)
    ours = curve(
        Study(), "learner_mended", mending={"discounted": True}, period=1000, scenario=SMALL
    )
    link = link_of(ours)
    assert_array_equal(
        *(run(scheduler_of(c, link, 0.1, path), link, path).sent for c in (ours, started))
    )
