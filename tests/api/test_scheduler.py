"""The scheduler object in a caller's own loop."""

import itertools
import math
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import txsched
from txsched import InputError, Scenario, make_scheduler
from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_loop.py"
SMALL = {"link": {"buffer": 8}}  # it overflows, so that `lost` matters
CLASSES = SMALL | {"traffic": {"classes": [{"weight": 1}, {"weight": 0.5}]}}
PHASES = SMALL | {"traffic": {"states": [{"rate_mbps": 0}, {}], "transition": [[0.5, 0.5]] * 2}}


def own_loop(scheduler, scenario, path):
    backlog = lost = np.zeros(path.arrivals.shape[1], dtype=int)
    decisions = []
    for state, arrivals in zip(path.states, path.arrivals, strict=False):
        phase, level = divmod(state, len(scenario.channel.gains))
        told = {"traffic_state": phase} if scenario.traffic.states else {}
        decisions.append(scheduler.decide(backlog, scenario.channel.gains[level], lost, **told))
        offered = backlog - decisions[-1] + arrivals
        backlog = np.minimum(offered, scenario.link.buffer)
        lost = offered - backlog
    return decisions


@pytest.mark.parametrize(
    ("method", "settings", "aim", "options"),
    [
        ("adaptive", SMALL, Aim("price", 0.1), {}),
        ("adaptive", SMALL, Aim("budget", 150), {}),
        ("adaptive", {}, Aim("delay", 2), {"memory": 200}),
        ("learner", SMALL, Aim("budget", 150), {"period": 1}),
        ("learner_rescaled", SMALL, Aim("price", 0.1), {"delta": 0}),
        ("one_state", SMALL, Aim("price", 0.1), {}),
        ("lyapunov", CLASSES, Aim("budget", 100), {}),
        ("priority", CLASSES, Aim("price", 0.01), {}),
        ("optimal", PHASES, Aim("price", 0.1), {}),
    ],
)
def test_it_decides_as_in_the_experiments(method, settings, aim, options):
    scenario = Scenario(**settings)
    path = sample_path(scenario, 600, seed=1)
    history = run(build(method, scenario, aim, Options(**options)), make_link(scenario), path)
    scheduler = make_scheduler(method, scenario, **{aim.knob: aim.value}, **options)
    assert own_loop(scheduler, scenario, path) == history.sent.tolist()
    assert history.lost.any() or not settings


def test_the_example_is_short_and_meets_its_delay(capsys):
    assert len(EXAMPLE.read_text().splitlines()) <= 15
    runpy.run_path(str(EXAMPLE))
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(2, rel=0.05)


def test_the_answer_has_the_shape_of_the_backlog():
    scheduler = make_scheduler("lyapunov", price=1e-9)
    assert type(scheduler.decide(np.int64(3), np.float32(0.1))) is int
    assert scheduler.decide([3], 0.1) == [3]


@pytest.mark.parametrize(("budget", "infeasible"), [(10, True), (200, False)])
def test_a_budget_moves_the_price_and_may_be_infeasible(budget, infeasible):
    scheduler = make_scheduler(budget=budget)
    first = scheduler.price
    own_loop(scheduler, Scenario(), sample_path(Scenario(), 1500, seed=0))
    assert scheduler.price != first
    assert scheduler.infeasible is infeasible


def test_packets_may_leave_the_queue_unsent():
    scheduler = make_scheduler("lyapunov", price=1e9)
    assert [scheduler.decide(backlog, 0.1) for backlog in (50, 0, 3)] == [0, 0, 0]


@pytest.mark.parametrize(("most", "delay", "infeasible"), [(4, 10, False), (3, 0.5, True)])
def test_it_meets_a_delay_though_its_answers_are_clipped_or_says_that_it_cannot(
    most, delay, infeasible
):
    scheduler, rng = make_scheduler(delay=delay), np.random.default_rng(0)
    backlog = sent = waited = delivered = 0
    for gain, arrivals in zip(rng.exponential(1, 10_000), rng.poisson(2.7, 10_000), strict=True):
        sent = min(scheduler.decide(backlog, gain, sent=sent), most)
        waited, delivered = waited + backlog - sent, delivered + sent
        backlog += int(arrivals) - sent
    assert scheduler.infeasible is infeasible
    assert infeasible or waited / delivered == pytest.approx(delay, rel=0.05)


