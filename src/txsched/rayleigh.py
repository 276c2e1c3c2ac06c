"""Rayleigh fading as a finite-state Markov chain (Zhang and Kassam, the paper's [20]).

The power gain is exponential. `edges` cut its range into regions, one for each channel state.
"""

from collections.abc import Sequence

import numpy as np


def region_probabilities(edges: Sequence[float], mean_gain: float) -> np.ndarray:
    """π_k: how often the gain lies in each region."""
    return -np.diff(np.exp(-np.array([0.0, *edges, np.inf]) / mean_gain))


def move_rates(edges: Sequence[float], mean_gain: float) -> np.ndarray:
    """Moves to each neighbouring state, per second and per hertz of Doppler."""
    level = np.asarray(edges) / mean_gain
    crossings = np.sqrt(2 * np.pi * level) * np.exp(-level)
    both_ways = np.diag(crossings, 1) + np.diag(crossings, -1)
    return both_ways / region_probabilities(edges, mean_gain)[:, None]
