"""What energy can buy when delay is free: water-filling over the channel states.

Sending the k-th packet of a slot in state h costs c(h, k) − c(h, k − 1), and the chance comes in
a share π_h of the slots. Taking the cheapest chances first gives the least energy for any rate.
No scheduler does better in the long run.
"""

import numpy as np

from txsched.model.link import Link


def least_energy(link: Link, occupancy: np.ndarray, rate: float) -> float:
    """The least energy per slot that carries `rate` packets a slot; infinite if none does."""
    rates, energies = _frontier(link, occupancy)
    return float(np.interp(rate, rates, energies, right=np.inf))


def marginal_energy(link: Link, occupancy: np.ndarray, rate: float) -> float:
    """The water level: what one more packet costs at that rate. Its inverse is a natural price."""
    rates, _ = _frontier(link, occupancy)
    costs = np.sort(np.diff(link.energy, axis=1), axis=None)
    return float(costs[min(int(np.searchsorted(rates[1:], rate)), len(costs) - 1)])


def most_utility(
    link: Link, occupancy: np.ndarray, class_rates: np.ndarray, energy: np.ndarray
) -> np.ndarray:
    """The most weighted throughput for each energy: all that it carries, highest class first."""
    rates, energies = _frontier(link, occupancy)
    served = np.append(0, class_rates.cumsum())
    utility = np.append(0, (class_rates * link.rewards).cumsum())
    return np.interp(np.interp(energy, energies, rates), served, utility)


def _frontier(link: Link, occupancy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    costs = np.diff(link.energy, axis=1)
    order = np.argsort(costs, axis=None, kind="stable")
    chances = occupancy[order // costs.shape[1]]
    return np.append(0, chances.cumsum()), np.append(0, (chances * costs.ravel()[order]).cumsum())
