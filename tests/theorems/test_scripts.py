"""Each script writes a table that its rule can judge, and measures what it says."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from theorems.tiny import one_queue

from txsched.concave.sandwich import approximate
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.model.traffic import poisson
from txsched.schedulers.batch import make_batch_learner
from txsched.schedulers.lyapunov import make_lyapunov
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run
from txsched.study.figures import fig1, fig13
from txsched.study.jobs.job import Job
from txsched.study.theorems import classes, learning, theorem4
from txsched.study.verdicts.claims import claims_in

TINY = one_queue(buffer=8, discount=0.6, arrivals=[0.3, 0.3, 0.4], penalty=None)
SETTINGS = {"scenario": TINY, "small_buffer": 4, "slots": 200, "seeds": 2}
SMALL = Scenario.parse({"link": {"buffer": 30}})


def run_script(name, inputs, output, function="run"):
    script = getattr(import_module(f"txsched.study.{name}"), function)
    wanted = {key: value for key, value in SETTINGS.items() if key in script.__annotations__}
    script(Job(inputs, [output, output.parent / "notes/note.txt"]), **wanted)
    return pd.read_csv(output)


@pytest.mark.parametrize("claim", claims_in("theorems"), ids=lambda claim: claim.id)
def test_a_rule_reads_its_table(claim, tmp_path):
    script, runs = f"theorems.{claim.target}", []
    if hasattr(import_module(f"txsched.study.{script}"), "simulate"):
        runs = [tmp_path / "runs.csv"]
        run_script(script, [], runs[0], "simulate")
    parts = claim.parts(run_script(script, runs, tmp_path / "table.csv"))
    assert np.isfinite([part.estimate for part in parts]).all()
    assert len({part.name for part in parts}) == len(parts)


def test_fig1_stays_above_the_least_energy(tmp_path):
    table = run_script("figures.fig1", [], tmp_path / "fig1.csv").query("loss == 0")
    assert len(table) and (table["energy"] >= table["least_energy"]).all()


def test_fig1_tabulates_the_simulated_lyapunov_rule():
    link = make_link(SMALL)
    scheduler, send = make_lyapunov(link, Aim("price", 0.1), Options()), np.zeros(1, dtype=int)
    policy = fig1.lyapunov_policy(link, 0.1)
    for state, backlog in np.ndindex(policy.shape):
        scheduler.decide(np.array([backlog]), state, scheduler.link.gains[state], send)
        assert send[0] == policy[state, backlog]


def test_fig13_bounds_enclose_the_function_within_delta(tmp_path):
    f = np.sqrt(np.arange(65.0))
    table = fig13.bounds(f, approximate(f, 0.5, "vertical")["x"])
    assert (table["lower"] <= f + 1e-12).all() and (f <= table["upper"] + 1e-12).all()
    assert (table["upper"] - table["lower"]).max() <= 0.5
    assert run_script("figures.fig13", [], tmp_path / "fig13.csv")["evaluated"].sum() >= 3


def test_looking_at_a_learner_does_not_disturb_it():
    link, path, options = make_link(SMALL), sample_path(SMALL, 500, seed=0), Options(delta=0)
    whole = make_batch_learner(link, Aim("price", 0.1), options)
    run(whole, link, path)
    assert_array_equal(dict(learning.learned_values(link, 0.1, options, path))[500], whole.V)


def test_the_rate_of_a_power_law_is_its_exponent():
    runs = pd.DataFrame(
        {"seed": seed, "slot": slot, "error": (1 + seed) * slot**-0.3}
        for seed in range(3)
        for slot in learning.checkpoints(5000)
    )
    last = theorem4.summarise(runs).iloc[-1]
    assert_allclose(last[["rate", "rate_low", "rate_high"]], 0.3)


def test_half_of_poisson_traffic_is_poisson():
    assert_allclose(classes.halve(poisson(3))[:12], poisson(1.5)[:12])