def test_what_was_sent_and_the_traffics_state_are_checked():
    scheduler = make_scheduler("lyapunov", price=1)
    scheduler.decide(5, 0.1)
    with pytest.raises(InputError, match=r"sent = 6 .* last slot's backlog"):
        scheduler.decide(5, 0.1, sent=6)
    with pytest.raises(InputError, match=r"needs a scenario with traffic\.states"):
        scheduler.decide(5, 0.1, traffic_state=0)
    with pytest.raises(InputError, match=r"traffic_state = None .* 0 to 1"):
        make_scheduler("lyapunov", PHASES, price=1).decide(5, 0.1)


def test_own_gains_replace_a_channel_that_would_not_suit_the_slot():
    scenario = {"link": {"slot_ms": 100, "packet_bits": 50_000}}
    scheduler = make_scheduler("lyapunov", scenario, price=1, gains=np.array([1.0, 100.0]))
    poor, also_poor, good = (scheduler.decide(20, gain) for gain in (1, 9.9, 10.1))
    assert poor == also_poor < good


def test_gains_of_another_link_bring_a_warning():
    scheduler = make_scheduler("lyapunov", price=1)
    with pytest.warns(UserWarning, match="gains"):
        for gain in [0.5, 1, 2, 4, 8] * 20:
            scheduler.decide(1, gain)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one of price, budget, delay, deadline; found none"),
        ({"price": 1, "delay": 2}, "found price and delay"),
        ({"price": math.nan}, "price = nan"),
        ({"budget": -1}, "budget = -1"),
        ({"delay": math.inf}, "delay = inf"),
        ({"price": "1"}, "price = '1'"),
        ({"price": True}, "price = True"),
        ({"price": 1, "detla": 3}, "Did you mean delta"),
        ({"price": 1, "period": 0}, "period = 0"),
        ({"price": 1, "method": "adaptiv"}, "Did you mean adaptive"),
        ({"price": 1, "method": Scenario()}, "unknown method"),
        ({"delay": 1, "method": "lyapunov"}, "only adaptive"),
        ({"price": 1, "gains": [3, -3]}, "gains = -3"),
        ({"price": 1, "gains": [2, 1]}, "must ascend"),
        ({"price": 1, "gains": range(1, 20001)}, "64 levels at most"),
        ({"price": 1, "gains": itertools.count(1)}, "64 levels at most"),
        ({"price": 1, "gains": []}, "gains is empty"),
        ({"price": 1, "gains": [1, 2], "method": "optimal"}, "needs the channel's law"),
        ({"price": 1, "scenario": 5}, "key: value"),
        ({"price": 1, "scenario": CLASSES}, "one queue"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        make_scheduler(**arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, 0.1), "backlog = -1"),
        ((1.5, 0.1), "backlog = 1.5"),
        ((math.nan, 0.1), "backlog = nan"),
        ((501, 0.1), "raise link.buffer"),
        (([1, 2], 0.1), "one number"),
        ((1, -3), "not dB"),
        ((1, math.nan), "gain"),
        ((1, np.float32(0)), "gain"),
        ((1, 0.1, -1), "lost = -1"),
    ],
)
def test_a_bad_observation_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        make_scheduler("lyapunov", price=1).decide(*arguments)


def test_every_public_name_exists_and_no_other():
    assert all(getattr(txsched, name).__doc__ for name in txsched.__all__)
    assert not hasattr(txsched, "make_schedular")


def test_importing_is_light():
    code = (
        "import sys, txsched; assert not {'numpy', 'pandas'} & set(sys.modules);"
        "import txsched.cli; assert not {'numba', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
