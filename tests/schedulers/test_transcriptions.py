"""Each compiled scheduler against its plain NumPy transcription, and against its special cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.concave.piecewise import tabulate
from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, make_dynamics, sample_path
from txsched.planning.exact import solve_discounted
from txsched.schedulers.adaptive.levels import MAX_LEVELS, RADIUS
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.priority import make_priority_learner
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run
from txsched.study.benchmark.plain.registry import build_plain

PRICE, BUDGET, CLASS_PRICE = Aim("price", 0.05), Aim("budget", 130.0), Aim("price", 0.003)
with_both_aims = pytest.mark.parametrize("aim", [PRICE, BUDGET], ids=["price", "budget"])

SHORT = Scenario.parse({"link": {"buffer": 14}})  # it often overflows
SCENARIOS = {
    "default": Scenario(),
    "short": SHORT,
    "free_overflow": Scenario.parse({"link": {"buffer": 25, "overflow_penalty": 0}}),
}
in_each_scenario = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


def with_classes(*weights):
    return SHORT.changed({"traffic": {"classes": [{"weight": weight} for weight in weights]}})


def decide_alike(scenario, first, second, slots):
    link, path = make_link(scenario), sample_path(scenario, slots, seed=3)
    sent = run(first, link, path).sent
    assert sent.any(axis=0).all(), "two idle schedulers would agree too"
    assert_array_equal(sent, run(second, link, path).sent)
    return first, second


def twins(method, scenario, aim, slots=300, **options):
    """The compiled scheduler and its transcription, after they have decided alike on one path."""
    options = Options(**{"period": 1} | options)
    plain = build_plain(method, make_link(scenario), aim, options)
    compiled, plain = decide_alike(scenario, build(method, scenario, aim, options), plain, slots)
    if method != "adaptive":
        assert compiled.multiplier.price == pytest.approx(plain.price.value)
    return compiled, plain


def tabulated(learner):
    return tabulate(learner.values.V)[:-1]


def assert_same_breakpoints(compiled, plain):
    backlogs = np.arange(compiled.link.buffer + 1)
    expected = [V(backlogs) for of_class in plain.V for V in of_class]
    assert_allclose(tabulated(compiled), expected, rtol=1e-9, atol=1e-9)


@with_both_aims
@in_each_scenario
@pytest.mark.parametrize("method", ["learner", "one_state"])
def test_the_learners_that_keep_a_table(method, scenario, aim):
    compiled, plain = twins(method, scenario, aim, slots=600, delta=0)
    assert_allclose(compiled.V, plain.V, rtol=1e-9, atol=1e-9)


@with_both_aims
@in_each_scenario
@pytest.mark.parametrize("gap", ["perpendicular", "vertical"])
def test_algorithm_1(gap, scenario, aim):
    assert_same_breakpoints(*twins("learner", scenario, aim, slots=200, delta=5, gap=gap))


@pytest.mark.parametrize("delta", [0, 2])
@pytest.mark.parametrize(
    "options",
    [{"period": 7}, {"step": "per_slot"}, {"step": "rescaled"}, {"scaled": False}],
    ids=str,
)
def test_the_other_readings_of_the_learner(options, delta):
    twins("learner", SHORT, BUDGET, delta=delta, **options)


@pytest.mark.parametrize("aim", [CLASS_PRICE, BUDGET], ids=["price", "budget"])
@pytest.mark.parametrize(("weights", "period"), [((1, 0.8), 1), ((3, 1, 0.8), 4)])
def test_algorithm_2(weights, period, aim):
    scenario = with_classes(*weights)
    assert_same_breakpoints(*twins("priority", scenario, aim, delta=0.1, period=period))


@with_both_aims
@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("weights", [(), (1, 0.8), (3, 1, 0.8)], ids=str)
def test_lyapunov(weights, weighted, aim):
    twins("lyapunov", with_classes(*weights), aim, weighted=weighted)


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        (SHORT, {"memory": 100}),
        (SCENARIOS["free_overflow"], {"horizon": "discounted"}),
        *(
            pytest.param(scenario, options, marks=pytest.mark.slow)
            for scenario in SCENARIOS.values()
            for options in ({}, {"horizon": "discounted", "memory": 100})
        ),
    ],
)
def test_adaptive(options, scenario):
    assert_same_plan(*twins("adaptive", scenario, Aim("price", 0.2), slots=120, **options))


def test_adaptive_on_frames_and_fading_that_both_drift():
    link, rng, t = make_link(Scenario()), np.random.default_rng(0), np.arange(900)
    swell = np.exp(np.sin(t / 70))
    arrivals = rng.poisson(5 * swell * (t % 3 == 0))[:, None]
    path = SamplePath(np.zeros(901, dtype=int), arrivals, rng.exponential(1, 900) * swell**2)
    compiled = build("adaptive", Scenario(), Aim("price", 0.1), Options())
    plain = build_plain("adaptive", link, Aim("price", 0.1), Options())
    assert_array_equal(run(compiled, link, path).sent, run(plain, link, path).sent)
    assert_same_plan(compiled, plain)
    assert len(plain.V) >= 3 and plain.radius > RADIUS, "it needs ages, and levels that merge"
    assert plain.load.persistence and plain.log_gain.persistence


def assert_same_plan(compiled, plain):
    V = compiled.plan.V[: len(plain.V) * MAX_LEVELS, : plain.reach + 1].reshape(plain.V.shape)
    assert_allclose(V, plain.V, rtol=1e-8, atol=1e-8)


@with_both_aims
def test_algorithm_1_with_delta_zero_is_the_batch_update(aim):
    # The registry gives δ = 0 to the dense kernel; only a positive δ goes through the sandwich.
    dense, sparse = (build("learner", SHORT, aim, Options(delta=d, period=1)) for d in (0, 1e-12))
    decide_alike(SHORT, dense, sparse, slots=2000)
    assert_allclose(tabulated(sparse), dense.V, rtol=1e-9)


@pytest.mark.parametrize(
    ("scenario", "aim"), [(Scenario(), PRICE), (Scenario(), BUDGET), (with_classes(1), CLASS_PRICE)]
)
def test_algorithm_2_with_one_class_is_algorithm_1(scenario, aim):
    link, options = make_link(scenario), Options(delta=0.5, period=3)
    makers = (make_priority_learner, make_approximate_learner)
    second, first = decide_alike(scenario, *(make(link, aim, options) for make in makers), 2000)
    assert_array_equal(tabulated(second), tabulated(first))


def test_the_batch_learner_approaches_the_optimal_values():
    link = make_link(SHORT)
    learner = build("learner_rescaled", SHORT, PRICE, Options(delta=0, period=1))
    run(learner, link, sample_path(SHORT, 1_000_000, seed=0))
    optimum = solve_discounted(link, make_dynamics(SHORT), PRICE.value)
    assert_allclose(learner.V, optimum.values, rtol=0.03)
