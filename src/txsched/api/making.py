"""`make_scheduler`: from a caller's arguments to a `Scheduler`."""

import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from txsched.api.scheduler import Scheduler
from txsched.errors import InputError
from txsched.methods.method import Method
from txsched.methods.resolve import MethodLike, broken_assumptions, resolve
from txsched.problem import make_problem
from txsched.settings.arguments import (
    ScenarioLike,
    each,
    positive,
    to_aims,
    to_options,
    to_scenario,
)
from txsched.settings.channel import MAX_STATES


def make_scheduler(
    method: MethodLike = "adaptive",
    scenario: ScenarioLike = None,
    *,
    price: float | None = None,
    budget: float | str | None = None,
    delay: float | str | None = None,
    deadline: int | str | None = None,
    gains: Iterable[float] | None = None,
    **options: Any,
) -> Scheduler:
    """A scheduler that has seen nothing yet.

    Give one aim: the `price` of energy in waiting packets, a `budget` of energy per slot, a mean
    `delay`, or a `deadline` that all but the share `late` must meet. The last two are in slots, or
    as "50ms". `scenario` is a `Scenario`, its keys as a dict, a YAML file or a preset; the default
    is the paper's. `gains` are the ascending linear gains that a measured gain is rounded to, in
    place of the scenario's channel. `options` tune the method.
    """
    late = {"late": options.pop("late")} if "late" in options and deadline is not None else {}
    resolved = resolve(method, options)
    if resolved.role == "class":
        raise InputError(f"{resolved.name} is a scheduler already: make one, and call its `decide`")
    changes = None if gains is None else {"channel": _levels_alone(resolved, gains)}
    chosen = to_scenario(scenario, changes)
    knobs = {"price": price, "budget": budget, "delay": delay, "deadline": deadline}
    single = {knob: None if value is None else [value] for knob, value in knobs.items()}
    (aim,) = to_aims(chosen, single, optional=not resolved.needs_aim)
    rounds = gains is not None and resolved.role != "ours"
    tuning = to_options(late | dict(resolved.options), aim)
    scheduler = Scheduler(resolved, chosen, aim, tuning, rounds)
    for warning in broken_assumptions([resolved], make_problem(chosen)):
        warnings.warn(warning, stacklevel=2)
    return scheduler


def _levels_alone(method: Method, gains: Iterable[float]) -> dict[str, Any]:
    """A channel with these levels. Its matrix only fills the place: no online method reads it."""
    if method.role == "optimum":
        raise InputError(
            f"{method.name} needs the channel's law; give a scenario in place of `gains`"
        )
    if isinstance(gains, Iterable) and not isinstance(gains, str) and getattr(gains, "ndim", True):
        gains = list(islice(gains, MAX_STATES + 1))  # it may have no end
    if len(given := each("gains", gains)) > MAX_STATES:
        raise InputError(f"gains may have {MAX_STATES} levels at most; adaptive needs none")
    levels = [positive("gains", gain) for gain in given]
    edges = np.sqrt(np.multiply(levels[:-1], levels[1:]))
    uniform = [[1 / len(levels)] * len(levels)] * len(levels)
    fixed = {"kind": "iid", "transition": uniform, "mean_snr_db": None}
    return fixed | {"gains": levels, "edges": edges}
