"""A curve's scheduler: one of the library's methods, or a variant that only the study runs."""

from dataclasses import replace
from typing import Any

import numpy as np

from txsched.methods.build import build
from txsched.model.link import Link
from txsched.model.paths import SamplePath, make_dynamics
from txsched.problem import make_problem
from txsched.schedulers.mended import Mending, fixed_breakpoints, make_mended_learner
from txsched.schedulers.mended_priority import MendedPriority
from txsched.schedulers.q_learning import make_q_learner
from txsched.schedulers.resolving import make_resolving
from txsched.settings.scheduler import Aim
from txsched.study.curve import Curve


def link_of(one: Curve) -> Link:
    link = make_problem(one.scenario).link
    return link._replace(energy=link.energy[:, : one.peak + 1].copy()) if one.peak else link


def scheduler_of(one: Curve, link: Link, value: float, path: SamplePath) -> Any:
    aim, changes = Aim(one.knob, value), dict(one.mending)
    match one.method:
        case "resolving":
            return make_resolving(link, make_dynamics(one.scenario), value, path)
        case "q_learning" | "q_monotone":
            return make_q_learner(link, value, one.options, monotone=one.method == "q_monotone")
        case "learner_mended" | "priority_mended":
            learner = make_mended_learner(link, aim, one.options, Mending(**changes))  # type: ignore[arg-type]
            return learner if one.method == "learner_mended" else MendedPriority(learner)
    scheduler = build(one.method, replace(make_problem(one.scenario), link=link), aim, one.options)
    return _started_from_square(scheduler, changes["start"]) if changes else scheduler


def _started_from_square(learner: Any, weight: float) -> Any:
    """Algorithm 1 or 2, with the mended learner's first V."""
    x = fixed_breakpoints(learner.link.buffer, Mending().ratio)
    points, counts = learner.values.V
    counts[:] = len(x)
    points["x"][:, : len(x)] = x
    points["value"][:, : len(x)] = -weight * x**2.0
    points["slope"][:, : len(x) - 1] = -weight * np.diff(x**2.0) / np.diff(x)
    return learner
