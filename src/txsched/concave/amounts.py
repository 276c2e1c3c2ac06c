"""Eq. 16 for real amounts, by golden-section search. The bracket must have one peak."""

import math
from typing import Any

from txsched.concave.sandwich import Function
from txsched.jit import kernel
from txsched.model.divisible import Costs

GOLDEN = (math.sqrt(5) - 1) / 2
# These leave 1/40,000 of the backlog in doubt, which is finer than the link's tables.
NARROWINGS = 22


@kernel
def best_amount(goal: Any, c: Costs, V: Function, x: float) -> tuple[float, float]:
    """The best y, and J(x). Sending nothing and sending everything are tried exactly."""
    most = float(min(x, c.most))
    low, high, y = 0.0, most, GOLDEN * most
    best = _bracket(goal, c, V, x, y)
    for _ in range(NARROWINGS):
        other = (
            y - (1 - GOLDEN) * (y - low) if y - low > high - y else y + (1 - GOLDEN) * (high - y)
        )
        value = _bracket(goal, c, V, x, other)
        if value > best:
            y, other, best = other, y, value
        low, high = (other, high) if other < y else (low, other)
    for end in (most, 0.0):
        value = _bracket(goal, c, V, x, end)
        if value >= best:
            y, best = end, value
    return y, best


@kernel
def _bracket(goal: Any, c: Costs, V: Any, x: float, y: float) -> float:
    return goal.worth(y, x - y, c.at(y), V.at(x - y))
