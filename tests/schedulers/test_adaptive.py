"""What the adaptive scheduler promises, on a few seeds. The workflow measures it on many."""

import numpy as np
import pytest

from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.schedulers.adaptive import is_infeasible
from txsched.schedulers.registry import build
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import measure, run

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
