"""Packet arrivals: Poisson, or a user's own distribution."""

import numpy as np
from scipy import special

from txsched.model.streams import stream
from txsched.settings.scenario import Scenario

# The Poisson tail is cut where what remains is below the rounding error of its sum.
NEGLIGIBLE = 1e-16


def poisson(mean: float) -> np.ndarray:
    counts = np.arange(int(mean + 10 * np.sqrt(mean)) + 30)
    counts = counts[: np.argmax(special.pdtrc(counts, mean) < NEGLIGIBLE) + 1]
    probabilities = np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
    return probabilities / probabilities.sum()


def arrival_distribution(scenario: Scenario) -> np.ndarray:
    """p(a) for a = 0, 1, 2, …, over all classes together."""
    given = scenario.traffic.distribution
    return poisson(scenario.load_per_slot) if given is None else np.array(given) / sum(given)


def class_shares(scenario: Scenario) -> np.ndarray:
    shares = np.array([priority.share for priority in scenario.traffic.classes] or [1.0])
    return shares / shares.sum()


def sample_packets(scenario: Scenario, slots: int, seed: int) -> np.ndarray:
    """Packets offered in each slot, over all classes together."""
    cumulative = arrival_distribution(scenario).cumsum()
    return np.searchsorted(cumulative[:-1], stream(seed, "arrivals").random(slots), side="right")


def split_into_classes(scenario: Scenario, packets: np.ndarray, seed: int) -> np.ndarray:
    """Give each packet a class at random, which splits Poisson traffic into independent streams."""
    if len(scenario.traffic.classes) < 2:
        return packets[:, None]
    return stream(seed, "classes").multinomial(packets, class_shares(scenario))
