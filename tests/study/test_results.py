"""The committed results against what the figures and the settings promise."""

import numpy as np
import pandas as pd
import pytest
from workflow_runs import REPOSITORY

from txsched.model.delivery import MAX_LOSS
from txsched.schedulers.mended import Mending
from txsched.settings.readings import Readings
from txsched.simulation.curves import interpolate
from txsched.study.figures.fig10 import TUNED_STEPS
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10
from txsched.study.verdicts.readings import FACTORS, settings_of
from txsched.study.verdicts.rules import TIE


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


@pytest.mark.parametrize("figure", ["fig7", "fig8", "fig9"])
def test_the_points_are_so_close_that_it_hardly_matters_how_they_are_joined(figure):
    """Whole packets make a policy at a fixed price jump, so only curves on a budget are smooth."""
    points = result(figure).query("method in ('learner', 'lyapunov_queue') and loss <= @MAX_LOSS")
    for method, curve in points.sort_values("delay").groupby("method"):
        delay, energy = curve["delay"].to_numpy(), curve["energy"].to_numpy()
        mixed = interpolate(delay, energy, UP_TO_10)
        power_law = np.exp(np.interp(np.log(UP_TO_10), np.log(delay), np.log(energy)))
        assert 100 * np.mean(mixed / power_law - 1) < TIE / 4, method


def test_the_defaults_are_the_winners_of_the_tuning():
    best = result("tune").query("best").set_index("option")
    for option in ("subgradient_scale", "queue_scale"):
        assert best["scale"][option] == getattr(Readings(), option)
        assert best["floor"][option] == Readings().price_floor
    assert {name: best["step"][f"step of {name}"] for name in TUNED_STEPS} == TUNED_STEPS
    assert best["scale"]["patience"] == Mending().patience


def test_the_closest_reading_is_the_winner_of_the_search():
    winner = Study().changed(settings_of(*result("readings").iloc[0][FACTORS]))
    assert winner.model_dump() == Study().closest_reading.model_dump()
