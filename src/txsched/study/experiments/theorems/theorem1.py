"""Theorem 1: the minimum over prices against a linear programme that knows no price."""

import pandas as pd

from txsched.model.link import Link, make_link
from txsched.model.paths import Dynamics, make_dynamics
from txsched.planning.constrained import (
    best_line,
    iterate_price,
    solve_constrained,
    solve_programme,
)
from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems.forms import largest, with_buffer

# Shares of what the policy spends when energy is free. The last budget does not bind.
BUDGETS = (0.2, 0.5, 0.8, 1.2)
STEPS = 30
SCALES = {"printed": None, "scaled": 1.0}
# The programme's solver is good to about 1e-7, so differences are cut off above that.
DECIMALS = 5


def run(job: Job, scenario: Scenario, small_buffer: int) -> None:
    link, dynamics = make_link(with_buffer(scenario, small_buffer)), make_dynamics(scenario)
    free = best_line(link, dynamics, 0.0).energy or 1.0  # with α = 0 the queue is still empty
    job.write(pd.DataFrame(check(link, dynamics, share * free) for share in BUDGETS))


def check(link: Link, dynamics: Dynamics, budget: float) -> dict[str, float]:
    """Differences in utility are relative to 1 + |the programme's optimum|."""
    optimum = solve_programme(link, dynamics, budget)
    mixture = solve_constrained(link, dynamics, budget)

    def relative(difference: float) -> float:
        return largest(difference / (1 + abs(optimum)), DECIMALS)

    def dual(price: float) -> float:
        return best_line(link, dynamics, price).lagrangian(price, budget)

    row = {
        "budget": budget,
        "price": mixture.price,
        "utility": round(mixture.utility, DECIMALS) + 0.0,  # adding 0 turns −0 into 0
        "duality_gap": relative(abs(dual(mixture.price) - optimum)),
        "mixture_gap": relative(abs(mixture.utility - optimum)),
        "overspent": largest(mixture.energy / budget - 1, DECIMALS),
        "unmixed_gap": relative(optimum - mixture.saver.utility),
        "steps": STEPS,
    }
    for name, scale in SCALES.items():
        row[f"price_{name}"] = iterate_price(link, dynamics, budget, STEPS, scale)[-1]
    return row
