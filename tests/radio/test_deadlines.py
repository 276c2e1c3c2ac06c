"""Deadlines are kept, with little energy, or else it is said why not."""

import numpy as np
import pytest
from radio_references import AWAKE, CUT_AT_14, SLEEPY, ExactDeadline

from txsched import InputError, Scenario, make_scheduler, simulate
from txsched.model.paths import sample_path
from txsched.radio.deadline import PLANNED
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play
from txsched.tasks import HANDSET

PAPERS = Scenario()


def energy(method, scenario, aim, paths, due=None):
    runs = [play(method, scenario, aim, Options(), path, due).figures for path in paths]
    assert all(run["late"] == 0 for run in runs)
    return np.mean([run["energy"] for run in runs])


@pytest.mark.parametrize(
    ("deadline", "least"), [(1, 198.4), pytest.param(2, 169.1, marks=pytest.mark.slow)]
)
def test_adaptive_is_within_two_percent_of_the_least_energy(deadline, least):
    exact, paths = ExactDeadline(CUT_AT_14, deadline), [sample_path(CUT_AT_14, 10_000, 0)]
    assert exact.energy == pytest.approx(least, abs=0.05)
    ours = energy("adaptive", CUT_AT_14, Aim("deadline", deadline), paths)
    assert ours < 1.02 * exact.energy_on(paths[0])


@pytest.mark.slow
def test_adaptive_beats_the_best_price_that_is_made_to_send_what_is_due():
    paths, deadlines = [sample_path(PAPERS, 10_000, 0)], (3, 10, 50)
    forced = [
        [energy("optimal_average", PAPERS, Aim("price", price), paths, due) for due in deadlines]
        for price in np.geomspace(0.02, 4, 12)
    ]
    ours = [energy("adaptive", PAPERS, Aim("deadline", due), paths) for due in deadlines]
    assert (ours < np.min(forced, axis=0)).all()


@pytest.mark.parametrize("method", ["adaptive", "hindsight", "sleep_until"])
@pytest.mark.parametrize("radio", [None, {"idle_mw": 50, "sleep_mw": 1, "wake_ms": 20}])
def test_no_packet_waits_past_the_deadline(method, radio):
    scenario = {"radio": radio, "traffic": {"rate_mbps": 0.3}}
    runs = simulate(method, scenario, deadline=[0, 1, "29ms", 12], slots=400)
    assert runs.target.tolist() == [0, 1, 2, 12] and (runs.delay_max <= runs.target).all()
    assert not runs.late.any() and not runs.infeasible.any() and runs.delay_max[3] > 2


def test_a_first_burst_is_spread_over_its_deadline():
    path = sample_path(PAPERS, 400, 0)
    path = path._replace(arrivals=np.where(np.arange(400) % 20, 0, 40)[:, None])
    ours, best = (energy(m, PAPERS, Aim("deadline", 10), [path]) for m in ("adaptive", "hindsight"))
    assert ours < 1.5 * best  # at once, it would be a billion times


def test_a_late_share_is_kept_to_and_saves_energy():
    ours, best = (
        simulate(method, SLEEPY, deadline="80ms", late="2%", slots=2000).iloc[0]
        for method in ("adaptive", "hindsight")
    )
    assert 0 < ours.late <= 0.02 and 0 < best.late <= 0.02
    strict = simulate("adaptive", SLEEPY, deadline=8, slots=2000).iloc[0]
    assert best.energy < ours.energy < strict.energy


@pytest.mark.parametrize("method", ["adaptive", "hindsight"])
def test_an_impossible_deadline_is_reported_with_the_best_share(method):
    with pytest.warns(UserWarning):
        least = simulate("at_once", AWAKE, deadline=1, slots=1000).late[0]
    with pytest.warns(
        UserWarning, match=f"impossible with the cap.*errors.*{100 * (1 - least):.4g}%"
    ):
        run = simulate(method, AWAKE, deadline=1, late=0.001, slots=1000).iloc[0]
    assert run.infeasible and run.late == least


def test_a_scheduler_knows_when_it_misses_its_deadline():
    scheduler = make_scheduler(deadline=2)
    for _ in range(600):
        scheduler.decide(5, 0.1, sent=0)
    assert scheduler.infeasible


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"deadline": 1.5}, "whole number"),
        ({"deadline": "-5ms"}, "whole number"),
        ({"deadline": "5 fortnights"}, "ms, s, min"),
        ({"deadline": "10min"}, "10min is 60,000 slots of 10 ms.*`compare` takes a longer"),
        ({"deadline": 2, "price": 1}, "found price and deadline"),
        ({"deadline": 2, "late": 1}, "late = 1"),
        ({"price": 1, "late": 0.1}, "give `deadline` too"),
        ({"budget": "20dBm"}, "needs a `radio` section"),
        ({"deadline": 2, "method": "learner"}, "only adaptive steers to a deadline"),
        ({"delay": 2, "method": "at_once"}, "fixed rule"),
        ({"deadline": 2, "scenario": {"traffic": {"classes": [{"weight": 1}]}}}, "oldest packets"),
    ],
)
@pytest.mark.parametrize("call", [simulate, make_scheduler])
def test_bad_aims_are_named(call, arguments, message):
    with pytest.raises(InputError, match=message):
        call(**arguments)


def every(scenario, period, slots):
    arrivals = (np.arange(slots) % period == 0).astype(np.int64)[:, None]
    return sample_path(scenario, slots, 0)._replace(arrivals=arrivals)


@pytest.mark.parametrize("tail_ms", [0, 30])
def test_on_periodic_traffic_no_batch_size_is_better(tail_ms):
    scenario = SLEEPY.changed({"radio": {"tail_ms": tail_ms, "max_mw": 2000}})
    path, aim, options = every(scenario, 10, 6000), Aim("deadline", 22), Options(late=0.01)
    rules = [
        play("sleep_until", scenario, aim, Options(k=k), path, due).figures
        for k in (1, 2, 3, 4)
        for due in (22, 21, 20, 17)
    ]
    ours = play("adaptive", scenario, aim, options, path).figures
    assert ours["late"] <= 0.01
    assert ours["energy"] < 1.02 * min(rule["energy"] for rule in rules if rule["late"] <= 0.01)


def test_planning_grows_no_faster_than_the_deadline():
    path, aims = sample_path(SLEEPY, 3000, 0), (Aim("deadline", 20), Aim("deadline", 200))
    runs = (play("adaptive", SLEEPY, aim, Options(late=0.01), path) for aim in aims)
    short, long = (run.scheduler.effort().evaluated for run in runs)
    assert 0 < long < 10 * short


@pytest.mark.parametrize("late", [0, 0.01])
def test_a_plan_that_starts_badly_is_tried_again(late):
    """It once rested for good on this path, and the timers drew a tenth more than it does."""
    scenario, aim = Scenario.parse(HANDSET), Aim("deadline", 100)
    path = sample_path(scenario, 6000, 902)
    run = play("adaptive", scenario, aim, Options(late=late), path)
    best_timer = run.scheduler.inner.queues["energy"][PLANNED + 1 :].min() / 6000
    assert run.figures["energy"] < 0.98 * best_timer
    assert run.figures["late"] <= late
