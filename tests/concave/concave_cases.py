"""Random functions of the backlog, and Eq. 16 by brute force."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from txsched.model.link import Objective

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
ENERGY = (2.0 ** np.arange(13) - 1) / 0.14


def from_falls(falls):
    return -np.append(0, np.cumsum(falls))


falls = st.lists(st.floats(0, 20), min_size=1, max_size=70)
falling = falls.map(from_falls)
falling_concave = falls.map(sorted).map(from_falls)
# Raising every slope gives the functions that rise, or rise and then fall.
concave = st.builds(lambda f, tilt: f + tilt * np.arange(len(f)), falling_concave, st.floats(0, 25))
prices = st.just(0.0) | st.floats(1e-4, 5)


def holding_goal(price, is_concave=True):
    return Objective(price, 0.95, 1.0, 0.0, 20.0, is_concave)


def brackets(goal, c, V):
    """The bracket of Eq. 16, [x, y]."""
    x, y = np.ogrid[: len(V), : len(c)]
    utility = goal.reward * y - goal.holding * (x - y)
    bracket = utility - goal.price * c + goal.discount * V[np.maximum(x - y, 0)]
    return np.where(y <= x, bracket, -np.inf)
