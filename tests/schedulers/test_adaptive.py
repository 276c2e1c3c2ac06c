"""What the adaptive scheduler promises, on a few seeds. The workflow measures it on many."""

import numpy as np
import pytest

from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, make_dynamics, sample_path
from txsched.schedulers.adaptive import is_infeasible
from txsched.schedulers.resolving import FREE_SLOTS, make_resolving
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import measure, run
from txsched.simulation.scoring import play

MARKOV, IID = Scenario(), Scenario.parse({"channel": {"kind": "iid"}})


def outcome(method, scenario, aim, seed=0, **options):
    link, path = make_link(scenario), sample_path(scenario, 10_000, seed)
    scheduler = build(method, scenario, aim, Options(**options))
    return measure(link, path, run(scheduler, link, path)), scheduler


def cost(method, scenario, price, **options):
    runs = [outcome(method, scenario, Aim("price", price), seed, **options)[0] for seed in range(4)]
    return np.mean([figures["backlog"] + price * figures["energy"] for figures in runs])


@pytest.mark.parametrize(("scenario", "price"), [(MARKOV, 0.1), (IID, 0.1), (IID, 25)])
def test_it_costs_what_the_long_run_optimum_does(scenario, price):
    best = cost("optimal_average", scenario, price)
    assert cost("adaptive", scenario, price) == pytest.approx(best, rel=0.01)


def test_with_a_discount_it_follows_the_discounted_optimum():
    ours = cost("adaptive", IID, 0.1, horizon="discounted")
    assert ours == pytest.approx(cost("optimal", IID, 0.1), rel=0.01)


@pytest.mark.parametrize("scenario", [MARKOV, IID])
@pytest.mark.parametrize(
    ("aim", "column"),
    [(Aim("budget", 100), "energy"), (Aim("delay", 0.5), "delay"), (Aim("delay", 8), "delay")],
)
def test_it_meets_a_feasible_target_without_loss(scenario, aim, column):
    figures, scheduler = outcome("adaptive", scenario, aim)
    assert figures[column] == pytest.approx(aim.value, rel=0.02)
    assert figures["loss"] < 1e-3
    assert not is_infeasible(scheduler)


@pytest.mark.parametrize("aim", [Aim("budget", 40), Aim("delay", 400)])
def test_it_says_when_a_target_is_infeasible(aim):
    assert is_infeasible(outcome("adaptive", MARKOV, aim)[1])


def test_forgetting_pays_after_the_link_changes():
    worse = MARKOV.changed({"channel": {"mean_gain": 0.07}})
    old, new = sample_path(MARKOV, 20_000, 0), sample_path(worse, 30_000, 0)
    path = SamplePath(np.append(old.states[:20_000], new.states[20_000:]), new.arrivals)
    costs = []
    for memory in (None, 2000):
        scheduler = build("adaptive", MARKOV, Aim("price", 0.1), Options(memory=memory))
        history = run(scheduler, make_link(MARKOV), path)
        costs.append((history.left[:, 0] + 0.1 * history.energy)[24_000:].mean())
    assert costs[1] < costs[0]


def test_a_short_memory_never_overflows():
    link, path = make_link(IID), sample_path(IID, 100_000, 0)
    scheduler = build("adaptive", IID, Aim("price", 0.1), Options(memory=100))
    assert measure(link, path, run(scheduler, link, path))["delay"] < 1.5
    assert np.isfinite(scheduler.plan.V).all()


def test_a_short_memory_survives_a_silence_that_wears_its_counts_away():
    path = with_traffic([3] * 500 + [0] * 80_000 + [3] * 1000)
    scheduler = build("adaptive", MARKOV, Aim("price", 0.1), Options(memory=100))
    assert run(scheduler, make_link(MARKOV), path).sent[-1000:].sum() > 2900
    assert np.isfinite(scheduler.plan.V).all()


def cost_on(path, price, method="adaptive", scenario=MARKOV):
    """The cost in each slot."""
    history = run(
        build(method, scenario, Aim("price", price), Options()), make_link(scenario), path
    )
    return history.left[:, 0] + price * history.energy


