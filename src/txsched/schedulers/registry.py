"""Every method by name."""

from collections.abc import Callable
from functools import lru_cache
from typing import get_args

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link, make_link
from txsched.model.paths import make_dynamics
from txsched.planning.exact import solve_average, solve_discounted
from txsched.schedulers.adaptive import make_adaptive
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.interface import Scheduler
from txsched.schedulers.lyapunov import make_lyapunov
from txsched.schedulers.myopic import make_myopic
from txsched.schedulers.one_state import make_one_state_learner
from txsched.schedulers.priority import make_priority_learner
from txsched.settings.base import suggest
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Method, Options

METHODS: tuple[Method, ...] = get_args(Method)
FOR_CLASSES = ("priority", "lyapunov", "myopic")
SOLVERS = {"optimal": solve_discounted, "optimal_average": solve_average}


def _learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    return (make_approximate_learner if options.delta else make_batch_learner)(link, aim, options)


def _rescaled_learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    return _learner(link, aim, options.model_copy(update={"step": "rescaled"}))


# These are given the link alone: nothing of how the channel moves or the traffic arrives.
ONLINE: dict[str, Callable[[Link, Aim, Options], Scheduler]] = {
    "adaptive": make_adaptive,
    "learner": _learner,
    "learner_rescaled": _rescaled_learner,
    "one_state": make_one_state_learner,
    "lyapunov": make_lyapunov,
    "myopic": make_myopic,
    "priority": make_priority_learner,
}


def build(method: str, scenario: Scenario, aim: Aim, options: Options) -> Scheduler:
    """A scheduler that has seen nothing yet."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}. {suggest(str(method), list(METHODS))}")
    if scenario.traffic.classes and method not in FOR_CLASSES:
        raise InputError(f"{method} has one queue; with classes use {', '.join(FOR_CLASSES)}")
    if aim.knob == "delay" and method != "adaptive":
        raise InputError(f"only adaptive steers to a delay; give {method} a price")
    if method in ONLINE:
        return ONLINE[method](make_link(scenario), aim, options)
    if aim.knob != "price":
        raise InputError(f"{method} is solved for a price, not a {aim.knob}")
    return FixedPolicy(_optimal_policy(method, scenario, aim.value))


@lru_cache(maxsize=2)
def _optimal_policy(method: str, scenario: Scenario, price: float) -> np.ndarray:
    return SOLVERS[method](make_link(scenario), make_dynamics(scenario), price).policy
