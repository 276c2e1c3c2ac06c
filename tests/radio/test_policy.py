"""A policy's table, in a file or not, runs as the policy does."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from radio_references import SLEEPY, TAILED, small_link

from txsched import InputError, Scenario, simulate, solve
from txsched.cli import main
from txsched.model.paths import sample_path
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation.deploy import policy_for
from txsched.simulation.scoring import play

MEASURES = ["delay", "energy", "loss", "delay_p99", "peak_power"]


@pytest.mark.filterwarnings("ignore:.*drops")
@pytest.mark.parametrize("suffix", ["csv", "json"])
@pytest.mark.parametrize("scenario", [Scenario(link={"buffer": 60}), SLEEPY, TAILED, small_link(4)])
def test_an_exported_table_gets_the_optimums_figures(scenario, suffix, tmp_path):
    policy = solve(scenario, price=0.1, average=True, policy=True).policy[0]
    policy.save(file := tmp_path / f"policy.{suffix}")
    expected = simulate("optimal_average", scenario, price=0.1, slots=3000)[MEASURES]
    for table in (policy, file, str(file)):
        assert simulate(table, scenario, slots=3000)[MEASURES].equals(expected)


def test_a_table_without_a_tail_waits_it_out():
    policy = solve(SLEEPY, price=0.1, average=True, policy=True).policy[0]
    slots = play(policy, TAILED, NO_AIM, Options(), sample_path(TAILED, 2000, 0)).by_slot
    sends, sleeps = np.flatnonzero(slots["attempts"]), np.flatnonzero(slots["mode"] == 1)
    since = sleeps[:, None] - sends
    assert since[since > 0].min() == 12  # ten slots of tail, and one of falling asleep


def test_a_table_for_a_deadline_keeps_it_from_its_file(tmp_path):
    policy = policy_for(SLEEPY, [sample_path(SLEEPY, 2000, 0)], Aim("deadline", 6), late=0.01)
    policy.save(tmp_path / "policy.csv")
    run = simulate(tmp_path / "policy.csv", SLEEPY, deadline=6, late=0.01, slots=2000).iloc[0]
    assert (run.energy, run.late) == (policy.figures["energy"], policy.figures["late"])
    assert run.late <= 0.01
    assert run.energy < 0.7 * simulate("at_once", SLEEPY, slots=2000).energy[0]


@pytest.mark.slow
def test_the_command_writes_the_table_and_its_picture(tmp_path):
    files = [tmp_path / name for name in ("policy.json", "policy.png")]
    options = ["--delay", "30ms", "--average", "--json", *(f"--policy={file}" for file in files)]
    result = CliRunner().invoke(main, ["solve", "mastronarde", *options])
    assert json.loads(result.stdout)["delay_ms"] == pytest.approx(30)
    written = json.loads(files[0].read_text())
    assert written["figures"]["delay"] <= 3
    assert {row["action"] for row in written["thresholds"]} >= {"send", "sleep", "wake"}
    assert files[1].read_bytes().startswith(b"\x89PNG")


def test_a_table_that_sleeps_needs_a_radio_that_does():
    with pytest.raises(InputError, match="the table is for a radio that sleeps"):
        simulate(solve(SLEEPY, price=0.01, policy=True).policy[0])


def test_at_a_mean_delay_a_timer_serves_sparse_traffic(tmp_path):
    scenario = TAILED.changed({"traffic": {"rate_mbps": 0.01}})
    policy = policy_for(scenario, [sample_path(scenario, 20_000, 0)], Aim("delay", 12))
    policy.save(tmp_path / "policy.csv")
    run = simulate(tmp_path / "policy.csv", scenario, slots=20_000).iloc[0]
    assert policy.due and run.delay <= 12 and run.energy == policy.figures["energy"]
    assert run.energy < 0.95 * simulate("sleep_when_empty", scenario, slots=20_000).energy[0]
