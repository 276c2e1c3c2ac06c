"""The answer is one that a real radio would confirm."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import txsched
from txsched.cli import main
from txsched.comparison.length import choose_length
from txsched.comparison.setup import make_setup
from txsched.comparison.target import to_target
from txsched.radio.power import make_radio, most_packets
from txsched.simulation.inputs import read_inputs

RULES = ["sleep_until", "wake_cycle"]
SMALL = {
    "link": {"buffer": 12},
    "channel": {"gains": [2, 50], "transition": [[0.9, 0.1], [0.1, 0.9]]},
    "traffic": {"distribution": [0.5, 0.3, 0.2]},
    "radio": {"reference_mw": 10, "active_mw": 250, "idle_mw": 100, "sleep_mw": 5, "wake_mw": 37},
}
SENSOR = {"traffic.bytes": 40, "traffic.every_s": "10 min", "radio.battery_mwh": "225 mAh"}
QUICK = {"methods": RULES, "slots": 1000, "seeds": 1}


def first_sentence(result):
    return result.conclusion.split(". ")[0]


@pytest.fixture(scope="module")
def result():
    methods = ["myopic", *RULES]
    return txsched.compare(SMALL, methods=methods, delay="40ms", slots=1000, seeds=1)


def test_the_saving_is_against_sleeping_when_allowed(result):
    today = txsched.simulate("sleep_until", SMALL, k=1, slots=1000)["energy"][0]
    table = result.table
    assert table["saving"].tolist() == pytest.approx(100 * (1 - table["energy"] / today))
    assert table["saving"]["at_once"] < 0 < table["saving"]["wake_cycle"]
    assert f"than sending at once and sleeping when allowed ({today:.4g} mW)" in result.conclusion


def test_methods_that_never_sleep_come_last(result):
    assert list(result.table.index[-3:]) == ["sleep_when_empty", "myopic", "at_once"]


def test_where_sleep_does_not_pay_the_saving_is_against_staying_awake():
    result = txsched.compare(SMALL, changes={"radio.wake_mw": "2 W"}, delay=4, **QUICK)
    assert result.table["saving"]["sleep_when_empty"] < result.table["saving"]["at_once"] == 0
    assert "staying awake" in result.conclusion


def test_a_price_picked_after_the_run_is_never_recommended():
    class Priced:
        def __init__(self, price):
            self.price = price

        def decide(self, backlog, gain):
            return min(backlog, int(np.log2(1 + backlog * gain / self.price)))

    link = {"link": {"buffer": 40}}
    result = txsched.compare(link, methods="lyapunov", schedulers=Priced, delay=2, slots=500)
    assert "the table to deploy needs" in first_sentence(result)
    assert "Your Priced, at a price picked after the run, needs" in result.conclusion


def test_a_long_tail_leaves_nothing_to_save():
    steady = {"radio.tail_ms": 200, "radio.active_mw": 100, "radio.reference_mw": 1e-3}
    result = txsched.compare(SMALL, changes=steady, deadline="40ms", **QUICK)
    assert "there is nothing to save" in first_sentence(result)


def test_a_cycle_sends_only_at_its_turns():
    result = txsched.compare(SMALL, delay=4, **QUICK | {"methods": "wake_cycle(cycle=7)"})
    mode = result.history("wake_cycle(cycle=7)")["mode"]
    woken = mode.index[(mode == 1) & (mode.shift(-1) == 0)]
    assert len(woken) > 100
    assert not (woken % 7).any()


@pytest.mark.parametrize(("size", "every", "deadline"), [(60, 10, 20), (40, 250, 25)])
def test_small_frames_each_keep_the_deadline(tmp_path, size, every, deadline):
    """Voice, and a sensor. The times are in slots of 2 ms, and a packet holds 500 bytes."""
    frames = pd.DataFrame({"time_s": np.arange(120) * every * 0.002, "bytes": size})
    frames.to_csv(file := tmp_path / "frames.csv", index=False)
    link = {"slot_ms": 2, "packet_bits": 4000, "symbol_rate": 4e6, "buffer": 12}
    race = {"traffic": file, "traffic_value_is": "amounts", "methods": "sleep_until"}
    result = txsched.compare(SMALL | {"link": link}, deadline=deadline, **race)
    sent = result.history("sleep_until")["sent"]
    left = np.repeat(sent.index, sent)
    assert len(left) >= 118
    assert (left - every * np.arange(len(left)) - 1).max() <= deadline
    assert f"{1 - size / 500:.0%} of the packets' bits are padding" in " ".join(result.notes)


def test_a_trickle_does_not_wait_unseen_to_fill_its_packet(tmp_path):
    pd.DataFrame({"time_s": range(20), "kbps": 10}).to_csv(
        file := tmp_path / "rate.csv", index=False
    )
    target = to_target(txsched.Scenario(), None, deadline="100ms")
    came = np.flatnonzero(make_setup(SMALL, traffic=file, target=target).paths[0].arrivals)
    assert (came[0], np.diff(came).max()) == (0, 5)  # a packet would take 50 slots to fill


def test_a_packet_that_is_not_yet_due_at_the_end_counts_against_no_one():
    packets = np.zeros(1000, dtype=int)
    packets[[*range(50, 900, 100), 997]] = 1
    with pytest.warns(UserWarning, match="10 packets, too few to show that 99% .* takes 300"):
        table = txsched.compare(SMALL, traffic=packets, deadline=5, late="1%", methods=RULES).table
    assert (table["aim"] == "met").all()
    assert not table["unsent"].any()


def test_a_run_that_is_short_beside_its_deadline_says_so():
    with pytest.warns(UserWarning, match="lasts 10 s, which is short beside a deadline of 1 s"):
        txsched.compare(SMALL, deadline="1s", **QUICK)


@pytest.mark.parametrize(("rate", "late"), [(32e-6, 0.01), (0.02, 1e-4)])
def test_a_run_is_made_long_enough_for_its_share(rate, late):
    sensor = txsched.Scenario.load("802.15.4").changed({"traffic": {"rate_mbps": rate}})
    target = to_target(sensor, late, deadline="1s")
    length = choose_length(read_inputs(sensor), target, None, None, rules_only=True)
    assert length.slots * length.seeds * sensor.load_per_slot >= 3 / late


def test_a_sensor_gets_a_lifetime_for_a_deadline_in_minutes():
    changes = SENSOR | {"radio.sleep_mw": "3 uW", "radio.error_rate": 0, "channel.mean_snr_db": 60}
    result = txsched.compare("802.15.4", changes=changes, deadline="30min")
    # Each reading takes a slot to wake, one to send and one to fall asleep.
    today = 0.003 + (1.4 + 28.95 + 1.4 - 3 * 0.003) / 150_000
    row = result.table.loc["sleep_when_empty"]
    assert row["energy"] == pytest.approx(today, rel=1e-4)
    assert row["battery_days"] == pytest.approx(225 * 3.3 / today / 24, rel=1e-4)
    assert (result.table["delay_ms"] < 30 * 60_000).all()
    assert result.conclusion.startswith("With every packet within 30 min, there is ")
    assert "26.4 years" in result.conclusion


def test_a_short_channel_log_is_repeated_out_of_step_with_the_readings():
    channel = np.where(np.arange(1000) < 10, 4, 1000)  # poor just when each reading would come
    result = txsched.compare("802.15.4", changes=SENSOR, channel=channel, deadline="1h")
    good = txsched.compare("802.15.4", changes=SENSOR, channel=channel[::-1], deadline="1h")
    spent, least = (one.table["energy"]["sleep_when_empty"] - 0.066 for one in (result, good))
    assert spent == pytest.approx(least, rel=0.02)


def test_a_sensor_has_whole_curves_too():
    result = txsched.compare("802.15.4", changes=SENSOR | {"radio.wake_ms": 100}, seeds=1)
    assert result.savings.columns.max() > 600_000
    assert result.savings.loc["sleep_until"].dropna().is_monotonic_increasing


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "adaptive"}, "10min is 150,000 slots of 4 ms.*leave out --method"),
        ({"changes": {"radio.sleep_mw": None}}, "10min is .*set radio.sleep_mw"),
        ({"changes": {"channel.mean_snr_db": -20}}, "cannot carry this traffic"),
    ],
)
def test_a_long_deadline_that_cannot_be_raced_has_a_way_forward(arguments, message):
    with pytest.raises(txsched.InputError, match=message):
        txsched.compare("802.15.4", deadline="10min", **arguments)


def test_only_the_guesses_that_are_still_in_use_are_named():
    result = txsched.compare("802.15.4", changes=SENSOR | {"radio.wake_ms": 2}, deadline="1h")
    assert "rest on 8 assumed settings" in result.conclusion
    assert "radio.wake_mw=1.4" in str(result)
    assert "radio.wake_ms=" not in str(result)


def test_a_cqi_is_a_rate_that_was_achieved(tmp_path):
    cqis = pd.DataFrame({"time_ms": 2 * np.arange(300), "cqi": [5, 6, 7] * 100})
    cqis.to_csv(file := tmp_path / "cqi.csv", index=False)
    inputs = read_inputs("5g", file)
    radio = make_radio(inputs.scenario)
    assert [most_packets(radio, gain) for gain in inputs.channel.slot_gains[:3]] == [1, 2, 2]


def solve(*changes):
    words = ["solve", "802.15.4", "--price", "1", "--average"]
    return CliRunner().invoke(main, words + [f"--set={change}" for change in changes])


def test_a_key_of_a_preset_is_set_on_the_command_line():
    changed = txsched.Scenario.load("802.15.4").changed({"radio": {"idle_mw": 3.3, "tail_ms": 8}})
    energy = txsched.solve(changed, price=1, average=True)["energy"][0]
    assert f"{energy:.6g} mW" in solve("radio.idle_mw=1 mA", "radio.tail_ms = 8ms").stdout


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("tail_ms=8", "belongs under radio"),
        ("radio.tail=8", "Did you mean tail_ms"),
        ("radio.tail_ms", "KEY=VALUE"),
        ("radio.tail_ms=[", "not a value"),
        ("radio.tail_ms=3 mW", "radio.tail_ms"),
    ],
)
def test_a_bad_change_is_named(change, message):
    said = solve(change)
    assert (said.exit_code, message in said.stderr) == (2, True), said.output
