"""Watkins's Q-learning on a table, with ε-greedy choices among the possible actions."""

import math
import random
from collections.abc import Callable

import gymnasium
import numpy as np

State = tuple[float, ...]

# Longer backlogs share this one's values.
LONGEST = 60
ENOUGH_VISITS = 50


def q_learning(
    envs: list[gymnasium.Env], slots: int, discount: float, seed: int, decay: float, explore: float
) -> Callable[[np.ndarray], int]:
    """The n-th step of a value is n^−`decay`. ε falls from `explore` to 0 over the slots."""
    env, rng = envs[0], random.Random(seed)
    values: dict[State, list[float]] = {}
    visits: dict[tuple[State, int], int] = {}

    def meet(observation: np.ndarray, info: dict) -> State:
        if (state := _state(observation)) not in values:
            values[state] = [0.0 if possible else -math.inf for possible in info["action_mask"]]
        return state

    state = meet(*env.reset(seed=seed))
    for slot in range(slots):
        row = values[state]
        if rng.random() < explore * (1 - slot / slots):
            action = rng.choice([action for action, value in enumerate(row) if value > -math.inf])
        else:
            action = _best(row)
        observation, reward, _, ended, info = env.step(action)
        count = visits[state, action] = visits.get((state, action), 0) + 1
        state = meet(observation, info)
        row[action] += (float(reward) + discount * max(values[state]) - row[action]) / count**decay
        if ended:
            state = meet(*env.reset())

    def policy(observation: np.ndarray) -> int:
        """The best action tried here, or at the nearest shorter backlog that was seen enough.

        After a visit or two, sending nothing looks best, and the queue would stay full for ever.
        """
        backlog, *rest = _state(observation)
        for shorter in range(int(backlog), -1, -1):
            row = values.get(near := (shorter, *rest), [])
            tried = {a: visits[near, a] for a in range(len(row)) if (near, a) in visits}
            if sum(tried.values()) >= ENOUGH_VISITS:
                return max(tried, key=row.__getitem__)
        return 0

    return policy


def _state(observation: np.ndarray) -> State:
    backlog, *rest = observation.tolist()
    return (min(backlog, LONGEST), *rest)


def _best(row: list[float]) -> int:
    return row.index(max(row))
