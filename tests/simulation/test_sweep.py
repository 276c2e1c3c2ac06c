import numpy as np
import pandas as pd
import pytest

from txsched.simulation.grid import find_grid
from txsched.study.experiments.designs import curve, replication
from txsched.study.experiments.plan import seed_blocks
from txsched.study.runs import run_curves
from txsched.study.settings import Study


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
@pytest.mark.parametrize("power", [1, -2])
def test_the_grid_covers_the_range_at_any_scale(scale, power):
    knobs = np.array(find_grid(lambda k: (k / scale) ** power, 1, (0.1, 20), 12, power > 0))
    delays = np.sort((knobs / scale) ** power)
    assert delays[0] <= 0.1 and delays[-1] >= 20
    assert (delays[1:] / delays[:-1]).max() < 2.7


def test_the_grid_finds_a_steep_rise():
    def delay(price):
        return 0.1 * price / (1 - price) if price < 1 else 500

    assert any(15 <= delay(price) <= 40 for price in find_grid(delay, 0.3, (0.1, 20), 18))


def test_the_grid_gives_up_on_a_flat_curve():
    assert len(find_grid(lambda _: 1.0, 1, (0.1, 20), 18)) == 2


def test_a_run_depends_on_neither_the_order_nor_the_company_of_its_job():
    study = Study(slots=300, points=4)
    curves = [curve(study, "lyapunov"), curve(study, "learner", knob="budget")]
    together = run_curves(curves, [0, 1, 2])
    apart = pd.concat(run_curves([one], [seed]) for one in curves[::-1] for seed in (2, 0, 1))
    ordered = (
        t.sort_values(["method", "value", "seed"], ignore_index=True) for t in (together, apart)
    )
    pd.testing.assert_frame_equal(*ordered, check_exact=True)


def test_more_seeds_keep_the_blocks_already_computed():
    few, many = (seed_blocks(0, seeds, Study().block) for seeds in (Study().seeds, 1000))
    assert many[: len(few)] == few
    assert [seed for a, b in many for seed in range(a, b + 1)] == list(range(1000))


def test_a_variant_runs_only_the_curves_that_it_changes():
    study = Study()
    changed = replication(study.changed({"channel": {"taps": 3}}), unlike=study)
    assert {one.design for one in changed} == {"fig9"}
