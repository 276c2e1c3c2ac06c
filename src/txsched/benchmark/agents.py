"""Agents and trained policies on a task, through the Gymnasium environment."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self, SupportsFloat

import numpy as np

from txsched.benchmark import models
from txsched.benchmark.entries import is_policy
from txsched.errors import InputError
from txsched.gym import Info, LinkEnv, gymnasium
from txsched.model.link import make_link
from txsched.problem.links import Figures
from txsched.tasks import FIRST_TRAINING_SEED, Task

# Learns for about that many slots on the environment, and returns its policy.
Agent = Callable[[gymnasium.Env, int], Any]
Step = tuple[np.ndarray, SupportsFloat, bool, bool, Info]


class CopyError(InputError):
    """A copy of a link in service would show the agent its future."""


class _PathEnded(BaseException):
    """Stops an agent at the end of a test path. Its own `except Exception` does not catch this."""


class _TestPath(gymnasium.Wrapper):
    """Keeps the account of one test path."""

    def __init__(self, task: Task, seed: int) -> None:
        super().__init__(link := LinkEnv(task=task))
        self._price, self._penalty = link.price, make_link(link.scenario).overflow_penalty
        self.now = self.env.reset(seed=seed)
        self.slots, self._cost, self._left, self._lost, self._offered = 0, 0.0, 0, 0, 0

    def step(self, action: Any) -> Step:
        observation, reward, _, _, info = result = self.env.step(action)
        cost, lost = -float(reward), info["lost"]
        # Not the backlog less what was sent, since a radio's packets may fail and stay.
        left = round(cost - self._price * info["energy"] - self._penalty * lost)
        self.slots += 1
        self._cost += cost
        self._left += left
        self._lost += lost
        self._offered += info["backlog"] + lost - left
        self.now = observation, info
        return result

    def figures(self) -> Figures:
        loss = self._lost / max(self._offered, 1)
        return {"cost": self._cost / self.slots, "backlog": self._left / self.slots, "loss": loss}


class _Online(_TestPath):
    """A link in service: one test path, once. A reset neither rewinds it nor empties the queue."""

    def __init__(self, task: Task, seed: int) -> None:
        super().__init__(task, seed)
        self._identity, self.later_resets = (os.getpid(), id(self)), 0

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> Any:
        self.later_resets += self.slots > 0
        return self.now

    def step(self, action: Any) -> Step:
        if self._identity != (os.getpid(), id(self)):
            raise CopyError(
                "it steps a copy of its environment, and a link in service exists only once. To be "
                "scored online, an agent must step the very one that it is given"
            )
        *_, ended, _ = result = super().step(action)
        if ended:
            raise _PathEnded
        return result


@dataclass
class _Counter:
    slots: int = 0

    def __deepcopy__(self, _: Any) -> Self:
        return self  # so that the copies in a vector environment count together


class _Training(gymnasium.Wrapper):
    """Counts the slots that an agent uses, and keeps it off the test paths."""

    def __init__(self, task: Task) -> None:
        super().__init__(LinkEnv(task=task))
        self.env.reset(seed=FIRST_TRAINING_SEED)  # so that unseeded episodes are reproducible
        self._task, self.used = task, _Counter()

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> Any:
        if seed in self._task.seeds:
            raise InputError(f"{seed} is a test seed of {self._task.name}; train on another")
        return self.env.reset(seed=seed, options=options)

    def step(self, action: Any) -> Step:
        self.used.slots += 1
        return self.env.step(action)


def run_online(agent: Agent, task: Task, seed: int) -> Figures:
    """An agent that starts to learn in the first slot of this path, and pays for exploring."""
    env = _Online(task, seed)
    try:
        agent(env, task.slots)
    except _PathEnded:
        return env.figures()
    advice = "it must learn on the environment that it is given, for the slots that it is given"
    if task.slots - env.slots <= env.later_resets:
        advice = (
            f"it reset {env.later_resets:,} times on the way, and in a vector environment of "
            "Gymnasium the step that resets takes no slot. Keep stepping until the bench stops "
            "the agent, or give the vector environment autoreset_mode='SameStep'"
        )
    raise InputError(
        f"the agent stopped after {env.slots:,} of the {task.slots:,} slots of {task.name}; "
        + advice
    )


def train(agent: Agent, task: Task, slots: int) -> tuple[Any, int]:
    """The agent's policy, and the slots that it is known to have used."""
    env = _Training(task)
    policy = agent(env, slots)
    if not is_policy(policy):
        raise InputError(
            f"the agent returned {policy!r}; it must return its policy: a function from an "
            "observation to an action, or a model with `predict`"
        )
    # A model that made environments of its own has counted their slots too.
    return policy, max(env.used.slots, models.slots_trained(policy) or 0)


def run_policy(policy: Any, task: Task, seed: int) -> Figures:
    env = _TestPath(task, seed)
    act = models.actor(policy, env.unwrapped, task) if hasattr(policy, "predict") else policy
    for _ in range(task.slots):
        env.step(act(env.now[0]))
    return env.figures()
