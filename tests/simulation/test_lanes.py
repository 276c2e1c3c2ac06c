"""Each rule in lanes against its readable scheduler, decision for decision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import loop
from txsched.simulation.lanes import side_by_side
from txsched.simulation.lanes.loop import make_prices, run_lanes

SLOTS = 400
LINKS = {
    "the paper's": {},
    "one that overflows": {"buffer": 12},
    "many packets a slot": {"packet_bits": 1000, "symbol_rate": 1_000_000, "buffer": 150},
}
AIMS = {"price": [0.0031, 0.047, 0.21, 1.3, 9.7], "budget": [41.0, 173.0, 530.0]}
METHODS = [
    ("optimal", "price", {}),
    *(
        (method, knob, options)
        for knob in AIMS
        for method, options in [
            ("myopic", {}),
            ("lyapunov", {}),
            ("learner", {"period": 1}),
            ("learner", {"period": 3, "delta": 0.2, "step": "rescaled"}),
            ("learner", {"period": 2, "delta": 1, "past_buffer": "continued", "gap": "vertical"}),
            ("one_state", {}),
            ("one_state", {"step": "per_slot"}),
            ("learner_mended", {}),
            ("learner_mended", {"period": 7}),
        ]
    ),
]


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("method", "knob", "options"), METHODS)
def test_every_lane_sends_what_its_scheduler_does_in_every_slot(method, knob, options, link):
    scenario = Scenario(link=LINKS[link])
    link, path = make_link(scenario), sample_path(scenario, SLOTS, seed=5)
    ones = [build(method, scenario, Aim(knob, value), Options(**options)) for value in AIMS[knob]]
    fresh, prices = side_by_side(link, ones), make_prices(ones)
    run_lanes(fresh(), prices, link, path, [SLOTS])  # which must leave nothing behind
    totals = run_lanes(rule := fresh(), prices, link, path, range(1, SLOTS + 1))
    for lane, one in enumerate(ones):
        sent, left, lost, energy = loop.run(one, link, path)
        assert_array_equal(totals[:, :3, lane], np.hstack([sent, left, lost]).cumsum(axis=0))
        assert_allclose(totals[:, 4, lane], energy.cumsum(), rtol=1e-12)
        assert rule.efforts()[lane] == one.effort()


@pytest.mark.parametrize(
    ("method", "scenario"),
    [
        ("learner", {"link": {"overflow_penalty": 0}}),  # V is not concave
        ("lyapunov", {"traffic": {"classes": [{"weight": 1}, {"weight": 0.5}]}}),
        ("adaptive", {}),
    ],
)
def test_what_lanes_do_not_suit_is_left_to_the_slot_loop(method, scenario):
    scenario = Scenario(**scenario)
    one = build(method, scenario, Aim("price", 0.1), Options())
    assert side_by_side(make_link(scenario), [one]) is None
