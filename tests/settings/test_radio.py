"""A radio, and the units and shortcuts with which people describe a link."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from txsched import InputError, Scenario
from txsched.chains import occupancy
from txsched.model.channel import transition_matrix
from txsched.settings.presets import FOLDER, NAMES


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


@pytest.mark.parametrize("name", NAMES)
def test_every_number_of_a_preset_has_its_source_or_is_marked_as_assumed(name):
    assert Scenario.load(name).radio is not None
    covered = False
    for line in (FOLDER / f"{name}.yaml").read_text(encoding="utf-8").splitlines():
        setting, _, comment = line.partition("#")
        marked = "assumed" in comment or "[1]" in comment or "[2]" in comment
        assert marked or covered or not any(map(str.isdigit, setting)), line
        # A comment on a line of its own, or on a key above a list, speaks for what follows.
        covered = not setting.split(":")[-1].strip() or (covered and not comment)
