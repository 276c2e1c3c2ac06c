"""Packet arrivals: Poisson or a user's own law, which may follow a Markov chain; or periodic."""

import math

import numpy as np

from txsched.chains import stochastic
from txsched.model.channel import sample_chain
from txsched.model.streams import stream
from txsched.settings.scenario import Scenario

# The Poisson tail is cut where what remains is below the rounding error of its sum.
NEGLIGIBLE = 1e-16


def poisson(mean: float) -> np.ndarray:
    """SciPy's would take longer to import than a short job takes to run."""
    if not mean:
        return np.ones(1)
    counts = range(int(mean + 10 * math.sqrt(mean)) + 30)
    law = np.array([math.exp(a * math.log(mean) - mean - math.lgamma(a + 1)) for a in counts])
    law = law[law[::-1].cumsum()[::-1] >= NEGLIGIBLE]
    return law / law.sum()


def arrival_laws(scenario: Scenario) -> np.ndarray:
    """p(a) for a = 0, 1, 2, …, over all classes together: a row for each traffic state."""
    if sensor := scenario.traffic.readings(scenario.link):
        return _as_if_random(*sensor)[None]
    laws = [
        poisson(source.load(scenario.link))
        if source.distribution is None
        else np.array(source.distribution) / sum(source.distribution)
        for source in scenario.traffic.sources
    ]
    longest = max(map(len, laws))
    return np.array([np.pad(law, (0, longest - len(law))) for law in laws])


def _as_if_random(packets: int, period: float) -> np.ndarray:
    """A sensor's share of slots with each number of packets, for planners that know no clock."""
    readings, one_more = divmod(1 / period, 1)
    counts = packets * (int(readings) + np.arange(1 + (one_more > 0)))
    return np.bincount(counts, [1 - one_more, one_more][: len(counts)])


def arrival_distribution(scenario: Scenario) -> np.ndarray:
    """p(a) in the long run."""
    return scenario.traffic.shares @ arrival_laws(scenario)


def class_shares(scenario: Scenario) -> np.ndarray:
    shares = np.array([priority.share for priority in scenario.traffic.classes] or [1.0])
    return shares / shares.sum()


def sample_states(scenario: Scenario, slots: int, seed: int) -> np.ndarray:
    """The traffic's state in each slot, which is 0 if it has none."""
    if not scenario.traffic.states:
        return np.zeros(slots, dtype=np.int64)
    return sample_chain(stochastic(scenario.traffic.transition), slots, stream(seed, "traffic"))


def sample_packets(scenario: Scenario, states: np.ndarray, seed: int) -> np.ndarray:
    """Packets offered in slots with these traffic states, over all classes together."""
    if sensor := scenario.traffic.readings(scenario.link):
        so_far = np.ceil(np.arange(len(states) + 1) / sensor[1] * (1 - 1e-12))
        return sensor[0] * np.diff(so_far).astype(np.int64)
    draws = stream(seed, "arrivals").random(len(states))
    bounds = arrival_laws(scenario).cumsum(axis=1)[:, :-1]
    packets = np.searchsorted(bounds[0], draws, side="right")
    for state in range(1, len(bounds)):
        packets[states == state] = np.searchsorted(bounds[state], draws[states == state], "right")
    return packets


def split_into_classes(scenario: Scenario, packets: np.ndarray, seed: int) -> np.ndarray:
    """Give each packet a class at random, which splits Poisson traffic into independent streams."""
    if len(scenario.traffic.classes) < 2:
        return packets[:, None]
    return stream(seed, "classes").multinomial(packets, class_shares(scenario))
