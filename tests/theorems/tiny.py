"""Models small enough to check by hand: one channel state of gain 1, so y packets cost 2^y − 1."""

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.two_queues import make_two_queues
from txsched.settings.scenario import Scenario

STILL_CHANNEL = {"gains": [1], "transition": [[1]]}


def one_queue(buffer, discount, arrivals, penalty):
    link = {"buffer": buffer, "discount": discount, "overflow_penalty": penalty}
    traffic = {"distribution": arrivals}
    return Scenario.parse({"link": link, "traffic": traffic, "channel": STILL_CHANNEL})


def link_and_dynamics(scenario):
    return make_link(scenario), make_dynamics(scenario)


def two_classes(buffer, discount, chances):
    """Weights 1 and 0.8. Class i gets one packet in a slot with probability chances[i]."""
    classes = {"traffic": {"classes": [{"weight": 1}, {"weight": 0.8}]}}
    link = make_link(one_queue(buffer, discount, [0, 1], 0).changed(classes))
    return make_two_queues(link, np.ones((1, 1)), [np.array([1 - p, p]) for p in chances])
