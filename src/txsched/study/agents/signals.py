"""What every agent is shown: the same rewards, and for networks, inputs of a sensible size."""

import math
from typing import SupportsFloat

import gymnasium
import numpy as np

import txsched
from txsched.tasks import FIRST_TRAINING_SEED, Task

# A cost of more than this many typical slots counts logarithmically.
LINEAR_UP_TO = 10


def typical_cost(task: Task) -> float:
    """Of sending at once, over a short training path."""
    seeds = [FIRST_TRAINING_SEED]
    runs = txsched.simulate("at_once", task.scenario, price=task.price, slots=1000, seeds=seeds)
    return float(runs["cost"][0])


class Rewards(gymnasium.RewardWrapper):
    """Centred near 0. One rash slot can cost thousands of typical ones, and would drown them."""

    def __init__(self, env: gymnasium.Env, typical: float) -> None:
        super().__init__(env)
        self._typical = typical

    def reward(self, reward: SupportsFloat) -> float:
        cost = -float(reward) / self._typical
        if cost > LINEAR_UP_TO:
            cost = LINEAR_UP_TO * (1 + math.log(cost / LINEAR_UP_TO))
        return 1 - cost


class Features(gymnasium.ObservationWrapper):
    """The backlog and the gain as centred logarithms, and any further state as one of many."""

    def __init__(self, env: gymnasium.Env) -> None:
        super().__init__(env)
        _, self._best_gain, *last = env.observation_space.high.tolist()  # type: ignore[attr-defined]
        self._counts = [int(state) + 1 for state in last]
        self.observation_space = gymnasium.spaces.Box(-10, 10, (2 + sum(self._counts),))

    def observation(self, observation: np.ndarray) -> np.ndarray:
        backlog, gain, *states = observation.tolist()
        features = [2 * math.log1p(backlog) - 3, math.log(gain / self._best_gain) + 1.8]
        for state, count in zip(states, self._counts, strict=True):
            features += [state == other for other in range(count)]
        return np.array(features, np.float32)
