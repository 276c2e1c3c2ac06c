"""Methods on a radio: what a slot does, the bound, and `adaptive`."""

import pickle
import subprocess
import sys
from collections import deque
from functools import cache

import numpy as np
import pytest
from radio_references import AWAKE, SLEEPY, choices, small_link
from scipy import stats

from txsched import Scenario, Scheduler, make_scheduler, simulate
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.radio.power import draw_luck, failures, make_radio, step
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation.scoring import play


def faded_path(scenario, slots, seed):
    path = sample_path(scenario, slots, seed)
    fades = np.random.default_rng(seed).uniform(0.7, 1.4, slots)
    return path._replace(gains=path.true_gains(make_link(scenario)) * fades)


def least_cost(scenario, path, cost_of):
    """By trying everything. `cost_of(slot, mW, left, lost)` is a slot's."""
    luck = draw_luck(path.seed, len(path.gains))

    @cache
    def least(t, mode, x):
        if t == len(luck):
            return 0.0
        costs = []
        for _, y, power, after in choices(scenario, mode, x, path.gains[t]):
            left = x - y + failures(y, scenario.radio.error_rate, luck[t])
            lost = max(left + path.arrivals[t, 0] - scenario.link.buffer, 0)
            ahead = least(t + 1, after, left + path.arrivals[t, 0] - lost)
            costs.append(cost_of(t, power, left, lost) + ahead)
        return min(costs)

    return least(0, 0, 0) / len(luck)


@pytest.mark.parametrize(("sent", "rate"), [(1, 0.1), (7, 0.5), (40, 0.99), (10_000, 0.3)])
def test_failures_are_binomial(sent, rate):
    luck = np.random.default_rng(0).random(50)
    assert [failures(sent, rate, u) for u in luck] == stats.binom.ppf(luck, sent, rate).tolist()


@pytest.mark.parametrize("seed", range(16))
def test_hindsight_matches_an_exhaustive_search(seed, monkeypatch):
    monkeypatch.setattr("txsched.planning.hindsight.ALL_AT_ONCE", 0)
    monkeypatch.setattr("txsched.planning.hindsight.KEPT_VALUES", 100)  # several stretches
    scenario = small_link(seed)
    path, penalty = faded_path(scenario, 40, seed), scenario.link.overflow_penalty
    least = least_cost(scenario, path, lambda t, mw, left, lost: left + 0.2 * mw + penalty * lost)
    assert play("hindsight", scenario, Aim("price", 0.2), Options(), path).figures["cost"] == (
        pytest.approx(least)
    )


@pytest.mark.parametrize("seed", range(16))
def test_hindsight_keeps_a_deadline_with_the_least_energy(seed):
    certain = {"radio": {"max_mw": None, "snr_db": None, "error_rate": 0}, "link": {"buffer": 30}}
    scenario, deadline = small_link(seed).changed(certain), seed % 6
    path = faded_path(scenario, 40, seed)

    def cost_of(t, mw, left, lost):
        return mw if left <= path.arrivals[max(t - deadline, 0) : t].sum() else np.inf

    run = play("hindsight", scenario, Aim("deadline", deadline), Options(), path).figures
    assert (run["late"], run["energy"]) == (0, pytest.approx(least_cost(scenario, path, cost_of)))


@pytest.mark.parametrize("seed", range(6))
def test_packet_delays_are_those_of_a_real_queue(seed):
    scenario = small_link(seed)
    path = faded_path(scenario, 500, seed)
    run = play("sleep_until", scenario, NO_AIM, Options(k=3), path, deadline=4)
    queue, waits = deque(), []
    for t, (sent, lost) in enumerate(zip(run.by_slot["sent"], run.by_slot["lost"], strict=True)):
        waits += [t - queue.popleft() for _ in range(sent)]
        queue += [t + 1] * (path.arrivals[t, 0] - lost)
    found = [run.figures[f"delay_{name}"] for name in ("p50", "p99", "max")]
    assert found == np.quantile(waits, [0.5, 0.99, 1], method="inverted_cdf").tolist()
    missed = sum(wait > 4 for wait in waits + [500 - came for came in queue])
    assert run.figures["late"] == (missed + run.by_slot["lost"].sum()) / path.arrivals.sum()


