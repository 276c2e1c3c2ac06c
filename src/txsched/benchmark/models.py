"""Trained models in the manner of Stable-Baselines3: how to ask one, and what it was trained on.

A saved model keeps neither its environment nor its normaliser. Some of its private attributes do
survive, and they are the only evidence of what it lost.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.tasks import Task

MEMORY = re.compile("state|hidden|memory|carry")
RELOAD = (
    "Save the normaliser with model.get_vec_normalize_env().save('normaliser.pkl'), and load the "
    "model with env=VecNormalize.load('normaliser.pkl', envs)"
)
OR_A_FUNCTION = "give a function that prepares the observation as in training, and calls `predict`"


def actor(model: Any, env: Any, task: Task) -> Callable[[np.ndarray], Any]:
    """The model for one path: without its exploration, and with a memory that starts empty."""
    _check_spaces(model, env, task)
    _check_observations(model)
    normaliser = _normaliser(model)
    _, *others = inspect.signature(model.predict).parameters.values()
    takes = {one.name: one for one in others if one.kind is not one.VAR_POSITIONAL}
    memory = next(filter(MEMORY.search, takes), None)
    passes_on = any(one.kind is one.VAR_KEYWORD for one in others)
    state, starts = None, True

    def act(observation: np.ndarray) -> Any:
        nonlocal state, starts
        options: dict[str, Any] = {"deterministic": True} if "deterministic" in takes else {}
        if "action_masks" in takes:
            options["action_masks"] = env.action_masks()
        if "episode_start" in takes:
            options["episode_start"] = np.array([starts])
        if state is not None and (memory or passes_on):
            options[memory or "state"] = state
        elif memory and takes[memory].default is inspect.Parameter.empty:
            options[memory] = None
        seen = normaliser.normalize_obs(observation) if normaliser else observation
        answer, starts = model.predict(seen, **options), False
        if isinstance(answer, tuple):
            answer, state, *_ = *answer, None
        return answer

    return act


def slots_trained(model: Any) -> int | None:
    """`num_timesteps` starts again at each `learn`, but the count of updates goes on."""
    if (counted := getattr(model, "num_timesteps", None)) is None:
        return None
    rollouts = getattr(model, "_n_updates", 0) // getattr(model, "n_epochs", 1)
    steps = getattr(model, "_n_calls", rollouts * getattr(model, "n_steps", 0))
    if hasattr(model, "replay_buffer") and not hasattr(model, "_n_calls"):
        steps = 0  # its n_steps are those of a return, not of a rollout
    return max(int(counted), steps * np.size(getattr(model, "_last_episode_starts", 1)))


def warnings_about(model: Any) -> Iterator[str]:
    """What may make its score wrong, though it cannot be proved."""
    counted, slots = getattr(model, "num_timesteps", None), slots_trained(model)
    if slots != counted:
        yield (
            f"has counted {counted:,} training slots, but its updates took about {slots:,}, which "
            "are shown. Each `learn` counts from 0, unless it has reset_num_timesteps=False"
        )
    if (seen := _normalised_slots(model)) is not None and seen < (counted or 0) / 2:
        yield (
            f"has a normaliser that saw only {seen:,.0f} of its {counted:,} slots, so it may not "
            f"be the one that it was trained with. {RELOAD}"
        )
    if _was_reloaded(model) and hasattr(model, "replay_buffer") and not _normaliser(model):
        yield (
            "was given a new environment, which hides whether it was trained with a VecNormalize. "
            "It is scored without one. If it had none, load it without `env` to have that checked"
        )
    if hasattr(model, "features_extractor_class"):
        yield (
            "is only the network of a model, and is scored without any VecNormalize that it was "
            "trained with. Give the model itself, not its `policy`"
        )


def _check_spaces(model: Any, env: Any, task: Task) -> None:
    for kind in ("observation_space", "action_space"):
        ours = getattr(env, kind)
        theirs = getattr(model, kind, ours)
        if (theirs.shape, getattr(theirs, "n", 0)) != (ours.shape, getattr(ours, "n", 0)):
            raise InputError(
                f"the policy's {kind} is {theirs}, and that of {task.name} is {ours}; train it "
                f"on gymnasium.make('txsched.gym:Link-v0', task='{task.name}'), or choose `tasks`"
            )


def _check_observations(model: Any) -> None:
    """A model that was trained on scaled observations would misread plain ones, in silence."""
    normaliser, last = _normaliser(model), getattr(model, "_last_obs", None)
    unscaled = getattr(model, "_last_original_obs", None)
    if normaliser:
        seen = _normalised_slots(model)
        lost = _was_reloaded(model) and seen is not None and seen < normaliser.num_envs + 1
    elif last is None:  # an off-policy model keeps the unscaled one even without a normaliser
        lost = unscaled is not None and not hasattr(model, "replay_buffer")
    else:
        lost = unscaled is not None and _is_plain(unscaled) and not _is_plain(last)
    if lost:
        raise InputError(
            "the model was trained with a VecNormalize, whose statistics a saved model does not "
            f"keep. {RELOAD}; or {OR_A_FUNCTION}"
        )
    given = last if unscaled is None else unscaled
    if (given is not None and not _is_plain(given)) or _has_scaled_space(model):
        raise InputError(
            "the model was trained on observations that a wrapper had changed, and would misread "
            f"those of the task; {OR_A_FUNCTION}"
        )


def _is_plain(observations: Any) -> bool:
    """Whether each holds a whole backlog, a positive gain, and whole numbers for any states."""
    rows = np.atleast_2d(observations)
    whole = (np.delete(rows, 1, axis=1) % 1 == 0).all()
    return bool(whole and (rows[:, 0] >= 0).all() and (rows[:, 1] > 0).all())


def _has_scaled_space(model: Any) -> bool:
    """The backlog of any link runs from 0 to its buffer."""
    space = getattr(model, "observation_space", None)
    if space is None or not hasattr(model, "_last_obs"):
        return False
    # With the last observation gone or an empty queue in it, the bounds are all there is to see.
    last = model._last_obs
    blind = last is None or not np.atleast_2d(last)[:, 0].any()
    return blind and not _normaliser(model) and bool(space.low[0] != 0 or space.high[0] <= 1)


def _normaliser(model: Any) -> Any:
    return getattr(model, "get_vec_normalize_env", lambda: None)()


def _normalised_slots(model: Any) -> float | None:
    return getattr(getattr(_normaliser(model), "obs_rms", None), "count", None)


def _was_reloaded(model: Any) -> bool:
    """`load` with an environment, and `set_env`, drop the last observation."""
    return getattr(model, "_last_obs", 0) is None and getattr(model, "num_timesteps", 0) > 0
