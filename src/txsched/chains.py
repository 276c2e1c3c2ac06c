"""Finite Markov chains, as the channel and the traffic both use them."""

from typing import Any

import numpy as np


def stochastic(rows: Any) -> np.ndarray:
    """A user's matrix, without the rounding that keeps its rows from summing to 1."""
    matrix = np.array(rows, dtype=float)
    return matrix / matrix.sum(axis=1, keepdims=True)


def occupancy(transition: np.ndarray) -> np.ndarray:
    """The stationary distribution of a chain with one closed class."""
    balance = transition.T - np.eye(len(transition))
    balance[0] = 1
    return np.linalg.solve(balance, np.eye(len(transition))[0]).clip(min=0)
