"""Agents and trained policies on a task, through the Gymnasium environment."""

import inspect
from collections.abc import Callable
from typing import Any, SupportsFloat

import numpy as np

from txsched.benchmark.entries import is_policy
from txsched.errors import InputError
from txsched.gym import Info, LinkEnv, gymnasium
from txsched.tasks import FIRST_TRAINING_SEED, Task

# Learns for about that many slots on the environment, and returns its policy.
Agent = Callable[[gymnasium.Env, int], Any]
Step = tuple[np.ndarray, SupportsFloat, bool, bool, Info]


class _PathEnded(BaseException):
    """Stops an agent at the end of a test path. Its own `except Exception` does not catch this."""


class _Online(gymnasium.Wrapper):
    """A link in service: one test path, once. A reset neither rewinds it nor empties the queue."""

    def __init__(self, task: Task, seed: int) -> None:
        super().__init__(LinkEnv(task=task))
        self._now = self.env.reset(seed=seed)
        self.costs: list[float] = []

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> Any:
        return self._now

    def step(self, action: Any) -> Step:
        observation, reward, _, ended, info = result = self.env.step(action)
        self._now = observation, info
        self.costs.append(-float(reward))
        if ended:
            raise _PathEnded
        return result


class _Training(gymnasium.Wrapper):
    """Counts the slots that an agent uses, and keeps it off the test paths."""

    def __init__(self, task: Task) -> None:
        super().__init__(LinkEnv(task=task))
        self.env.reset(seed=FIRST_TRAINING_SEED)  # so that unseeded episodes are reproducible
        self._task, self.used = task, 0

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> Any:
        if seed in self._task.seeds:
            raise InputError(f"{seed} is a test seed of {self._task.name}; train on another")
        return self.env.reset(seed=seed, options=options)

    def step(self, action: Any) -> Step:
        self.used += 1
        return self.env.step(action)


def online_cost(agent: Agent, task: Task, seed: int) -> float:
    """Of an agent that starts to learn in the first slot of this path, and pays for exploring."""
    env = _Online(task, seed)
    try:
        agent(env, task.slots)
    except _PathEnded:
        return float(np.mean(env.costs))
    raise InputError(
        f"the agent stopped after {len(env.costs):,} of the {task.slots:,} slots of {task.name}; "
        "it must learn on the environment that it is given, for the slots that it is given"
    )


def train(agent: Agent, task: Task, slots: int) -> tuple[Any, int]:
    """The agent's policy, and the slots that it really used."""
    env = _Training(task)
    policy = agent(env, slots)
    if not is_policy(policy):
        raise InputError(
            f"the agent returned {policy!r}; it must return its policy: a function from an "
            "observation to an action, or a model with `predict`"
        )
    # A model that made environments of its own has counted their slots too.
    return policy, max(env.used, getattr(policy, "num_timesteps", 0))


def policy_cost(policy: Any, task: Task, seed: int) -> float:
    env = LinkEnv(task=task)
    act = _actor(policy, env, task)
    observation, _ = env.reset(seed=seed)
    total = 0.0
    for _ in range(task.slots):
        observation, reward, *_ = env.step(act(observation))
        total -= reward
    return total / task.slots


def _actor(policy: Any, env: LinkEnv, task: Task) -> Callable[[np.ndarray], Any]:
    """A function as it is; a model in the manner of Stable-Baselines3, without its exploration."""
    if not hasattr(policy, "predict"):
        return policy
    for kind in ("observation_space", "action_space"):
        ours = getattr(env, kind)
        theirs = getattr(policy, kind, ours)
        if (theirs.shape, getattr(theirs, "n", 0)) != (ours.shape, getattr(ours, "n", 0)):
            raise InputError(
                f"the policy's {kind} is {theirs}, and that of {task.name} is {ours}; train it "
                f"on gymnasium.make('txsched.gym:Link-v0', task='{task.name}'), or choose `tasks`"
            )
    takes = inspect.signature(policy.predict).parameters
    # A model that was trained on normalised observations would misread plain ones, in silence.
    normaliser = getattr(policy, "get_vec_normalize_env", lambda: None)()

    def act(observation: np.ndarray) -> Any:
        options: Info = {"deterministic": True} if "deterministic" in takes else {}
        if "action_masks" in takes:
            options["action_masks"] = env.action_masks()
        seen = normaliser.normalize_obs(observation) if normaliser else observation
        answer = policy.predict(seen, **options)
        return answer[0] if isinstance(answer, tuple) else answer

    return act
