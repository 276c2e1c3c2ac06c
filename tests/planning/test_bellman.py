"""The operator T of Eq. 17."""

import numpy as np
from concave.concave_cases import brackets, falling_concave, prices, seeded
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from planning.small_models import model

from txsched.model.paths import Dynamics
from txsched.planning.bellman import apply_operator


def random_law(rng, *shape):
    """Probabilities along the last axis, with zeros among them."""
    weights = rng.random(shape) * (rng.random(shape) < 0.6)
    weights[..., -1] += weights.sum(axis=-1) == 0
    return weights / weights.sum(axis=-1, keepdims=True)


@seeded
@given(falling_concave, prices, st.integers(1, 8), st.integers(1, 14), st.integers(0, 99))
def test_a_sweep_is_eq_15_after_eq_16_and_keeps_concavity(row, price, states, most, seed):
    link, _ = model({"link": {"buffer": len(row) - 1}})
    link, rng = link._replace(energy=link.energy[:states]), np.random.default_rng(seed)
    dynamics = Dynamics(random_law(rng, states, states), random_law(rng, most))
    goal, V = link.objective(price, 0), rng.random((states, 1)) * row

    J = np.array([brackets(goal, link.energy[h], V[h]).max(axis=1) for h in range(states)])
    offered = np.arange(len(row))[:, None] + np.arange(most)
    kept = np.minimum(offered, link.buffer)
    after = J[:, kept] - link.overflow_penalty * (offered - kept)
    TV = apply_operator(link, dynamics, goal, V)
    assert_allclose(TV, dynamics.transition @ (after @ dynamics.arrivals), atol=1e-9)
    assert (np.diff(TV, 2) < 1e-9).all()
