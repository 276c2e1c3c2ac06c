"""A slot is charged, and decided on, at its own gain. Levels are only what a method plans with."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from txsched import Scenario
from txsched.methods.build import build
from txsched.methods.catalogue import ROWS
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run
from txsched.simulation.scoring import play

SCENARIO = Scenario(link={"buffer": 60})
LINK, MODEL = make_link(SCENARIO), sample_path(SCENARIO, 400, 0)
FADED = np.arange(400) % 10 == 9
PATH = MODEL._replace(gains=MODEL.true_gains(LINK) * np.where(FADED, 1e-6, 1.5))


def hindsight(path, price):
    return play("hindsight", SCENARIO, Aim("price", price), Options(), path).figures


@pytest.mark.parametrize("method", [row.name for row in ROWS if row.role in ("paper", "ours")])
def test_every_method_pays_the_true_gain_avoids_a_fade_and_stays_above_the_bound(method):
    scenario = SCENARIO.changed({"traffic": {"classes": [{"weight": 1}]}})
    scenario = scenario if method == "priority" else SCENARIO
    history = run(build(method, scenario, Aim("price", 0.01), Options()), LINK, PATH)
    assert_allclose(history.energy, (2.0 ** history.sent[:, 0] - 1) / PATH.gains)
    assert history.sent.sum() > 1000 and not history.sent[FADED].any()
    bound = hindsight(PATH, 0.01)
    assert bound["cost"] < history.left.mean() + 0.01 * history.energy.mean()


def test_the_bound_does_not_depend_on_the_levels():
    one_level = PATH._replace(states=0 * PATH.states)
    assert hindsight(one_level, 0.05) == pytest.approx(hindsight(PATH, 0.05))
    doubled = MODEL._replace(gains=2 * MODEL.true_gains(LINK))
    on_levels = hindsight(MODEL, 0.05)
    assert hindsight(doubled, 0.1)["energy"] == pytest.approx(on_levels["energy"] / 2)
