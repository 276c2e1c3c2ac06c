"""What is scored: schedulers, trained policies, and agents that learn on an environment."""

import inspect
from functools import partial
from typing import Any, Literal, NamedTuple

from txsched.errors import InputError
from txsched.settings import inputs

OURS = ("adaptive", "learner", "learner_mended", "learner_rescaled", "lyapunov", "at_once")


class Entry(NamedTuple):
    name: str
    kind: Literal["scheduler", "policy", "agent"]
    method: Any
    training: int  # the slots that it is to train for, or as a policy is said to have had


def enter(methods: Any, agents: Any, training: int | None) -> list[Entry]:
    """Each argument is one method, a list, or a mapping from names to methods."""
    given = inputs.entries(OURS if methods is agents is None else methods)
    entries = [
        (_policy if is_policy(method) else _scheduler)(name, method, training)
        for name, method in given
    ]
    entries += [_agent(name, agent, training) for name, agent in inputs.entries(agents)]
    names = [entry.name for entry in entries]
    if not names:
        raise InputError("there is nothing to score; give a method or an agent")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two methods are called {twice[0]}; name them, as in {{'A': a, 'B': b}}")
    return entries


def is_policy(method: Any) -> bool:
    if isinstance(method, partial):
        return is_policy(method.func)
    return not isinstance(method, type) and (callable(method) or hasattr(method, "predict"))


def _scheduler(name: str | None, given: Any, training: int | None) -> Entry:
    from txsched.methods.resolve import resolve  # it needs numba

    method = resolve(given)
    if method.role == "bound" and training:
        raise InputError("hindsight knows its path already, so it cannot be trained")
    return Entry(
        name or (given if method.options else method.name), "scheduler", method, training or 0
    )


def _policy(name: str | None, policy: Any, training: int | None) -> Entry:
    name = name or _name(policy)
    if not hasattr(policy, "predict") and not _takes(policy, 1):
        raise InputError(
            f"{name} is no policy, which takes one observation; if it trains on an environment, "
            "give it as an agent"
        )
    if training is None and getattr(policy, "num_timesteps", None) is None:
        raise InputError(f"say with `training` how many slots {name} was trained for; 0 if none")
    return Entry(name, "policy", policy, training or 0)


def _agent(name: str | None, agent: Any, training: int | None) -> Entry:
    name = name or _name(agent)
    if not is_policy(agent) or not callable(agent) or not _takes(agent, 2):
        raise InputError(
            f"{name} is no agent, which is a function of an environment and a number of slots "
            "that learns for so long, and returns its policy"
        )
    return Entry(name, "agent", agent, training or 0)


def _name(given: Any) -> str:
    if isinstance(given, partial):
        return _name(given.func)
    return getattr(given, "__name__", type(given).__name__).strip("<>")


def _takes(function: Any, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        pass
    return True
