"""Figure 13: the sandwich's lower and upper bounds, on a real value function."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.concave.sandwich import approximate
from txsched.model.paths import make_dynamics
from txsched.planning.exact import solve_discounted
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import forms

# Further out V is almost straight, and the bounds could not be told apart.
BACKLOGS = 32
# δ as a share of V's range: coarse, for the same reason.
COARSENESS = 0.1


def run(job: Job, scenario: Scenario) -> None:
    link, price = forms.PENALTY.link(scenario), forms.price_of(scenario, forms.TYPICAL_PRICE)
    V = solve_discounted(link, make_dynamics(scenario), price, forms.TOLERANCE).values
    f = V[link.states // 2, : BACKLOGS + 1]
    delta = float(f"{COARSENESS * np.ptp(f):.1g}")
    table = bounds(f, approximate(f, delta, "vertical")["x"])
    job.write(table.assign(delta=delta))
    theme.save(draw(table, delta), job.outputs)
    job.explain(
        "The paper's sketch, computed: the sandwich's bounds on the start of an optimal value "
        "function (left), and the same curves measured from the lower bound (right).",
        f"Evaluating {table['evaluated'].sum()} of {len(table)} backlogs brings the bounds within "
        f"{(table['upper'] - table['lower']).max():.2g} of each other.",
    )


def bounds(f: np.ndarray, evaluated: np.ndarray) -> pd.DataFrame:
    """Appendix B's lemma: a concave f lies above each chord, and below the chord's extension."""
    x, slopes = np.arange(len(f)), np.diff(f[evaluated]) / np.diff(evaluated)
    starts, ends = evaluated[:-1, None], evaluated[1:, None]
    lines = f[starts] + slopes[:, None] * (x - starts)
    upper = np.where((starts < x) & (x < ends), np.inf, lines).min(axis=0)
    lower = np.interp(x, evaluated, f[evaluated])
    columns = {"value": f, "lower": lower, "upper": upper, "evaluated": np.isin(x, evaluated)}
    return pd.DataFrame({"backlog": x} | columns)


def draw(table: pd.DataFrame, delta: float) -> Figure:
    figure, (whole, gaps) = theme.subplots(1, 2)
    figure.suptitle("Fig. 13: the sandwich, on a real value function")
    x, evaluated = table["backlog"], table["evaluated"]
    for panel, base in ((whole, 0), (gaps, table["lower"])):
        value, lower, upper = (table[name] - base for name in ("value", "lower", "upper"))
        panel.fill_between(x, lower, upper, color=theme.ORANGE, alpha=0.15, linewidth=0)
        panel.plot(x, upper, "--", color=theme.ORANGE, label="Upper bound: chords extended")
        panel.plot(x, value, color="black", label="V*")
        panel.plot(x, lower, color=theme.BLUE, label="Lower bound: chords")
        panel.plot(x[evaluated], lower[evaluated], "o", color=theme.BLUE, label="Evaluated points")
        panel.set_xlabel("Backlog (packets)")
    gaps.axhline(delta, color=theme.GREY, linestyle=":", label=f"δ = {delta:g}, vertical gap")
    whole.set_ylabel("Post-decision value")
    gaps.set_ylabel("Height above the lower bound")
    whole.legend(*gaps.get_legend_handles_labels(), loc="lower left")
    return figure