@pytest.mark.parametrize("method", ["myopic", "at_once", "sleep_until", "optimal", "adaptive"])
def test_every_method_is_charged_what_the_radio_draws_and_stays_above_the_bound(method):
    scenario = SLEEPY.changed({"radio": {"max_mw": 30, "wake_ms": 20, "tail_ms": 20}})
    path, aim = faded_path(scenario, 600, 0), Aim("price", 0.05)
    figures, slots, _ = play(method, scenario, aim, Options(), path)
    modes = slots["mode"]
    for t in range(599):
        possible = [c[1:] for c in choices(scenario, modes[t], slots["backlog"][t], path.gains[t])]
        assert (slots["attempts"][t], pytest.approx(slots["energy"][t]), modes[t + 1]) in possible
    assert slots["sent"].sum() == pytest.approx(0.9 * slots["attempts"].sum(), rel=0.05)
    assert figures["peak_power"] <= 250 + 30 / 0.4
    assert figures["cost"] > play("hindsight", scenario, aim, Options(), path).figures["cost"]


def test_sleep_until_wakes_for_k_packets_and_empties_the_queue():
    scenario = SLEEPY.changed({"radio": {"error_rate": 0}, "traffic": {"distribution": [0, 1]}})
    slots = play("sleep_until", scenario, NO_AIM, Options(k=3), sample_path(scenario, 9, 0)).by_slot
    assert slots["sent"].tolist() == [0, 0, 0, 0, 4, 0, 0, 0, 4]
    assert slots["energy"][:4].tolist() == [45, 5, 5, 100]


@pytest.mark.parametrize(("scenario", "price"), [(AWAKE, 0.03), (AWAKE, 0.3), (SLEEPY, 0.3)])
def test_adaptive_is_within_a_percent_of_the_optimum(scenario, price):
    ours, best = (
        simulate(m, scenario, price=price, seeds=3) for m in ("adaptive", "optimal_average")
    )
    assert ours.cost.mean() < 1.01 * best.cost.mean()


def test_adaptive_steers_in_the_users_units_and_says_when_it_cannot():
    assert simulate("adaptive", SLEEPY, delay="40ms").delay_ms[0] == pytest.approx(40, rel=0.02)
    run = simulate("adaptive", SLEEPY, budget="21 dBm").iloc[0]
    assert run.energy == pytest.approx(125.9, rel=0.02) and not run.infeasible
    assert simulate("adaptive", SLEEPY, delay=0.05, slots=1000).infeasible[0]


@pytest.mark.parametrize(
    ("method", "aim"),
    [
        ("adaptive", {"budget": 120}),
        ("adaptive", {"deadline": 9, "late": 0.02}),
        ("sleep_until", {}),
    ],
)
def test_a_users_loop_gets_the_simulators_run_even_if_it_is_saved_midway(method, aim, tmp_path):
    scheduler, radio = make_scheduler(method, SLEEPY, window=400, **aim), make_radio(SLEEPY)
    path, luck = sample_path(SLEEPY, 400, 0), draw_luck(0, 400)
    backlog = mode = sent = energy = 0
    for t, gain in enumerate(path.true_gains(make_link(SLEEPY))):
        if t % 100 == 50:
            scheduler.save(tmp_path / "learnt")
            scheduler = pickle.loads(pickle.dumps(Scheduler.load(tmp_path / "learnt")))
        send = scheduler.decide(backlog, gain, sent=sent)
        _, sent, mw, mode = step(
            radio, mode, backlog, -1 if scheduler.sleep else send, gain, luck[t]
        )
        backlog, energy = backlog - sent + path.arrivals[t, 0], energy + mw
    assert energy / 400 == pytest.approx(simulate(method, SLEEPY, slots=400, **aim).energy[0])


def test_a_users_class_can_sleep():
    class Napper:
        def decide(self, backlog, gain):
            return backlog if backlog >= 3 else "sleep"

    scenario = Scenario(radio=SLEEPY.radio.changed({"error_rate": 0, "max_mw": None}))
    theirs, ours = (
        simulate(m, scenario, slots=300, **k) for m, k in [(Napper, {}), ("sleep_until", {"k": 3})]
    )
    assert theirs.energy[0] == ours.energy[0]


@pytest.mark.slow
def test_the_papers_link_never_imports_the_radio():
    code = (
        "import sys, txsched; txsched.solve(price=0.05); txsched.simulate('hindsight', price=1);"
        "txsched.simulate('at_once'); sys.exit('txsched.radio' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
