"""Theorem 1: the minimum over prices against a linear programme that knows no price."""

import pandas as pd

from txsched.intervals import exact
from txsched.model.link import Link, make_link
from txsched.model.paths import Dynamics, make_dynamics
from txsched.planning.constrained import (
    best_line,
    iterate_price,
    solve_constrained,
    solve_programme,
)
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems.forms import largest, with_buffer, worst
from txsched.study.verdicts.rules import Claim, Part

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


def duality(table: pd.DataFrame) -> list[Part]:
    binding = table[table["price"] > 0]
    asides = {"Its thriftier policy alone falls short by": table["unmixed_gap"].max()}
    for column, name in (("price_printed", "as printed"), ("price_scaled", "with a scale")):
        label = f"Eq. 13's price off the optimal one after {table['steps'].max()} steps, {name}"
        asides[label] = (binding[column] / binding["price"] - 1).abs().max()
    return [
        worst("Dual minimum against the linear programme", 100 * table["duality_gap"], "%"),
        worst("Mixed policy against the linear programme", 100 * table["mixture_gap"], "%"),
        worst("Mixed policy's energy over the budget", 100 * table["overspent"], "%"),
        *(Part(name, exact(100 * share), "%", group="aside") for name, share in asides.items()),
    ]


CLAIMS = [
    Claim(
        "T1",
        "Theorem 1: pricing energy solves the problem with an energy budget",
        "no duality gap",
        "On a small buffer, at each budget, the minimum over prices and the policy built from it "
        "match a linear programme's optimum to five decimals, relative to 1 + its size, and the "
        "policy keeps to the budget. Packets are whole, so the policy may be a lottery of two.",
        "theorem1",
        duality,
    )
]
