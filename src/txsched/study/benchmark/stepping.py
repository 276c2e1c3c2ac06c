"""The Gymnasium environment against CartPole, each as `gymnasium.make` hands it over."""

import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from txsched.study.benchmark.timing import Row, SetUp, Work, race

TASKS = ("paper-v0", "handset-v0")


def against_cartpole(steps: int, rounds: int) -> Iterator[Row]:
    """Ours on a plain link and on a radio, and then CartPole, all with random actions."""
    if not find_spec("gymnasium"):
        print("skipping the environment; `pip install gymnasium` adds it", file=sys.stderr)
        return
    contenders: dict[str, SetUp] = {
        task: partial(_walker, steps, "txsched.gym:Link-v0", task=task, slots=steps)
        for task in TASKS
    }
    contenders["CartPole-v1"] = partial(_walker, steps, "CartPole-v1")
    for name, (seconds, episodes) in race(contenders, rounds).items():
        yield Row("environment", name, seconds / steps, "slot", f"{episodes} episodes")


def _walker(steps: int, name: str, **arguments: Any) -> Work:
    import gymnasium

    env: Any = gymnasium.make(name, **arguments)
    actions = np.random.default_rng(0).integers(env.action_space.n, size=steps).tolist()
    env.reset(seed=0)
    env.step(0)  # Gymnasium checks the first one
    env.reset()

    def walk() -> int:
        """Resets are on the clock, since ours draws a whole path in one."""
        episodes = 0
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()
                episodes += 1
        return episodes

    return walk
