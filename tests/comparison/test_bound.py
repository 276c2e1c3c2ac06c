"""A row that is called a bound is one, at the aim."""

import numpy as np
import pytest

import txsched

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_race(seed):
    """A small radio on a trace, with a buffer that may overflow."""
    rng = np.random.default_rng(seed)
    radio = {
        "reference_mw": 10 ** rng.uniform(0, 2),
        "active_mw": rng.uniform(0, 300),
        "idle_mw": rng.uniform(20, 120),
        "sleep_mw": rng.choice([None, 1, 10]),
        "wake_ms": rng.choice([10, 20]),
        "wake_mw": rng.uniform(0, 200),
        "tail_ms": rng.choice([0, 10, 30]),
        "error_rate": rng.choice([0, 0.1]),
        "max_bits_per_symbol": rng.integers(3, 7),
    }
    aim = [
        {"deadline": rng.integers(2, 12), "late": rng.choice([0.02, 0.1, 0.3])},
        {"delay": rng.uniform(1, 6)},
        {"deadline": rng.integers(2, 12), "late": rng.choice([0, 0.05])},
        {"budget": radio["idle_mw"] + 0.3 * radio["active_mw"] + 0.1 * radio["reference_mw"]},
    ][seed % 4]
    scenario = {
        "link": {"buffer": rng.integers(6, 20)},
        "traffic": {"rate_mbps": rng.uniform(0.1, 0.4)},
        "radio": radio,
    }
    return {"scenario": scenario, "channel": rng.exponential(10, 250) + 1, "levels": 3} | aim


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n >= 8)) for n in range(32)]
)
def test_no_method_is_below_the_bound(seed):
    race = random_race(seed)
    methods = ["adaptive", "sleep_until", "wake_cycle"]
    table = txsched.compare(**race, methods=methods, seeds=1 + seed % 3 // 2).table
    free = table["delay_ms" if "budget" in race else "energy"][table["aim"] == "met"]
    assert len(free) > 1
    assert free["hindsight"] <= free.min() * (1 + 1e-9)


def test_the_bound_uses_all_of_the_late_share():
    # Only sends cost. A lone packet that may be late goes with the next, so 60% of them remain.
    radio = {"reference_mw": 1e-9, "active_mw": 100}
    packets = np.arange(1000) % 10 == 0
    race = {"traffic": packets, "deadline": 2, "methods": "sleep_until"}
    table = txsched.compare({"radio": radio, "link": {"buffer": 50}}, **race, late=0.4).table
    assert table["energy"]["at_once"] == pytest.approx(10)
    assert table["energy"]["hindsight"] == pytest.approx(6, rel=3e-3)


def test_the_bound_reaches_a_delay_at_which_its_own_price_would_drop_data():
    radio = {"reference_mw": 10, "active_mw": 250, "idle_mw": 100, "sleep_mw": 5, "wake_mw": 37}
    scenario = {"link": {"buffer": 12}, "traffic": {"rate_mbps": 0.35}, "radio": radio}
    channel = np.random.default_rng(0).exponential(10, 2000) + 1
    table = txsched.compare(scenario, channel=channel, delay=4, methods="sleep_until").table
    bound, best = table.loc["hindsight"], table["energy"].drop("hindsight").min()
    assert bound["delay_ms"] == pytest.approx(40, rel=0.02)
    assert 0.7 * best < bound["energy"] < best
