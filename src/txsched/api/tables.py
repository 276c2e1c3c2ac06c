"""`solve` and `simulate`: the exact optimum and sample runs, as pandas tables."""

import math
from typing import Any

import pandas as pd

from txsched.api.optimum import optimum
from txsched.errors import InputError
from txsched.model.paths import sample_path
from txsched.settings.arguments import ScenarioLike, Values, each, the_knob, to_aim, to_scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.plugin import load_class, takes_price
from txsched.simulation.scoring import check_size, score


def solve(scenario: ScenarioLike = None, *, price: Values, average: bool = False) -> pd.DataFrame:
    """The optimal policy's stationary `delay`, `energy` and `loss`, a row for each `price`.

    The policy is the paper's discounted optimum, or with `average` the long-run average one.
    """
    chosen = to_scenario(scenario)
    return pd.DataFrame([optimum(chosen, value, average) for value in each("price", price)])


def simulate(
    method: str | type = "adaptive",
    scenario: ScenarioLike = None,
    *,
    price: Values | None = None,
    budget: Values | None = None,
    delay: Values | None = None,
    slots: int = 10_000,
    seeds: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """Run a method from an empty queue: a row for each value of its aim and each seed.

    `method` is a name, your own class, or "FILE.py:Class". Seeds count from 0, and a seed gives
    every method the same channel and arrivals. The rest is as in `make_scheduler`, but `window`
    defaults to the whole run.
    """
    if isinstance(method, str) and (":" in method or method.endswith(".py")):
        method = load_class(method)
    if not isinstance(method, str | type):
        raise InputError("method is a name or a class; pass the class itself, not an instance")
    if isinstance(method, type) and options:
        raise InputError(f"options are for our methods, not for a class: {', '.join(options)}")
    knobs = {"price": price, "budget": budget, "delay": delay}
    if isinstance(method, type) and not takes_price(method) and price is budget is delay is None:
        aims = [Aim("price", math.nan)]
    else:
        knob, values = the_knob(**knobs)
        aims = [to_aim(knob, value) for value in each(knob, values)]
    chosen = to_scenario(scenario)
    slots, seeds = check_size(chosen, slots, seeds)
    tuning = Options.parse({"window": slots} | options)

    name = method.__name__ if isinstance(method, type) else method
    rows = [
        {"method": name, "aim": aim.knob, "target": aim.value, "seed": seed}
        | score(method, chosen, aim, tuning, sample_path(chosen, slots, seed))
        for aim in aims
        for seed in range(seeds)
    ]
    return pd.DataFrame(rows)