def with_traffic(arrivals):
    path = sample_path(MARKOV, len(arrivals), 0)
    return path._replace(arrivals=np.array(arrivals, dtype=np.int64)[:, None])


@pytest.mark.parametrize("price", [0.003, 0.1])
def test_a_large_first_frame_is_not_taken_for_the_usual_load(price):
    path = with_traffic([30] + [0, 0, 0, 2] * 25)
    assert cost_on(path, price).sum() < 1.1 * cost_on(path, price, "optimal_average").sum()


def test_on_periodic_bursts_it_is_near_hindsight():
    bursts = np.random.default_rng(0).integers(25, 55, 4000) * (np.arange(4000) % 25 == 0)
    path = with_traffic(bursts)._replace(gains=np.full(4000, 0.14))
    bound = play("hindsight", MARKOV, Aim("price", 0.2), Options(), path).figures
    assert cost_on(path, 0.2).mean() < 1.01 * bound["cost"]


def test_it_plans_on_ages_and_drift_only_where_the_link_has_them():
    usual = outcome("adaptive", MARKOV, Aim("price", 0.1))[1]
    assert usual.plan.progress.ages == 1
    assert usual.load.tally.persistence == usual.log_gain.tally.persistence == 0
    assert np.sort(np.exp(usual.levels.centres[:8])) == pytest.approx(MARKOV.channel.gains)
    t = np.arange(4000)
    frames = np.random.default_rng(0).poisson((10 + 6 * np.sin(t / 100)) * (t % 4 == 0))
    video = build("adaptive", MARKOV, Aim("price", 0.1), Options())
    run(video, make_link(MARKOV), with_traffic(frames))
    assert video.plan.progress.ages >= 4
    assert video.load.tally.persistence > 0.5


@pytest.mark.parametrize("aim", [Aim("price", 0.1), Aim("delay", 3), Aim("budget", 150)])
def test_it_needs_no_levels_whatever_the_unit_of_gain(aim):
    link, path = make_link(MARKOV), sample_path(MARKOV, 2000, 0)
    gains, sent = np.random.default_rng(0).exponential(0.14, 2000), []
    for unit in (1.0, 2.0**-30):
        value = aim.value * {"price": unit, "delay": 1, "budget": 1 / unit}[aim.knob]
        scheduler = build("adaptive", MARKOV, Aim(aim.knob, value), Options())
        sent.append(run(scheduler, link, path._replace(gains=gains * unit)).sent)
    assert np.array_equal(*sent)


def test_the_yardstick_starts_at_the_optimum_then_follows_only_its_past_counts():
    scenario = Scenario(link={"buffer": 40})
    link, truth, path = make_link(scenario), make_dynamics(scenario), sample_path(scenario, 3000, 0)
    later = path._replace(arrivals=path.arrivals + 2 * (np.arange(3000) >= 1000)[:, None])
    counted, changed = (run(make_resolving(link, truth, 0.3, p), link, p) for p in (path, later))
    best = run(build("optimal_average", scenario, Aim("price", 0.3), Options()), link, path)
    assert np.array_equal(counted.sent[:FREE_SLOTS], best.sent[:FREE_SLOTS])
    assert np.array_equal(counted.sent[:1001], changed.sent[:1001])
    ours, optimum = (h.left.mean() + 0.3 * h.energy.mean() for h in (counted, best))
    assert ours != optimum and ours == pytest.approx(optimum, rel=0.02)


def test_it_reads_the_state_of_markov_traffic():
    states = {"states": [{"rate_mbps": 0.5}, {"rate_mbps": 3}]}
    bursty = Scenario(traffic=states | {"transition": [[0.975, 0.025], [0.1, 0.9]]})
    best = cost("optimal_average", bursty, 0.1)
    assert cost("adaptive", bursty, 0.1) == pytest.approx(best, rel=0.015)


@pytest.mark.parametrize("seed", range(4))
def test_it_keeps_a_mean_delay_on_bursts(seed):
    rng = np.random.default_rng(seed)
    path = with_traffic(rng.poisson(4 * np.repeat(rng.random(60) < 0.25, 80)))
    ours = play("adaptive", MARKOV, Aim("delay", 5), Options(window=4800), path).figures
    assert 0.6 * 5 < ours["delay"] < 1.02 * 5
