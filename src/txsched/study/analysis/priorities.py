"""Comparisons at equal energy, for priority classes."""

import numpy as np
import pandas as pd

from txsched.simulation.curves import MAX_LOSS, at_energy, means

# Added to delays before they are divided, so that two delays near 0 count as equal.
NEGLIGIBLE_DELAY = 0.01


def energies_of(*curves: pd.DataFrame) -> np.ndarray:
    """Energies, evenly spread on a log scale, over the range that all the curves reach."""
    spent = [np.maximum(means(curve, "energy"), 1e-9) for curve in curves]
    low, high = max(e.min(axis=1).max() for e in spent), min(e.max(axis=1).min() for e in spent)
    return np.geomspace(low, high, 40)


def full_service(curve: pd.DataFrame) -> float:
    """The least energy at which a point carries the traffic."""
    energy, loss = means(curve, "energy")[0], means(curve, "loss")[0]
    return float(energy[loss <= MAX_LOSS].min(initial=np.inf))


def utility_at(curve: pd.DataFrame, energies: np.ndarray) -> np.ndarray:
    return at_energy(curve, "utility", energies)


def bound_at(bound: pd.DataFrame, energies: np.ndarray) -> np.ndarray:
    return np.interp(energies, bound["energy"], bound["utility"], left=np.nan)


def log_delay_at(curve: pd.DataFrame, number: int, energies: np.ndarray) -> np.ndarray:
    shifted = curve.assign(shifted=curve[f"delay_class{number}"] + NEGLIGIBLE_DELAY)
    return np.log(at_energy(shifted, "shifted", energies))
