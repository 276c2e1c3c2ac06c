"""One resolver and one problem serve every entry point."""

import numpy as np
import pytest

import txsched
from txsched import InputError, Scenario, Scheduler, make_scheduler, simulate, solve
from txsched.methods import catalogue
from txsched.methods.method import Method, online
from txsched.schedulers.myopic import make_myopic
from txsched.simulation import deploy

SMALL = {"link": {"buffer": 20}}


def answers(scheduler):
    return [scheduler.decide(backlog % 21, 0.3) for backlog in range(60)]


def test_make_scheduler_reads_options_from_the_name():
    written = answers(make_scheduler("learner(delta=5, period=1)", SMALL, price=0.1))
    assert written == answers(make_scheduler("learner", SMALL, price=0.1, delta=5, period=1))
    assert written != answers(make_scheduler("learner", SMALL, price=0.1))


def test_a_policy_serves_everywhere(tmp_path):
    policy = solve(price=0.1, average=True, policy=True).policy[0]
    policy.save(file := tmp_path / "policy.csv")
    runs = txsched.bench({"object": policy, "file": file}, "paper-v0").runs
    np.testing.assert_allclose(runs["cost"], runs["optimum"])
    make_scheduler(file).save(tmp_path / "saved.npz")
    level = np.searchsorted(Scenario().channel.edges, 0.3)
    expected = [policy.actions[level, backlog % 21] for backlog in range(60)]
    assert answers(Scheduler.load(tmp_path / "saved.npz")) == expected


def test_a_new_method_is_one_row(monkeypatch):
    monkeypatch.setitem(catalogue.METHODS, "new", Method("new", online(make_myopic), "paper"))
    assert simulate("new", SMALL, price=0.1).cost[0] == simulate("myopic", SMALL, price=0.1).cost[0]
    race = txsched.compare(SMALL, methods=["new", "myopic"], delay=1, slots=200, seeds=1)
    assert race.table["energy"]["new"] == race.table["energy"]["myopic"]


def test_what_cannot_run_in_a_users_loop_is_refused():
    with pytest.raises(InputError, match="whole path"):
        make_scheduler("hindsight", price=0.1)
    with pytest.raises(InputError, match="a scheduler already"):
        make_scheduler(type("Mine", (), {"decide": min}))


def test_the_long_run_optimum_pays_the_penalty_that_was_set():
    link = {"link": {"buffer": 10, "overflow_penalty": 5}}
    cost = {
        name: simulate(name, link, price=0.3).cost[0] for name in ("optimal", "optimal_average")
    }
    assert cost["optimal_average"] <= cost["optimal"] < 20
    with pytest.warns(UserWarning, match="drops"):
        plain, radio = (solve(link | more, price=0.3, average=True) for more in ({}, {"radio": {}}))
    np.testing.assert_allclose(plain[["energy", "loss"]], radio[["energy", "loss"]], atol=1e-9)


@pytest.mark.parametrize("kind", ["channel", "traffic"])
def test_the_table_to_deploy_is_modelled_on_the_half_that_was_measured(kind, monkeypatch):
    rng, models, model_of = np.random.default_rng(0), [], deploy._model
    monkeypatch.setattr(deploy, "_model", lambda *a: models.append((a[0], model_of(*a))) or a[0])
    trace = rng.exponential(0.3, 300) if kind == "channel" else rng.poisson(3, 300)
    own = SMALL | {"channel": {"gains": [0.1, 0.5], "transition": [[0.8, 0.2], [0.3, 0.7]]}}
    txsched.compare(own, methods="at_once", delay=1, **{kind: trace})
    ((given, model),) = models
    assert (model.channel != given.channel) == (kind == "channel")
    assert (model.traffic != given.traffic) == (kind == "traffic")
