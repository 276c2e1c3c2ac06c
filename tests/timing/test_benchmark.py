"""The benchmark runs, and compares like with like. Nothing here depends on how fast."""

import sys

import pytest

from txsched.settings.scenario import Scenario
from txsched.study.benchmark import run, solving, timing
from txsched.study.benchmark.learning import DENSE, Trial

SMALL = Scenario.parse({"link": {"buffer": 15}})
pytestmark = pytest.mark.xdist_group("quantecon")  # only one process may first import it


@pytest.fixture(autouse=True)
def single_repeats(monkeypatch):
    monkeypatch.setattr(timing, "TURN_REPEATS", 1)


@pytest.mark.slow
def test_a_quick_run_times_every_task():
    table = run.measure(quick=True)
    implementations = table.groupby("task").implementation.agg(list)
    assert list(table.columns[:3]) == ["task", "implementation", "seconds"]
    assert implementations["solve"][0] == "txsched"
    assert implementations["ours_against_learner"] == ["learner", "learner_mended", "adaptive"]
    assert implementations["curve_lyapunov"] == ["lanes", "one_by_one"]
    for learner in ("batch", "approximate", "one_state", "priority", "adaptive"):
        assert implementations[learner] == ["txsched", "numpy"]
    assert (table.seconds > 0).all()
    assert table[table.task == "solve_by_buffer"].peak_bytes.is_monotonic_increasing


@pytest.mark.slow
@pytest.mark.parametrize("price", [0.01, 0.3])
@pytest.mark.parametrize("peer", solving.PEERS)
def test_a_peer_finds_our_policy_among_the_capped_actions(peer, price):
    pytest.importorskip(peer)
    assert peer in [row.implementation for row in solving.against_peers(SMALL, price, rounds=1)]


def test_a_missing_peer_is_skipped_with_advice(monkeypatch, capsys):
    for module in ("quantecon", "quantecon.markov", "mdpsolver"):
        monkeypatch.setitem(sys.modules, module, None)
    assert [row.implementation for row in solving.against_peers(SMALL, 0.1, 1)] == ["txsched"]
    assert "pip install mdpsolver" in capsys.readouterr().err


def test_a_peer_with_another_policy_is_an_error(monkeypatch):
    monkeypatch.setattr(solving, "PEERS", {"idle": lambda *_: {"guess": lambda: lambda: 0}})
    with pytest.raises(RuntimeError, match="another policy"):
        list(solving.against_peers(SMALL, 0.1, rounds=1))


def test_twins_that_decide_differently_are_an_error():
    trial = Trial(SMALL, 0.1, slots=100, rounds=1)
    pair = {name: lambda name=name: trial.set_up(name, DENSE) for name in ("learner", "lyapunov")}
    with pytest.raises(RuntimeError, match="decide differently"):
        list(trial.rows("task", pair, alike=True))


def test_contenders_take_turns_and_keep_their_best_without_set_up(monkeypatch):
    now, durations = [0], iter([5, 2, 3, 4])

    def work():
        now[0] += next(durations)

    def set_up():
        now[0] += 100
        return work

    monkeypatch.setattr(timing, "clock", lambda: now[0])
    best = timing.race({"first": set_up, "second": set_up}, rounds=2)
    assert (best["first"].seconds, best["second"].seconds) == (3, 2)
