"""Stable-Baselines3's PPO and DQN, with their default networks of two layers of 64."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import gymnasium
import numpy as np

from txsched.study.agents.signals import Features

Policy = Callable[[np.ndarray], int]

# Both make the same gradient steps on batches of the same size, which use a slot this many times.
REUSE = 10


def ppo(
    envs: list[gymnasium.Env], slots: int, discount: float, seed: int, rate: float, trace: float
) -> Policy:
    """`trace` is the λ of its advantages."""
    rollout, batch = _sizes(envs)
    settings = {
        "n_steps": rollout // len(envs),
        "n_epochs": REUSE,
        "batch_size": batch,
        "gae_lambda": trace,
    }
    return _learn("PPO", envs, slots, rate, gamma=discount, seed=seed, **settings)


def dqn(
    envs: list[gymnasium.Env], slots: int, discount: float, seed: int, rate: float, explore: float
) -> Policy:
    """ε falls from 1 to 0.01 over the share `explore` of the slots."""
    _, batch = _sizes(envs)
    between = math.lcm(batch // REUSE, len(envs))  # slots from one update to the next
    settings = {
        "buffer_size": slots,
        "batch_size": batch,
        "train_freq": between // len(envs),
        "gradient_steps": between * REUSE // batch,
        "target_update_interval": slots // 200,
        "exploration_fraction": explore,
        "exploration_final_eps": 0.01,
    }
    return _learn("DQN", envs, slots, rate, gamma=discount, seed=seed, **settings)


def _sizes(envs: list[gymnasium.Env]) -> tuple[int, int]:
    """Of a rollout and of a batch. A short run online cannot wait long for its updates."""
    return (200, 100) if len(envs) == 1 else (1000, 250)


def _learn(
    name: str, envs: list[gymnasium.Env], slots: int, rate: float, **settings: Any
) -> Policy:
    """The learning rate falls from `rate` to 0."""
    import stable_baselines3
    import torch
    from stable_baselines3.common.vec_env import DummyVecEnv

    torch.set_num_threads(1)
    torch.distributions.Distribution.set_default_validate_args(False)  # slow, and changes nothing
    model = getattr(stable_baselines3, name)(
        "MlpPolicy",
        DummyVecEnv([partial(Features, env) for env in envs]),
        learning_rate=lambda remaining: rate * remaining,
        policy_kwargs={"optimizer_kwargs": {"fused": True}},
        device="cpu",
        **settings,
    )
    model.learn(slots)
    features = Features(envs[0]).observation

    @cache  # a task has few states, and asking the network is slow
    def action(*state: float) -> int:
        return int(model.predict(features(np.array(state)), deterministic=True)[0])

    return lambda observation: action(*observation.tolist())
