"""Traffic with states (footnote 2). `test_exact.py` checks its optimum against general solvers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched import InputError, Scenario, simulate, solve
from txsched.methods.build import build
from txsched.model.channel import fit_chain
from txsched.model.link import make_link
from txsched.model.paths import make_dynamics, sample_path
from txsched.model.traffic import arrival_distribution
from txsched.planning.exact import solve_discounted
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run

STATES, MOVES = [{"rate_mbps": 0}, {"rate_mbps": 3}], [[0.95, 0.05], [0.15, 0.85]]
ON_OFF = Scenario(link={"buffer": 30}, traffic={"states": STATES, "transition": MOVES})


def test_a_path_follows_the_chain_and_each_states_law_on_the_usual_channel():
    path = sample_path(ON_OFF, 100_000, 0)
    phases, levels = np.divmod(path.states, 8)
    assert_array_equal(levels, sample_path(Scenario(), 100_000, 0).states)
    assert_allclose(fit_chain(phases, 2), MOVES, atol=0.01)
    assert [path.arrivals[phases[:-1] == m].mean() for m in (0, 1)] == pytest.approx([0, 6], 0.01)
    marginal = arrival_distribution(ON_OFF)
    assert [ON_OFF.load_per_slot, marginal @ np.arange(len(marginal))] == pytest.approx([1.5, 1.5])


def test_a_measured_channel_keeps_the_traffics_states():
    link, path = make_link(ON_OFF), sample_path(ON_OFF, 200, 0)
    measured = path.with_channel(link, np.full(300, 2), np.full(300, 0.08))
    assert_array_equal(measured.states, path.states // 8 * 8 + 2)
    assert_array_equal(measured.head(50).true_gains(link), np.full(50, 0.08))


def test_states_that_are_alike_change_nothing():
    plain = Scenario(link={"buffer": 30})
    alike = plain.changed({"traffic": {"states": [{}, {}], "transition": MOVES}})
    tables = (solve(each, price=0.05).drop(columns="error_bound") for each in (alike, plain))
    assert_allclose(*tables, rtol=1e-6, atol=1e-12)


@pytest.mark.filterwarnings("ignore:.*drops")
def test_the_stationary_figures_are_those_of_a_long_run():
    exact = solve(ON_OFF, price=0.05).iloc[0]
    sampled = simulate("optimal", ON_OFF, price=0.05, slots=1_000_000).iloc[0]
    assert [sampled.delay, sampled.energy] == pytest.approx([exact.delay, exact.energy], rel=0.03)
    assert sampled.loss == pytest.approx(exact.loss, rel=0.2)


def test_the_papers_learner_learns_the_value_of_each_traffic_state():
    link = make_link(ON_OFF)
    learner = build("learner_rescaled", ON_OFF, Aim("price", 0.05), Options(delta=0, period=1))
    run(learner, link, sample_path(ON_OFF, 1_000_000, 0))
    values = solve_discounted(link, make_dynamics(ON_OFF), 0.05).values
    assert_allclose(learner.V, values, rtol=0.08)
    assert (values[8:] < 1.3 * values[:8]).all(), "states this alike would pass unlearnt"


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        ({"states": STATES}, "go together"),
        ({"transition": MOVES}, "go together"),
        ({"states": STATES, "transition": [[1]]}, "2 states need 2"),
        ({"states": STATES, "transition": [[1, 0], [0, 1]]}, "never leads to state 2"),
        ({"states": [{"distribution": [0.5]}], "transition": [[1]]}, "sums to 0.5"),
        ({"states": [{"rate_mbps": 0}], "transition": [[1]]}, "up to 0 packets"),
        ({"states": [{"rate_mbps": 1e9}], "transition": [[1]]}, "10,000 is allowed"),
        ({"states": [{"rate": 1}], "transition": [[1]]}, "Did you mean rate_mbps"),
    ],
)
def test_bad_states_are_named(traffic, message):
    with pytest.raises(InputError, match=message):
        Scenario(traffic=traffic)
