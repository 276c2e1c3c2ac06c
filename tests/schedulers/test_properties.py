"""What must hold for every scheduler on every path."""

import numpy as np
import pytest
from concave.concave_cases import seeded
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from txsched.concave.piecewise import tabulate
from txsched.methods.build import build
from txsched.methods.catalogue import ROWS
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.schedulers.adaptive.levels import MAX_LEVELS
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import measure, run

ONLINE = [method.name for method in ROWS if method.role in ("paper", "ours")]
METHODS = ONLINE + [method.name for method in ROWS if method.role == "optimum"]
FOR_CLASSES = [method.name for method in ROWS if "classes" in method.takes]
SLOTS = 200
CLASSES = {"traffic": {"classes": [{"weight": 1}, {"weight": 0.8}]}}
EXTREMES = {
    "buffer_of_one": {"link": {"buffer": 1}},
    "one_state": {"channel": {"gains": [0.14], "edges": []}},
    "huge_load": {"link": {"buffer": 20}, "traffic": {"rate_mbps": 2500}},
    "load_beyond_any_slot": {
        "link": {"buffer": 60, "packet_bits": 200_000, "slot_ms": 8},
        "traffic": {"rate_mbps": 1000},
    },
    "nearly_idle": {"link": {"buffer": 3}, "traffic": {"rate_mbps": 0.002}},
    "no_future": {"link": {"buffer": 30, "discount": 0}},
    "extreme_gains": {
        "link": {"buffer": 30},
        "channel": {"gains": [1e-15, 1e15], "transition": [[0, 1], [1, 0]]},
    },
}
few = settings(seeded, max_examples=25)


@st.composite
def cases(draw, method):
    """A method with its scenario, aim and options, and a path."""
    link = {"buffer": draw(st.integers(1, 60))}
    kind = draw(st.sampled_from(["markov", "iid"]))
    traffic = {"rate_mbps": draw(st.floats(0.1, 4))}
    scenario = Scenario.parse({"link": link, "channel": {"kind": kind}, "traffic": traffic})
    if method in FOR_CLASSES and draw(st.booleans()):
        scenario = scenario.changed(CLASSES)
    aims = st.builds(Aim, st.just("price"), st.floats(0.001, 0.5))
    if method in ONLINE:
        aims |= st.builds(Aim, st.just("budget"), st.floats(20, 400))
    if method == "adaptive":
        aims |= st.builds(Aim, st.just("delay"), st.floats(0.1, 10))
    options = Options(delta=draw(st.sampled_from([0, 0.5, 10])), period=draw(st.integers(1, 5)))
    path = sample_path(scenario, SLOTS, draw(st.integers(0, 999)))
    return (method, scenario, draw(aims), options), path


def simulate(recipe, path):
    return run(build(*recipe), make_link(recipe[1]), path)


def assert_conserved(link, path, history):
    sent, left, lost, energy = history
    assert min(sent.min(), left.min(), lost.min()) >= 0
    backlog, offered = sent + left, left + path.arrivals
    assert not backlog[0].any()
    assert_array_equal(backlog[1:], np.minimum(offered, link.buffer)[:-1])
    assert_array_equal(lost, np.maximum(offered - link.buffer, 0))
    assert_array_equal(energy, link.energy[path.states[:-1], sent.sum(axis=1)])


@pytest.mark.parametrize("method", METHODS)
@few
@given(data=st.data())
def test_packets_are_conserved(method, data):
    recipe, path = data.draw(cases(method))
    assert_conserved(make_link(recipe[1]), path, simulate(recipe, path))


@pytest.mark.parametrize("method", METHODS)
@few
@given(data=st.data(), now=st.integers(0, SLOTS - 1))
def test_no_decision_depends_on_the_future(method, data, now):
    recipe, path = data.draw(cases(method))
    # In slot `now` the channel state is known, but neither the arrivals nor the next state.
    other = SamplePath(path.states.copy(), path.arrivals.copy())
    other.states[now + 1 :] = (path.states[now + 1 :] + 4) % 8
    other.arrivals[now:] += 5
    assert_array_equal(*(simulate(recipe, each).sent[: now + 1] for each in (path, other)))


@pytest.mark.parametrize("method", ONLINE)
def test_online_methods_are_told_nothing_of_the_dynamics(method):
    other = Scenario.parse({"channel": {"kind": "iid"}, "traffic": {"rate_mbps": 0.2}})
    path, aim = sample_path(Scenario(), SLOTS, seed=0), Aim("budget", 130.0)
    runs = (simulate((method, told, aim, Options()), path) for told in (Scenario(), other))
    assert_array_equal(*(history.sent for history in runs))


@pytest.mark.parametrize("method", ["learner", "learner_rescaled", "priority", "adaptive"])
@few
@given(data=st.data())
def test_learning_keeps_the_values_concave(method, data):
    recipe, path = data.draw(cases(method))
    scheduler = build(*recipe)
    run(scheduler, make_link(recipe[1]), path)
    if method == "adaptive":
        plan = scheduler.plan  # rows of ages that it no longer tells apart are not kept up
        V = plan.V[: plan.progress.ages * MAX_LEVELS, : plan.progress.reach + 1]
    else:
        V = scheduler.V if hasattr(scheduler, "V") else tabulate(scheduler.values.V)[:-1]
    assert (np.diff(V, 2) <= 1e-11 * np.abs(V).max()).all()


@pytest.mark.parametrize("name", EXTREMES)
@pytest.mark.parametrize("method", METHODS)
def test_extreme_scenarios_give_finite_figures(method, name):
    scenario = Scenario.parse(EXTREMES[name])
    scenario = scenario.changed(CLASSES) if method == "priority" else scenario
    link, path = make_link(scenario), sample_path(scenario, SLOTS, seed=0)
    aims = [Aim("price", 0.0), Aim("price", 0.1), Aim("price", 1e9)]
    for aim in [*aims, Aim("budget", 100.0)] if method in ONLINE else aims:
        for delta in (0, 10):
            history = simulate((method, scenario, aim, Options(delta=delta, period=1)), path)
            assert_conserved(link, path, history)
            assert np.isfinite(list(measure(link, path, history).values())).all()


@pytest.mark.parametrize("method", METHODS)
def test_free_energy_sends_every_packet_at_once(method):
    recipe = (method, Scenario.parse({"link": {"buffer": 40}}), Aim("price", 0.0), Options())
    assert not simulate(recipe, sample_path(recipe[1], SLOTS, seed=0)).left.any()
