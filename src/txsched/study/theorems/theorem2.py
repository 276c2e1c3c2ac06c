"""Theorem 2: is V concave, and does the policy send more from a longer queue?"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.model.paths import make_dynamics
from txsched.planning.exact import Solution, solve_discounted
from txsched.planning.stationary import visits
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import forms
from txsched.study.theorems.drawing import BACKLOG, FORM_STYLES
from txsched.study.verdicts.rules import Claim, Part

SLIGHT = 1e-3  # a second difference, where V itself is in the thousands


def run(job: Job, scenario: Scenario) -> None:
    dynamics, rows, typical = make_dynamics(scenario), [], {}
    for form in (forms.PRINTED, forms.PENALTY):
        for multiple in forms.PRICES:
            price = forms.price_of(scenario, multiple)
            link = form.link(scenario)
            solution = solve_discounted(link, dynamics, price, forms.TOLERANCE)
            shares = visits(link, dynamics, solution.policy, 1 - 1e-12).reshape(-1, link.states).T
            rows.append(
                {
                    "form": form.name,
                    "price": price,
                    "convexity": forms.convexity(solution.values),
                    "policy_drop": forms.largest(-np.diff(solution.policy)),
                    "plotted": multiple in forms.PLOTTED_PRICES,
                    "convexity_in_use": forms.convexity(forms.in_use(solution.values)),
                    "policy_drop_in_use": forms.largest(-np.diff(forms.in_use(solution.policy))),
                    "time_beyond": forms.largest(100 * (1 - forms.in_use(shares).sum())),
                }
            )
            if multiple == forms.TYPICAL_PRICE:
                typical[form.name] = solution
    job.write(pd.DataFrame(rows))
    theme.save(draw(typical, forms.price_of(scenario, forms.TYPICAL_PRICE)), job.outputs)
    bends = np.flatnonzero((np.diff(typical["printed"].values, 2) > SLIGHT).any(axis=0))
    job.explain(
        "The slope of the optimal post-decision value (left) and the optimal policy (right), in "
        "one channel state, with and without a penalty for lost packets.",
        f"As printed, V bends the wrong way by more than {SLIGHT:g} only from a backlog of "
        f"{bends[0]} on, of {scenario.link.buffer}."
        if len(bends)
        else "At this price V is concave even as printed.",
    )


def draw(solutions: dict[str, Solution], price: float) -> Figure:
    figure, (slopes, sends) = theme.subplots(1, 2)
    figure.suptitle("Theorem 2: is V concave, and the policy monotone?")
    for name, solution in solutions.items():
        state = len(solution.values) // 2
        # The two agree until near the end of the buffer, so the one underneath is wider.
        style = FORM_STYLES[name] | {"marker": "", "linewidth": 3.5 if name == "printed" else 1.5}
        slopes.plot(np.diff(solution.values[state]), **style)
        sends.plot(solution.policy[state], drawstyle="steps-mid", **style)
    slopes.set(xlabel=BACKLOG, ylabel="V(x + 1) − V(x)", title="If V is concave, this never rises")
    sends.set(xlabel=BACKLOG, ylabel="Packets sent", title="If monotone, the policy never falls")
    sends.locator_params(integer=True)
    slopes.legend(title=f"Price {price:g}, channel state {state + 1}", loc="upper center")
    return figure


def structure(table: pd.DataFrame) -> list[Part]:
    """The penalty is the whole repair here, since there is no sandwich."""
    parts = []
    for form, rows, group in forms.by_form(table):
        group = group if group == "paper" else "repaired"
        parts += [
            forms.worst(f"Largest second difference of V, {form}", rows["convexity"], group=group),
            forms.worst(
                f"Largest fall of the policy, {form}", rows["policy_drop"], "packets", 0, group
            ),
        ]
    return parts


def structure_in_practice(table: pd.DataFrame) -> list[Part]:
    rows = table[(table["form"] == "printed") & table["plotted"]]
    measures = {
        f"Largest second difference of V, {forms.IN_USE}": ("convexity_in_use", "", SLIGHT),
        f"Largest fall of the policy, {forms.IN_USE}": ("policy_drop_in_use", "packets", 0),
        "Slots in which the queue is above that half": ("time_beyond", "%", 0.1),
    }
    return structure(table) + [
        forms.worst(name, rows[column], unit, limit, "practice")
        for name, (column, unit, limit) in measures.items()
    ]


CLAIMS = [
    Claim(
        "T2",
        "Theorem 2: V is concave in the backlog, and the policy never sends less from a longer one",
        "concave, non-decreasing",
        "At each price, the exact solution has no positive second difference of V, and no backlog "
        "at which the policy falls.",
        "theorem2",
        structure_in_practice,
        cause=forms.OVERFLOW,
        repair="Free overflow bends V upward near B. Charge 1/(1 − α) for each lost packet.",
    )
]
