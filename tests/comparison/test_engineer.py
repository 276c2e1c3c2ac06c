"""A race on a real radio, and within a deadline."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import txsched
from txsched.cli import main
from txsched.comparison.folder import POLICY_NAMES, check_folder
from txsched.policy.reading import read
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.inputs import read_inputs
from txsched.simulation.scoring import play

RADIO = {"reference_mw": 0.1, "max_mw": 200, "efficiency": 0.4, "active_mw": 250, "idle_mw": 45}
SLEEPY = {
    "link": {"buffer": 30},
    "traffic": {"rate_mbps": 0.25},
    "radio": RADIO | {"sleep_mw": 5, "wake_mw": 100, "error_rate": 0.1},
}


class Napper:
    def decide(self, backlog, gain, awake):
        return backlog if backlog >= 3 or (awake and backlog) else "sleep"


@pytest.fixture(scope="module")
def result():
    return txsched.compare(
        SLEEPY,
        methods=["myopic", "sleep_until"],
        schedulers=Napper,
        deadline="85ms",
        late="2%",
        slots=1000,
        seeds=1,
    )


def test_a_deadline_is_answered_in_mw_and_ms(result):
    assert result.conclusion.startswith("With 98% of the packets within 80 ms, ")
    assert " mW: " in result.conclusion
    table = result.table.drop("Napper")
    assert (table["late"] <= 0.02).all()
    assert (table["aim"] == "met").all()
    assert table["energy"].idxmin() == "hindsight"
    assert table["saving"]["sleep_until"] > 0 > table["saving"]["myopic"]
    delays = result.curves.set_index("method")["delay"]
    assert table["delay_ms"].tolist() == pytest.approx(10 * delays.drop("Napper"))


@pytest.mark.parametrize("method", ["myopic", "sleep_until", "Napper", "policy"])
def test_a_history_is_the_run_that_was_reported(result, method):
    history = result.history(method)
    assert history["energy"].mean() == pytest.approx(result.table["energy"][method])
    assert len(history) == 1000


def test_a_class_can_ask_to_sleep_and_is_told_when_it_is_awake(result):
    few = result.history("Napper").query("0 < backlog < 3")
    assert set(few.query("mode == 1")["energy"]) == {5}
    assert few.query("mode == 0")["energy"].min() > 250


def test_an_impossible_deadline_is_called_so_with_the_best_share():
    with pytest.warns(UserWarning, match="impossible with .*packet errors"):
        result = txsched.compare(SLEEPY, methods="myopic", deadline=0, slots=1000, seeds=1)
    best = 100 * (1 - result.table["late"]["at_once"])
    assert 85 < best < 95
    assert f"at best {best:.5g}% of the packets" in result.conclusion


def test_a_cap_that_cannot_carry_the_traffic_is_named():
    with pytest.warns(UserWarning, match="radio cannot carry this traffic"):
        result = txsched.compare(SLEEPY, max_power="-10dBm", methods="myopic", slots=500, seeds=1)
    assert result.conclusion.startswith("No method delivers")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"late": 0.01}, "give `deadline` too"),
        ({"deadline": 2, "delay": 1}, "exactly one"),
        ({"deadline": "soon"}, "soon"),
        ({"budget": "20dBm"}, "needs a `radio`"),
        ({"scenario": {"traffic": {"classes": [{"weight": 1}]}}, "deadline": 3}, "classes"),
        ({"scenario": {"traffic": {"classes": [{"weight": 1}]}}, "max_power": 9}, "classes"),
    ],
)
def test_what_does_not_go_together_is_refused(arguments, message):
    with pytest.raises(txsched.InputError, match=message):
        txsched.compare(**arguments)


@pytest.mark.parametrize("name", ["policy.csv", "policy.json", "policy.png"])
def test_a_policy_that_is_not_ours_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine")
    check_folder(tmp_path)
    with pytest.raises(txsched.InputError, match="left as it is"):
        check_folder(tmp_path, POLICY_NAMES)


@pytest.mark.slow
def test_one_command_takes_a_log_and_a_capture_to_a_policy(tmp_path):
    rng = np.random.default_rng(1)
    snr, packets = tmp_path / "snr.csv", tmp_path / "capture.csv"
    fading = 22 + 10 * np.log10(rng.exponential(size=600))
    pd.DataFrame({"time_ms": 10 * np.arange(600), "snr_db": fading}).to_csv(snr, index=False)
    stamps = np.sort(rng.uniform(0, 6, 500))
    pd.DataFrame({"time_s": stamps, "bytes": 900}).to_csv(packets, index=False)
    traces = {"channel": snr, "traffic": packets}
    words = "compare 5g --deadline 50ms --late 1% --max-power 23dBm --method adaptive --levels 4"
    words += " --set radio.tail_ms=4"
    files = [f"--{flag}={path}" for flag, path in (traces | {"out": tmp_path}).items()]
    said = CliRunner().invoke(main, [*words.split(), *files])
    assert said.stdout.startswith("With 99% of the packets within 50 ms, "), said.output
    table = pd.read_csv(tmp_path / "tradeoff.csv", index_col="method")
    assert table.loc["policy", "late"] <= 0.01
    assert table.loc["policy", "saving"] > 0
    assert table["peak_power"].max() <= 280 * 4.2 + 199.6 / 0.068
    check_folder(tmp_path, POLICY_NAMES)

    inputs = read_inputs(txsched.Scenario.load("5g").changed({"radio": {"tail_ms": 4}}), **traces)
    path, deployed = inputs.path(inputs.slots, 0), read(tmp_path / "policy.csv")
    again = play(deployed, inputs.scenario, Aim("deadline", 25), Options(), path).figures
    assert again["energy"] == pytest.approx(table.loc["policy", "energy"])
    assert again["late"] == pytest.approx(table.loc["policy", "late"])
