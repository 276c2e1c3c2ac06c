"""The world outside the sender: as a law for planners, and as a sample path for simulations."""

from typing import NamedTuple

import numpy as np

from txsched.chains import stochastic
from txsched.model import channel, traffic
from txsched.model.link import Link
from txsched.model.streams import stream
from txsched.settings.scenario import Scenario


class Dynamics(NamedTuple):
    transition: np.ndarray  # p(h′ | h)
    arrivals: np.ndarray  # p(a), or with traffic states a row of it for each h

    @property
    def laws(self) -> np.ndarray:
        """p(a | h), whether or not the traffic has states."""
        return np.broadcast_to(self.arrivals, (len(self.transition), self.arrivals.shape[-1]))


class SamplePath(NamedTuple):
    states: np.ndarray  # h_t; one longer than the run, since the last slot also ends in a move
    arrivals: np.ndarray  # a_t for each queue, at the end of slot t
    gains: np.ndarray = np.empty(0)  # each slot's true gain; empty if that is its state's
    seed: int = 0  # of a radio's packet errors

    def head(self, slots: int) -> "SamplePath":
        states, arrivals, gains = (
            self.states[: slots + 1],
            self.arrivals[:slots],
            self.gains[:slots],
        )
        return SamplePath(states, arrivals, gains, self.seed)

    def true_gains(self, link: Link) -> np.ndarray:
        """One for each slot."""
        return (self.gains if len(self.gains) else link.gains[self.states])[: len(self.arrivals)]

    def with_channel(self, link: Link, levels: np.ndarray, gains: np.ndarray) -> "SamplePath":
        """The same traffic on a measured channel, given by its level and gain in each slot."""
        slots = len(self.arrivals)
        # The move that ends the last slot bears on no decision, so it may be made up.
        states = self.states - self.states % link.levels + np.pad(levels[:slots], (0, 1), "edge")
        return self._replace(states=states, gains=np.array(gains[:slots], dtype=float))


def make_dynamics(scenario: Scenario) -> Dynamics:
    moves = channel.transition_matrix(scenario)
    if not scenario.traffic.states:
        return Dynamics(moves, traffic.arrival_distribution(scenario))
    laws = np.repeat(traffic.arrival_laws(scenario), len(moves), axis=0)
    return Dynamics(np.kron(stochastic(scenario.traffic.transition), moves), laws)


def sample_path(scenario: Scenario, slots: int, seed: int) -> SamplePath:
    """The path that every method sees for this seed."""
    levels = channel.sample_states(scenario, slots + 1, stream(seed, "channel"))
    phases = traffic.sample_states(scenario, slots + 1, seed)
    packets = traffic.sample_packets(scenario, phases[:-1], seed)
    states = phases * len(scenario.channel.gains) + levels
    return SamplePath(states, traffic.split_into_classes(scenario, packets, seed), seed=seed)
