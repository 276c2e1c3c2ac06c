"""A radio, and the units and shortcuts with which people describe a link."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from txsched import InputError, Scenario
from txsched.chains import occupancy
from txsched.model.channel import transition_matrix
from txsched.model.paths import make_dynamics, sample_path
from txsched.settings.files import PRESET_FOLDER, PRESETS


@pytest.mark.parametrize(
    "cap", [{"max_mw": "23 dBm"}, {"max_dbm": 23}, {"max_dbm": "23 dBm"}, {"max_mw": "0.19953W"}]
)
def test_a_power_may_be_in_dbm_or_watts(cap):
    radio = Scenario(radio={"max_mw": 5}).changed({"radio": cap}).radio
    assert radio.max_mw == pytest.approx(199.53, abs=0.01)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"radio": {"max_mw": "23 dB"}}, "radio.max_mw: '23 dB' is not allowed.*dBm"),
        ({"radio": {"idle": 3}}, "Did you mean idle_mw"),
        ({"radio": {"efficiency": 40}}, "radio.efficiency = 40"),
        ({"radio": {"snr_db": [5, 3]}}, "must ascend"),
        ({"radio": {"sleep_mw": 0, "wake_ms": 5000}}, "500 slots"),
        ({"radio": {"sleep_mw": 0, "tail_ms": "1 min"}}, "6,000 slots"),
        ({"radio": {"idle_mw": "3 mA"}}, "radio.idle_mw: '3 mA' needs a voltage"),
        ({"radio": {"battery_mwh": "225 mAh"}}, "needs a voltage"),
        ({"radio": {"volts": 3, "max_mw": "3 mA"}}, "'3 mA' is not allowed"),  # it is radiated
        ({"traffic": {"bytes": 40}}, "go together"),
        ({"radio": {"max_bits_per_symbol": 0.5}}, "carries no packet"),
        ({"radio": {}, "traffic": {"classes": [{"weight": 1}]}}, "needs a convex cost"),
        ({"channel": {"doppler_hz": 50}}, "channel.steps: 8.*channel.kind: iid"),
        ({"channel": {"gains": [0.1], "edges": [], "mean_snr_db": 3}}, "mean_gain gives"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        Scenario(**settings)


def test_the_mean_snr_moves_the_whole_channel_once():
    papers, moved = Scenario(), Scenario(channel={"mean_snr_db": 10})
    assert_allclose(moved.channel.gains, np.multiply(papers.channel.gains, 10 / 0.14))
    assert_allclose(transition_matrix(moved), transition_matrix(papers))
    assert moved.changed({}) == moved == Scenario.parse(moved.model_dump())
    assert moved.changed({"channel": {"mean_snr_db": "20 dB"}}).channel.mean_gain == pytest.approx(
        100
    )


def test_a_long_slot_or_a_fast_channel_moves_the_chain_several_times():
    papers = transition_matrix(Scenario())
    assert_allclose(transition_matrix(Scenario(link={"slot_ms": 20})), papers @ papers)
    fast = transition_matrix(Scenario(channel={"doppler_hz": 50, "steps": 10}))
    assert_allclose(fast, np.linalg.matrix_power(papers, 10))
    endless = Scenario(link={"slot_ms": 1e6, "packet_bits": 1e6})
    assert_allclose(transition_matrix(endless)[0], occupancy(papers))


@pytest.mark.parametrize("name", PRESETS)
def test_every_number_of_a_preset_has_its_source_or_is_marked_as_assumed(name):
    assert Scenario.load(name).radio is not None
    covered = False
    for line in (PRESET_FOLDER / f"{name}.yaml").read_text(encoding="utf-8").splitlines():
        setting, _, comment = line.partition("#")
        marked = "assumed" in comment or re.search(r"\[\d\]", comment)
        assert marked or covered or not any(map(str.isdigit, setting)), line
        # A comment on a line of its own, or on a key above a list, speaks for what follows.
        covered = not setting.split(":")[-1].strip() or (covered and not comment)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_lists_the_keys_that_its_comments_call_assumed(name):
    text = (PRESET_FOLDER / f"{name}.yaml").read_text(encoding="utf-8")
    listed = [key.split(".")[1] for key in Scenario.load(name).assumed]
    assert listed == re.findall(r"(\w+): .*# assumed", text)


def test_a_key_that_is_changed_is_no_longer_assumed():
    preset = Scenario.load("5g")
    mine = preset.changed({"radio": {"reference_dbm": 10}, "traffic": {"bytes": 9, "every_s": 1}})
    assert set(preset.assumed) - set(mine.assumed) == {"radio.reference_mw", "traffic.rate_mbps"}


def test_the_5g_presets_sleep_costs_what_its_source_says():
    radio = Scenario.load("5g").radio
    extra = 2 * (radio.idle_mw - radio.sleep_mw) + radio.wake_ms * (radio.wake_mw - radio.sleep_mw)
    assert (2 + radio.wake_ms, extra) == (20, pytest.approx(450 * 6.5, rel=0.005))


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("radio.wake_ms", "6 ms", 6),
        ("radio.tail_ms", "0.1s", 100),
        ("radio.sleep_mw", "3 uW", 0.003),
        ("radio.sleep_mw", "3 \N{MICRO SIGN}A", 0.009),
        ("radio.active_mw", "17.4 mA at 3.3 V", 57.42),
        ("radio.active_mw", "10mA@1.8V", 18),
        ("radio.battery_mwh", "225 mAh", 675),
        ("radio.battery_mwh", "2.5 Wh", 2500),
        ("link.slot_ms", "500 us", 0.5),
        ("link.packet_bits", "40 bytes", 320),
        ("traffic.rate_mbps", "32 kbit/s", 0.032),
    ],
)
def test_people_may_type_units(key, typed, value):
    section, name = key.split(".")
    scenario = Scenario(radio={"volts": "3 V"}).changed({section: {name: typed}})
    assert getattr(getattr(scenario, section), name) == pytest.approx(value)


@pytest.mark.parametrize(
    ("every", "packets"),
    [("30 ms", [2, 0, 0, 2, 0, 0]), ("15 ms", [2, 2, 0, 2, 2, 0]), ("4 ms", [6, 4, 6, 4, 6, 4])],
)
def test_a_sensors_readings_come_by_the_clock_in_whole_packets(every, packets):
    scenario = Scenario(traffic={"bytes": 700, "every_s": every})
    assert sample_path(scenario, 6, 0).arrivals[:, 0].tolist() == packets
    assert_allclose(make_dynamics(scenario).arrivals, np.bincount(packets) / 6)
    assert scenario.load_per_slot == pytest.approx(np.mean(packets))
