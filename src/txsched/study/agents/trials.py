"""The effort that each agent gets, which is the same for all."""

import time
from collections.abc import Callable
from itertools import count, product
from typing import Any, NamedTuple

import gymnasium
import pandas as pd

import txsched
from txsched.benchmark.runs import Regime
from txsched.gym import LinkEnv
from txsched.settings.arguments import to_scenario
from txsched.study.agents.networks import dqn, ppo
from txsched.study.agents.signals import Rewards, typical_cost
from txsched.study.agents.tabular import q_learning
from txsched.tasks import FIRST_TRAINING_SEED, Task

TRAINING_SLOTS = 50_000
# Training beforehand runs this many short episodes side by side, which is quicker for a network.
ENVIRONMENTS, EPISODE = 10, 1000
TUNING_SEED = FIRST_TRAINING_SEED + 1000
# With the paper's 0.95, even a perfect agent would end 16% above the optimum of paper-v0.
LEAST_DISCOUNT = 0.98


class Agent(NamedTuple):
    learn: Callable[..., Any]
    grid: dict[str, tuple[float, ...]]

    @property
    def candidates(self) -> list[dict[str, float]]:
        return [dict(zip(self.grid, one, strict=True)) for one in product(*self.grid.values())]


AGENTS = {
    "Q-learning": Agent(q_learning, {"decay": (0.5, 0.7), "explore": (0.3, 1.0)}),
    "PPO": Agent(ppo, {"rate": (1e-3, 3e-3), "trace": (0.5, 0.9)}),
    "DQN": Agent(dqn, {"rate": (1e-3, 3e-3), "explore": (0.03, 0.3)}),
}


def for_tuning(task: Task) -> Task:
    """The same task on one training path."""
    return task._replace(seeds=(TUNING_SEED,))


def trial(
    name: str, settings: dict[str, float], task: Task, regime: Regime, slots: int = TRAINING_SLOTS
) -> pd.DataFrame:
    """The runs of one agent: a new one on each path, or one that first trains for `slots`."""
    start, typical = time.process_time(), typical_cost(task)
    discount = max(to_scenario(task.scenario).link.discount, LEAST_DISCOUNT)
    seeds = count(FIRST_TRAINING_SEED, ENVIRONMENTS)

    def learn(envs: list[gymnasium.Env], slots: int) -> Any:
        scaled = [Rewards(env, typical) for env in envs]
        return AGENTS[name].learn(scaled, slots, discount, next(seeds), **settings)

    if regime == "online":
        scores = txsched.bench(agents={name: lambda env, slots: learn([env], slots)}, tasks=[task])
    else:
        policy = learn([LinkEnv(task=task, slots=EPISODE) for _ in range(ENVIRONMENTS)], slots)
        scores = txsched.bench({name: policy}, [task], training=slots)
    seconds = (time.process_time() - start) / len(task.seeds)
    written = " ".join(f"{key}={value:g}" for key, value in settings.items())
    return scores.runs.assign(settings=written, seconds=round(seconds, 2))
