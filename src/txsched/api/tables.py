"""`solve` and `simulate`: the exact optimum and sample runs, as pandas tables."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from txsched.methods.build import check_suits
from txsched.methods.resolve import MethodLike, broken_assumptions, resolve
from txsched.model.paths import sample_path
from txsched.policy.table import Policy
from txsched.problem import make_problem
from txsched.settings.arguments import (
    ScenarioLike,
    Values,
    seed_list,
    to_aims,
    to_options,
    to_scenario,
    to_solver_aims,
)
from txsched.settings.scenario import Scenario
from txsched.simulation.delays import IN_SLOTS
from txsched.simulation.optimum import dropping, reach
from txsched.simulation.scoring import check_size, missed_deadline, play


def solve(
    scenario: ScenarioLike = None,
    *,
    price: Values | None = None,
    budget: Values | None = None,
    delay: Values | None = None,
    average: bool = False,
    policy: bool = False,
) -> pd.DataFrame:
    """The optimal policy's stationary figures: a row for each `price`, `budget` or `delay`.

    The policy is the paper's discounted optimum, or with `average` the long-run average one.
    `policy` adds a column with the policy itself, which holds the values too.
    """
    chosen, rows = to_scenario(scenario), []
    for aim in to_solver_aims(chosen, price=price, budget=budget, delay=delay):
        figures, best = reach(chosen, aim, average, policy)
        if warning := dropping(chosen, figures, average, "average=True"):
            warnings.warn(f"At {aim.knob} {aim.value:g}: {warning}", stacklevel=2)
        rows.append(figures | ({"policy": best} if policy else {}))
    return _table(rows, chosen)


def simulate(
    method: MethodLike = "adaptive",
    scenario: ScenarioLike = None,
    *,
    price: Values | None = None,
    budget: Values | None = None,
    delay: Values | None = None,
    deadline: Values | None = None,
    slots: int = 10_000,
    seeds: int | Iterable[int] = 1,
    **options: Any,
) -> pd.DataFrame:
    """Run a method from an empty queue: a row for each value of its aim and each seed.

    `method` is a name, your own class, "FILE.py:Class", or a policy or its file. `seeds` is a count
    from 0 or a list, and a seed gives every method the same channel and arrivals. The rest is as in
    `make_scheduler`, but `window` defaults to the whole run.
    """
    late = {"late": options.pop("late")} if "late" in options and deadline is not None else {}
    resolved = resolve(method, options)
    name = "policy" if isinstance(method, Policy) else resolved.name
    chosen = to_scenario(scenario)
    knobs = {"price": price, "budget": budget, "delay": delay, "deadline": deadline}
    aims = to_aims(chosen, knobs, optional=not resolved.needs_aim)
    listed = seed_list(seeds)
    slots, _ = check_size(chosen, slots, len(listed))
    tuning = to_options({"window": slots} | late | dict(resolved.options), aims[0])
    problem = make_problem(chosen)
    if deadline is not None:
        problem.check_deadline()
    check_suits(resolved, problem)
    for warning in broken_assumptions([resolved], problem):
        warnings.warn(warning, stacklevel=2)
    rows = []
    for aim in aims:
        runs = {
            seed: play(resolved, chosen, aim, tuning, sample_path(chosen, slots, seed)).figures
            for seed in listed
        }
        start = {"method": name, "aim": aim.knob, "target": aim.value}
        rows += [start | {"seed": seed} | figures for seed, figures in runs.items()]
        missed = {seed: run["late"] for seed, run in runs.items() if run["late"] > tuning.late}
        if missed:
            paths = (sample_path(chosen, slots, seed) for seed in missed)
            reached = float(np.mean(list(missed.values())))
            why = missed_deadline(chosen, paths, int(aim.value), tuning.late, reached)
            warnings.warn(f"{name}, in {len(missed)} of {len(runs)} runs: {why}", stacklevel=2)
    return _table(rows, chosen)


def _table(rows: list[dict[str, Any]], scenario: Scenario) -> pd.DataFrame:
    for row in rows:  # since pandas is slow to add a column
        row |= {f"{name}_ms": row[name] * scenario.link.slot_ms for name in IN_SLOTS if name in row}
        row.setdefault("utility", -row["backlog"])
    return pd.DataFrame(rows)
