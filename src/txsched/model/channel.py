"""The three channels of Section VI.A.2, and a user's own chain."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from txsched import rayleigh
from txsched.chains import occupancy, stochastic
from txsched.jit import kernel
from txsched.model.streams import stream
from txsched.settings.channel import ChannelSettings
from txsched.settings.scenario import Scenario

FITTING_SLOTS = 1_000_000


def transition_matrix(scenario: Scenario) -> np.ndarray:
    """p(h′ | h). The moving average is not Markov, so it gets the chain fitted to a long sample."""
    channel = scenario.channel
    if channel.kind == "moving_average":
        return _fitted_moving_average(channel)
    if channel.transition is not None:
        matrix = stochastic(channel.transition)
        return matrix if channel.kind == "markov" else _independent(occupancy(matrix))
    if channel.kind == "iid":
        return _independent(rayleigh.region_probabilities(channel.edges, channel.mean_gain))
    rates = rayleigh.move_rates(channel.edges, channel.mean_gain)
    steps = scenario.channel_steps
    moves = rates * channel.doppler_hz * scenario.link.slot_ms / 1000 / steps
    one_step = moves + np.diag(1 - moves.sum(axis=1))
    return one_step if steps == 1 else stochastic(np.linalg.matrix_power(one_step, steps))


def quantise(gain: np.ndarray | float, edges: Sequence[float]) -> np.ndarray:
    """The state of each gain; a region includes its upper edge, as in Table 2."""
    return np.searchsorted(edges, np.asarray(gain))


def sample_states(scenario: Scenario, slots: int, rng: np.random.Generator) -> np.ndarray:
    """A stationary path. A longer one from the same stream begins with the shorter."""
    if scenario.channel.kind == "moving_average":
        return _moving_average(scenario.channel, slots, rng)
    return sample_chain(transition_matrix(scenario), slots, rng)


def sample_chain(transition: np.ndarray, slots: int, rng: np.random.Generator) -> np.ndarray:
    states = np.empty(slots, dtype=np.int64)
    _walk(occupancy(transition).cumsum(), transition.cumsum(axis=1), rng.random(slots), states)
    return states


def fit_chain(states: np.ndarray, count: int) -> np.ndarray:
    """Move frequencies of a path, closed into a loop so that no state is a dead end."""
    pairs = np.bincount(states * count + np.roll(states, -1), minlength=count**2)
    moves = pairs.reshape(count, count).astype(float)
    moves[moves.sum(axis=1) == 0] = moves.sum(axis=0)
    return moves / moves.sum(axis=1, keepdims=True)


def _independent(probabilities: np.ndarray) -> np.ndarray:
    return np.tile(probabilities, (len(probabilities), 1))


def _moving_average(channel: ChannelSettings, slots: int, rng: np.random.Generator) -> np.ndarray:
    taps = channel.taps
    running = rng.standard_normal((slots + taps, 2)).cumsum(axis=0)
    power = ((running[taps:] - running[:-taps]) ** 2).sum(axis=1) / (2 * taps)
    return quantise(power * channel.mean_gain, channel.edges)


@lru_cache(maxsize=8)
def _fitted_moving_average(channel: ChannelSettings) -> np.ndarray:
    sample = _moving_average(channel, FITTING_SLOTS, stream(0, "fitting the moving average"))
    return fit_chain(sample, len(channel.gains))


@kernel
def _walk(first: np.ndarray, rows: np.ndarray, draws: np.ndarray, states: np.ndarray) -> None:
    cumulative = first
    for t in range(len(states)):
        state = 0
        while state < len(first) - 1 and draws[t] >= cumulative[state]:
            state += 1
        states[t] = state
        cumulative = rows[state]
