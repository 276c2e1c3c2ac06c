"""Theorem 2: is V concave, and does the policy send more from a longer queue?"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.model.paths import make_dynamics
from txsched.planning.exact import Solution, solve_discounted
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems import forms
from txsched.study.experiments.theorems.drawing import BACKLOG, FORM_STYLES


def run(job: Job, scenario: Scenario) -> None:
    dynamics, rows, typical = make_dynamics(scenario), [], {}
    for form in (forms.PRINTED, forms.PENALTY):
        for multiple in forms.PRICES:
            price = forms.price_of(scenario, multiple)
            solution = solve_discounted(form.link(scenario), dynamics, price, forms.TOLERANCE)
            rows.append(
                {
                    "form": form.name,
                    "price": price,
                    "convexity": forms.convexity(solution.values),
                    "policy_drop": forms.largest(-np.diff(solution.policy)),
                }
            )
            if multiple == forms.TYPICAL_PRICE:
                typical[form.name] = solution
    job.write(pd.DataFrame(rows))
    theme.save(draw(typical, forms.price_of(scenario, forms.TYPICAL_PRICE)), job.outputs)


def draw(solutions: dict[str, Solution], price: float) -> Figure:
    figure, (slopes, sends) = theme.subplots(1, 2)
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
