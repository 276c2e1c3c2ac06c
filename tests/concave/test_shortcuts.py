"""The quick update against the readable one, breakpoint for breakpoint."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.concave.shortcuts import with_shortcuts
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.schedulers.priority import make_priority_learner
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import loop


@pytest.mark.parametrize("seed", range(40))
def test_shortcuts_change_no_decision_and_no_breakpoint(seed):
    """With one queue Algorithm 2 is Algorithm 1, so this covers both."""
    rng = np.random.default_rng(seed)
    classes = [{"weight": weight} for weight in (1, 0.83, 0.31)[: rng.choice([0, 2, 3])]]
    scenario = Scenario(
        link={"buffer": int(rng.integers(2, 600)), "packet_bits": int(rng.choice([1000, 5000]))},
        traffic={"classes": classes},
        channel={"kind": str(rng.choice(["iid", "markov"]))},
    )
    options = Options(
        period=int(rng.integers(1, 4)),
        delta=10 ** rng.uniform(-2, 1.5),
        gap=str(rng.choice(["vertical", "perpendicular"])),
        step=str(rng.choice(["per_state", "per_slot", "rescaled"])),
    )
    link, path = make_link(scenario), sample_path(scenario, 300, seed)
    aim = Aim("price", 10 ** rng.uniform(-3, 0))
    plain, quick = (make_priority_learner(link, aim, options) for _ in range(2))
    rows = link.queues * link.states
    quick = quick._replace(values=with_shortcuts(quick.values, rows, link.buffer))
    assert_array_equal(loop.run(quick, link, path).sent, loop.run(plain, link, path).sent)
    assert quick.effort() == plain.effort()
    assert_array_equal(quick.learnt()["backlog"], plain.learnt()["backlog"])
    assert_allclose(quick.learnt()["value"], plain.learnt()["value"], rtol=1e-9, atol=1e-9)
