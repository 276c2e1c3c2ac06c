"""The optimal policy's stationary figures, without the wait for pandas."""

import math

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.exact import solve_average, solve_discounted
from txsched.planning.stationary import Performance, evaluate
from txsched.settings.arguments import positive
from txsched.settings.scenario import Scenario

# A larger buffer is first tried at this size, since most queues never come near its end.
FIRST_BUFFER = 1000


def optimum(scenario: Scenario, price: float, average: bool) -> dict[str, float]:
    """Doubles the buffer towards the scenario's, and stops early once that changes nothing."""
    price, size = positive("price", price, or_zero=True), FIRST_BUFFER
    last = Performance(math.nan, math.nan, math.nan)
    while 2 * size < scenario.link.buffer:
        figures = _solve(scenario.changed({"link": {"buffer": size}}), price, average)
        if figures.loss < 1e-12 and np.allclose(figures[:2], last[:2], rtol=1e-9, atol=0):
            return {"price": price} | figures._asdict()
        last, size = figures, 2 * size
    return {"price": price} | _solve(scenario, price, average)._asdict()


def _solve(scenario: Scenario, price: float, average: bool) -> Performance:
    link, dynamics = make_link(scenario), make_dynamics(scenario)
    policy = (solve_average if average else solve_discounted)(link, dynamics, price).policy
    return evaluate(link, dynamics, policy)
