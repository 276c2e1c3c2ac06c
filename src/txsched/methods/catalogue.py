"""Every method by name.

`txsched.radio` is imported only where it is needed, so that the paper's link never waits for it.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import get_args

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link, make_link
from txsched.model.paths import make_dynamics
from txsched.planning.exact import Solution, solve_average, solve_discounted
from txsched.schedulers.adaptive import make_adaptive
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.interface import SLEEP, Scheduler
from txsched.schedulers.lyapunov import make_lyapunov
from txsched.schedulers.mended import make_mended_learner
from txsched.schedulers.myopic import make_myopic
from txsched.schedulers.one_state import make_one_state_learner
from txsched.schedulers.priority import make_priority_learner
from txsched.schedulers.rules import make_batching, make_lookup
from txsched.settings.base import suggest
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Method, Options

METHODS: tuple[Method, ...] = get_args(Method)
FOR_CLASSES = ("priority", "lyapunov", "myopic")
BASELINES = ("at_once", "sleep_until")
SOLVERS = {"optimal": solve_discounted, "optimal_average": solve_average}


def _learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    return (make_approximate_learner if options.delta else make_batch_learner)(link, aim, options)


def _rescaled_learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    return _learner(link, aim, options.model_copy(update={"step": "rescaled"}))


# These are given the link alone: nothing of how the channel moves or the traffic arrives.
ONLINE: dict[str, Callable[[Link, Aim, Options], Scheduler]] = {
    "adaptive": make_adaptive,
    "learner": _learner,
    "learner_mended": make_mended_learner,
    "learner_rescaled": _rescaled_learner,
    "one_state": make_one_state_learner,
    "lyapunov": make_lyapunov,
    "myopic": make_myopic,
    "priority": make_priority_learner,
}


def build(
    method: str, scenario: Scenario, aim: Aim, options: Options, due: int | None = None
) -> Scheduler:
    """A scheduler that has seen nothing yet. It is made to send what has waited `due` slots."""
    _check(method, scenario, aim)
    link = make_link(scenario)
    if method == "adaptive" and (scenario.radio or aim.knob == "deadline"):
        from txsched.radio import methods

        return methods.adaptive(scenario, aim, options, due)
    if method in ONLINE:
        return fit(ONLINE[method](link, aim, options), scenario, due)
    if method == "at_once":
        return fit(make_batching(link, 1, 0), scenario, due)
    if method == "sleep_until":
        due = int(aim.value) if due is None and aim.knob == "deadline" else due
        return fit(make_batching(link, options.k, SLEEP if scenario.radio else 0), scenario, due)
    policy = _optimal_policy(scenario, aim.value, method == "optimal_average")
    if scenario.radio:
        table = make_lookup(link, policy, scenario.channel.thresholds, scenario.tail_slots)
        return fit(table, scenario, due)
    return fit(FixedPolicy(policy), scenario, due)


def fit(scheduler: Scheduler, scenario: Scenario, due: int | None = None) -> Scheduler:
    """Put a scheduler on the scenario's radio, if it has one or if packets fall due."""
    if scenario.radio or due is not None:
        from txsched.radio import methods

        return methods.fit(scheduler, scenario, due)
    return scheduler


def solution(scenario: Scenario, price: float, average: bool) -> Solution:
    """The exact optimum. With a radio its tables have a first index for the mode."""
    if scenario.radio:
        from txsched.radio import methods

        return methods.solution(scenario, price, average)
    solver = solve_average if average else solve_discounted
    return solver(make_link(scenario), make_dynamics(scenario), price)


def check_deadline(scenario: Scenario) -> None:
    if scenario.traffic.classes:
        raise InputError(
            "a deadline cannot go with traffic.classes: it needs the oldest packets to leave first"
        )


def _check(method: str, scenario: Scenario, aim: Aim) -> None:
    if method not in (names := [*METHODS, *BASELINES]):
        raise InputError(f"unknown method {method!r}. {suggest(str(method), names)}")
    if aim.knob == "deadline":
        check_deadline(scenario)
    if scenario.traffic.classes and method not in FOR_CLASSES:
        raise InputError(f"{method} has one queue; with classes use {', '.join(FOR_CLASSES)}")
    if method in BASELINES:
        if aim.knob in ("budget", "delay"):
            raise InputError(f"{method} is a fixed rule, and cannot steer to a {aim.knob}")
    elif aim.knob in ("delay", "deadline") and method != "adaptive":
        raise InputError(f"only adaptive steers to a {aim.knob}; give {method} a price")
    elif aim.knob != "price" and method in SOLVERS:
        raise InputError(f"{method} is solved for a price, not a {aim.knob}")


@lru_cache(maxsize=2)
def _optimal_policy(scenario: Scenario, price: float, average: bool) -> np.ndarray:
    return solution(scenario, price, average).policy
