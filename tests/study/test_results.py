"""The committed results against what the figures and the settings promise."""

import numpy as np
import pandas as pd
import pytest
from workflow_runs import REPOSITORY

from txsched.model.delivery import MAX_LOSS
from txsched.settings.readings import Readings
from txsched.study.figures.fig10 import TUNED_STEPS
from txsched.study.settings import Study
from txsched.study.verdicts.readings import FACTORS, changes


def result(name):
    return pd.read_csv(REPOSITORY / f"results/{name}.csv")


@pytest.mark.parametrize("figure", ["fig7", "fig8", "fig9"])
def test_every_curve_is_monotone_and_covers_the_delays(figure):
    points = result(figure)
    assert (points.filter(like="_low") >= 0).all(axis=None)
    for method, curve in points[points["loss"] <= MAX_LOSS].groupby("method"):
        by_delay = curve.sort_values("delay")
        assert by_delay["energy"].is_monotonic_decreasing, method
        assert len(set(np.sign(np.diff(by_delay["value"])))) == 1, method
        assert by_delay["delay"].iloc[0] <= 0.1 and by_delay["delay"].iloc[-1] >= 15, method


def test_no_claim_is_left_inconclusive():
    assert "inconclusive" not in set(result("claims")["verdict"])


def test_the_defaults_are_the_winners_of_the_tuning():
    best = result("tune").query("best").set_index("option")
    for option in ("subgradient_scale", "queue_scale"):
        assert best["scale"][option] == getattr(Readings(), option)
        assert best["floor"][option] == Readings().price_floor
    assert {name: best["step"][f"step of {name}"] for name in TUNED_STEPS} == TUNED_STEPS


def test_the_closest_reading_is_the_winner_of_the_search():
    winner = Study().changed(changes(*result("readings").iloc[0][FACTORS]))
    assert winner.model_dump() == Study().closest_reading.model_dump()
