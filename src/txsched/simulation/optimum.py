"""The optimal policy and its stationary figures, without the wait for pandas."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from txsched.errors import InputError
from txsched.model.delivery import MAX_LOSS
from txsched.policy.table import Policy
from txsched.problem import Figures, make_problem
from txsched.settings.arguments import positive
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim
from txsched.simulation.search import crossing

# A larger buffer is first tried at this size, since most queues never come near its end.
FIRST_BUFFER = 1000
# The search for a price widens by this factor, so many times at most, and ends within 0.1%.
STRIDE, MAX_STRIDES, HALVINGS = 8.0, 100, 11
# Of the figures, these are means over the slots, so that a mixture's are the mixture of them.
MEANS = ("price", "energy", "loss", "backlog", "error_bound", "utility", "cost")


def optimum(scenario: Scenario, price: float, average: bool) -> Figures:
    """Doubles the buffer towards the scenario's, and stops early once that changes nothing."""
    price, size = positive("price", price, or_zero=True), FIRST_BUFFER
    last = [math.nan, math.nan]
    while 2 * size < scenario.link.buffer:
        figures = best_policy(scenario.changed({"link": {"buffer": size}}), price, average).figures
        now = [figures["delay"], figures["energy"]]
        if figures["loss"] < 1e-12 and np.allclose(now, last, rtol=1e-9, atol=0):
            return figures
        last, size = now, 2 * size
    return best_policy(scenario, price, average).figures


def best_policy(scenario: Scenario, price: float, average: bool) -> Policy:
    problem = make_problem(scenario)
    solved = problem.solve(price, average)
    policy = Policy.on_levels(scenario, solved.policy, solved.values)
    return replace(policy, figures=problem.achieved(solved, price, average))


def reach(
    scenario: Scenario, aim: Aim, average: bool, policy: bool
) -> tuple[Figures, Policy | None]:
    """The optimum's figures for a price, a mean delay or a budget; and if asked, its policy.

    If the figures are a mixture's, the policy is the one of its two that meets the aim.
    """
    if policy:
        make_problem(scenario).check_policy()
    if aim.knob == "price" and not policy:
        return optimum(scenario, aim.value, average), None
    if aim.knob == "price":
        best = best_policy(scenario, aim.value, average)
        return best.figures, best
    figures, price = (_at_delay if aim.knob == "delay" else _at_budget)(
        scenario, aim.value, average
    )
    return figures, best_policy(scenario, price, average) if policy else None


def mixture(
    scenario: Scenario, average: bool, excess: Callable[[Figures], float]
) -> tuple[Figures, Figures, Figures] | None:
    """The optimum at which `excess` is 0; it must be linear in `MEANS`, and rise with the price.

    That is a mixture of two policies, which follow it: the one with the lower price first. There is
    none if no price takes `excess` across 0.
    """
    at = cache(lambda price: optimum(scenario, price, average))

    def is_past(price: float) -> bool:
        """Once nothing is sent, a higher price changes nothing."""
        return excess(at(price)) > 0 or math.isinf(at(price)["delay"])

    if excess(at(0.0)) > 0:
        return None
    start = make_problem(scenario).natural_price
    stride = 1 / STRIDE if is_past(start) else STRIDE
    ends = crossing(is_past, start, stride, MAX_STRIDES, HALVINGS, place=float) or (0.0, start)
    low, high = map(at, sorted(ends))
    if excess(high) <= 0:
        return None
    share = excess(low) / (excess(low) - excess(high))
    mixed = low | {name: low[name] + share * (high[name] - low[name]) for name in MEANS}
    mixed["delay"] = mixed["backlog"] / (scenario.load_per_slot * max(1 - mixed["loss"], 1e-300))
    return mixed, low, high


def dropping(scenario: Scenario, figures: Figures, average: bool, flag: str) -> str | None:
    """The warning for a policy that drops data. `flag` is how the user asks for `average`."""
    if figures["loss"] <= MAX_LOSS:
        return None
    drops = f"This policy drops {figures['loss']:.1%} of the data. "
    if scenario.radio and (least := optimum(scenario, 0.0, average)["loss"]) > MAX_LOSS:
        return drops + f"The radio cannot carry this traffic: at any price it drops {least:.1%}."
    long_run = f", or add {flag} for the long-run optimum, which does not discount what it loses"
    return drops + f"Lower the price{long_run * (not average)}."


def _at_delay(scenario: Scenario, delay: float, average: bool) -> tuple[Figures, float]:
    """The figures, and the price of the nearest single policy that meets the aim."""
    load = scenario.load_per_slot
    found = mixture(scenario, average, lambda f: f["backlog"] - delay * load * (1 - f["loss"]))
    if found is None:
        least = optimum(scenario, 0.0, average)["delay"]
        why = f"sending at once takes {least:.4g} ({least * scenario.link.slot_ms:.4g} ms)"
        raise InputError(
            f"a mean delay of {delay:g} slots is impossible on this link; "
            + (why if math.isfinite(least) else "under its cap the radio can send nothing")
        )
    mixed, low, high = found
    # Sending nothing for part of the time would lengthen the delay, but is nobody's aim.
    return low if math.isinf(high["delay"]) else mixed, low["price"]


def _at_budget(scenario: Scenario, budget: float, average: bool) -> tuple[Figures, float]:
    if (free := optimum(scenario, 0.0, average))["energy"] <= budget:
        return free, 0.0
    found = mixture(scenario, average, lambda figures: budget - figures["energy"])
    if found is None:
        raise InputError(
            f"a budget of {budget:g} {scenario.energy_unit} is impossible: the radio draws that "
            "much when it sends nothing"
        )
    return found[0], found[2]["price"]
