"""The world outside the sender: as a law for planners, and as a sample path for simulations."""

from typing import NamedTuple

import numpy as np

from txsched.model import channel, traffic
from txsched.model.streams import stream
from txsched.settings.scenario import Scenario


class Dynamics(NamedTuple):
    transition: np.ndarray  # p(h′ | h)
    arrivals: np.ndarray  # p(a)


class SamplePath(NamedTuple):
    states: np.ndarray  # h_t; one longer than the run, since the last slot also ends in a move
    arrivals: np.ndarray  # a_t for each queue, at the end of slot t

    def head(self, slots: int) -> "SamplePath":
        return SamplePath(self.states[: slots + 1], self.arrivals[:slots])


def make_dynamics(scenario: Scenario) -> Dynamics:
    return Dynamics(channel.transition_matrix(scenario), traffic.arrival_distribution(scenario))


def sample_path(scenario: Scenario, slots: int, seed: int) -> SamplePath:
    """The path that every method sees for this seed."""
    packets = traffic.sample_packets(scenario, slots, seed)
    return SamplePath(
        channel.sample_states(scenario, slots + 1, stream(seed, "channel")),
        traffic.split_into_classes(scenario, packets, seed),
    )
