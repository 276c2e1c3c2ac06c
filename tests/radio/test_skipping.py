"""A run that skips its sleep gives what the slot loop gives."""

import numpy as np
import pytest

from txsched import Scenario
from txsched.comparison import sparse
from txsched.model.paths import sample_path
from txsched.problem import make_problem
from txsched.radio.power import draw_luck
from txsched.radio.skipping import SparsePath
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play
from txsched.study.beyond.modem import compared


@pytest.mark.parametrize("name", sparse.RULES)
@pytest.mark.parametrize("seed", range(25))
def test_it_matches_the_slot_loop(name, seed):
    rng = np.random.default_rng(seed)
    radio = {"active_mw": 200, "idle_mw": 50, "sleep_mw": 1, "wake_mw": 70, "max_mw": 60}
    radio |= {"wake_ms": rng.choice([10, 40]), "tail_ms": rng.choice([0, 10, 50])}
    scenario = Scenario(
        link={"buffer": rng.integers(3, 12)},
        traffic={"rate_mbps": rng.choice([0.01, 0.05, 0.4])},
        radio=radio | {"error_rate": rng.choice([0, 0.3])},
    )
    problem, path = make_problem(scenario), sample_path(scenario, 1500, seed)
    options = Options(k=int(rng.integers(1, 14)), cycle=int(rng.integers(1, 60)))
    deadline = int(rng.integers(0, 60)) if seed % 3 else None
    due = deadline and deadline // 2 if name == "sleep_until" else None
    came = np.repeat(np.arange(1500), path.arrivals[:, 0])
    skipped = SparsePath(1500, came, path.true_gains(problem.link), draw_luck(seed, 1500))

    ours = sparse.figures(name, problem, options, skipped, due, deadline)
    stepped = play(name, scenario, Aim("price", 1), options, path, due, deadline).figures
    for measure in set(stepped) - {"price", "cost", "infeasible"}:
        assert ours[measure] == pytest.approx(stepped[measure]), measure


def test_the_modems_predicted_power_is_that_of_a_renewal_cycle():
    """It wakes, stays awake until a gap outlasts the timer, and sleeps until the next packet."""
    table = compared(Scenario.load("5g"))
    per_ms = 2 * table["packets_per_s"] / 1000
    awake, asleep, waking = np.expm1(100 * per_ms) / per_ms, 1 / per_ms, 18
    resting = (764.4 * awake + 168 * asleep + 264 * waking) / (awake + asleep + waking)
    sending = (1176 - 764.4) * -np.expm1(-0.5 * per_ms)
    assert table["predicted_mw"].tolist() == pytest.approx(resting + sending, rel=0.01)
