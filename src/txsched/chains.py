"""Finite Markov chains, as the channel and the traffic both use them."""

from typing import Any

import numpy as np

Matrix = tuple[tuple[float, ...], ...]
SUM_TOLERANCE = 1e-6


def stochastic(rows: Any) -> np.ndarray:
    """A user's matrix, without the rounding that keeps its rows from summing to 1."""
    matrix = np.array(rows, dtype=float)
    return matrix / matrix.sum(axis=1, keepdims=True)


def occupancy(transition: np.ndarray) -> np.ndarray:
    """The stationary distribution of a chain with one closed class."""
    balance = transition.T - np.eye(len(transition))
    balance[0] = 1
    return np.linalg.solve(balance, np.eye(len(transition))[0]).clip(min=0)


def check_chain(matrix: Matrix, states: int, noun: str) -> None:
    """Refuses a user's matrix unless it is a chain in which every state leads to every other."""
    if len(matrix) != states:
        raise ValueError(f"transition has {len(matrix)} rows; {states} {noun} need {states}")
    for number, row in enumerate(matrix, start=1):
        if len(row) != states:
            raise ValueError(f"transition row {number} has {len(row)} entries, not {states}")
        if min(row) < 0:
            raise ValueError(f"transition row {number} has a negative entry, {min(row):g}")
        require_sum_of_one(row, f"transition row {number}")
    reach = [{j for j, p in enumerate(row) if p > 0} | {i} for i, row in enumerate(matrix)]
    for _ in range(states.bit_length()):
        reach = [set().union(*(reach[j] for j in near)) for near in reach]
    for number, near in enumerate(reach, start=1):
        if len(near) < states:
            missing = min(set(range(states)) - near) + 1
            raise ValueError(
                f"transition row {number} never leads to state {missing}; "
                "every state must be reachable from every other"
            )


def require_sum_of_one(probabilities: tuple[float, ...], name: str) -> None:
    if abs(sum(probabilities) - 1) > SUM_TOLERANCE:
        raise ValueError(f"{name} sums to {sum(probabilities):.8g}; it must sum to 1")
