"""Theorem 3: does (A_δ T)^n V_0 end within δ/(1 − α) below V*, wherever it starts?"""

import math
from itertools import islice, product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.model.link import Link
from txsched.model.paths import Dynamics, make_dynamics
from txsched.planning.approximate import approximate_iterates
from txsched.planning.exact import solve_discounted
from txsched.plots import theme
from txsched.settings.readings import Gap
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import forms
from txsched.study.theorems.drawing import FORM_STYLES, band_panels, furthest_below
from txsched.study.verdicts.rules import Claim, Group, Part

DELTAS = (5, 10, 20, 30)  # Table 3's
# Sweeps go on until the start counts for this share of the bound. A discount so near 1 that this
# takes more than MAX_SWEEPS leaves the check unanswered.
FORGOTTEN = 1e-3
MAX_SWEEPS = 5000
# The iterates may cycle, so the limit is read as the worst of this many more.
TAIL = 20
MEASURES = ("below", "above", "between_starts", "below_in_use", "above_in_use")


def run(job: Job, scenario: Scenario) -> None:
    dynamics, rows = make_dynamics(scenario), []
    for form, multiple in product(forms.FORMS, forms.PRICES):
        link, price = form.link(scenario), forms.price_of(scenario, multiple)
        optimum = solve_discounted(link, dynamics, price, forms.TOLERANCE).values
        for delta in DELTAS:
            about = {"form": form.name, "price": price, "delta": delta}
            about["plotted"] = multiple in forms.PLOTTED_PRICES
            rows.append(about | check(link, dynamics, price, delta, form.gap, optimum))
    table = pd.DataFrame(rows)
    job.write(table, digits=4)
    theme.save(draw(table), job.outputs)
    job.explain(
        "How far approximate value iteration ends below (left) and above (right) the optimal "
        "values: the worst case over states, prices and starts.",
        furthest_below(table),
    )


def check(
    link: Link, dynamics: Dynamics, price: float, delta: float, gap: Gap, optimum: np.ndarray
) -> dict[str, float]:
    """Distances in percent of δ/(1 − α), less what a start could still account for."""
    alpha, bound = link.discount, delta / (1 - link.discount)
    # Both starts are linear: one lies above V*, and the other below.
    starts = np.zeros_like(optimum), np.full_like(optimum, optimum.min())
    distance = bound + abs(optimum).max()
    sweeps = math.ceil(math.log(FORGOTTEN * bound / distance, max(alpha, 0.5)))
    if sweeps > MAX_SWEEPS:
        return dict.fromkeys(MEASURES, math.nan)
    leftover = alpha**sweeps * distance
    runs = (approximate_iterates(link, dynamics, price, delta, gap, start) for start in starts)
    worst = np.zeros(len(MEASURES))
    for V, W in islice(zip(*runs, strict=True), sweeps, sweeps + TAIL):
        below, above = optimum - np.minimum(V, W), np.maximum(V, W) - optimum
        errors = (below, above, abs(V - W), forms.in_use(below), forms.in_use(above))
        worst = np.maximum(worst, [error.max() for error in errors])
    percent = (forms.largest(100 * (excess - leftover) / bound) for excess in worst)
    return dict(zip(MEASURES, percent, strict=True))


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = theme.subplots(1, 2)
    figure.suptitle("Theorem 3: how far approximate value iteration ends from V*")
    worst = table.groupby(["form", "delta"]).max()
    for form, (panel, side) in product(forms.FORMS, zip(panels, ("below", "above"), strict=True)):
        panel.plot(worst.loc[form.name][side], **FORM_STYLES[form.name])
        panel.set_xticks(DELTAS)
    band_panels(panels, "δ", "V*")
    return figure


def planning_bound(table: pd.DataFrame) -> list[Part]:
    def bounds(form: str, rows: pd.DataFrame, group: Group, suffix: str = "") -> list[Part]:
        return [
            forms.worst(
                f"Furthest {side} V*, {form}", rows[side + suffix], forms.OF_BOUND, limit, group
            )
            for side, limit in (("below", 100), ("above", 0))
        ]

    parts = []
    for form, rows, group in forms.by_form(table):
        apart = rows["between_starts"]
        parts += bounds(form, rows, group)
        parts.append(forms.worst(f"Between two starts, {form}", apart, forms.OF_BOUND, 100, group))
    for form, name, group in forms.IN_PRACTICE:
        parts += bounds(name, table[(table["form"] == form) & table["plotted"]], group, "_in_use")
    return parts


CLAIMS = [
    Claim(
        "T3",
        "Theorem 3: approximate value iteration ends at most δ/(1 − α) below V*, from any start",
        "0 to δ/(1 − α)",
        "At each price and δ, once the start is forgotten, no iterate is above V* or more than "
        "δ/(1 − α) below it, and those from two starts differ by no more than that.",
        "theorem3",
        planning_bound,
        cause=forms.GAP,
        repair=f"The proof needs concave values and 0 ≤ f − A_δ f ≤ δ. {forms.BOTH_REPAIRS}",
    )
]
