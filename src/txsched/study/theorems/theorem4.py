"""Theorem 4: the batch learner's distance from V*, and the rate r of a decay like slots^−r."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.intervals import Estimate
from txsched.model.link import make_link
from txsched.model.paths import make_dynamics, sample_path
from txsched.planning.exact import solve_discounted
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Options
from txsched.study.jobs.job import Job
from txsched.study.theorems import forms
from txsched.study.theorems.drawing import draw_column
from txsched.study.theorems.learning import learned_values, seed_means, with_interval
from txsched.study.verdicts.rules import Claim, Group, Part
from txsched.study.words import number

STEPS = {
    "per_slot": {"label": "1/t", "color": theme.RED, "marker": "s"},
    "per_state": {"label": "1/n, per channel state", "color": theme.BLUE, "marker": "o"},
    "rescaled": {"label": "1/(1 + (1 − α)(n − 1))", "color": theme.PINK, "marker": "P"},
}
# An error that has vanished is taken as this, so that it has a logarithm.
FLOOR = 1e-6
# Sampling noise alone decays at a rate of 0.5, and the distance to a wrong limit not at all.
SLOWEST_RATE = 0.25
MOST_LEFT = 1.0  # percent of the first error


def simulate(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    link, price = make_link(scenario), forms.price_of(scenario, forms.TYPICAL_PRICE)
    optimum = solve_discounted(link, make_dynamics(scenario), price, forms.TOLERANCE).values
    rows = []
    for seed in range(seeds):
        path = sample_path(scenario, slots, seed)
        for step in STEPS:
            for slot, V in learned_values(link, price, Options(delta=0, period=1, step=step), path):
                # In percent of the error of V = 0, where the learner starts.
                error = forms.largest(100 * abs(V - optimum) / abs(optimum).max())
                rows.append((step, price, slot, seed, error))
    job.write(pd.DataFrame(rows, columns=["step", "price", "slot", "seed", "error"]))


def run(job: Job) -> None:
    table = summarise_steps(job.read())
    job.write(table.set_index(["step", "price"]).reset_index())
    theme.save(draw(table), job.outputs)
    left = table.groupby("step")["error"].last()
    job.explain(
        "The batch learner's largest error, for three steps that meet the theorem's conditions.",
        f"After {table['slot'].max():,} slots {number(left['rescaled'], '%', 2)} of it is left "
        f"with the rescaled step, and {number(left['per_slot'], '%', 2)} with the paper's 1/t.",
    )


def summarise_steps(runs: pd.DataFrame) -> pd.DataFrame:
    groups = runs.groupby(["step", "price"])
    return pd.concat(summarise(own).assign(step=step, price=p) for (step, p), own in groups)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each checkpoint. Its rate is measured from the one nearest a tenth of its slots."""
    slots, error = np.unique(runs["slot"]), seed_means(runs, "error")
    earlier = abs(np.log(slots[:, None] / 10 / slots)).argmin(axis=1)
    span = np.where(slots[earlier] < slots, np.log(slots / slots[earlier]), np.nan)
    level = np.log(np.maximum(error, FLOOR))
    rate = (level[:, earlier] - level) / span
    return pd.DataFrame(
        {"slot": slots} | with_interval("error", error) | with_interval("rate", rate)
    )


def draw(table: pd.DataFrame) -> Figure:
    figure, [panel] = theme.subplots(figsize=(6, 4))
    figure.suptitle("Theorem 4: how fast the batch learner nears V*")
    for step, style in STEPS.items():
        curve = table[table["step"] == step]
        label = f"β = {style['label']}: r = {curve['rate'].iloc[-1]:.2g}"
        draw_column(panel, curve, "error", style | {"label": label})
    panel.set(xscale="log", yscale="log", xlabel="Slots")
    panel.set_ylabel("Largest |V − V*| (% of its value at the start)")
    panel.legend(title="Step size, and final slope −r", loc="lower left")
    theme.plain_log_ticks(panel.xaxis)
    theme.plain_log_ticks(panel.yaxis)
    return figure


def convergence(table: pd.DataFrame) -> list[Part]:
    last, parts = table[table["slot"] == table["slot"].max()].set_index("step"), []
    for step, style in STEPS.items():
        row, name = last.loc[step], f"step {style['label']}"
        error, rate = (Estimate(*row[[c, f"{c}_low", f"{c}_high"]]) for c in ("error", "rate"))
        group: Group = "paper" if step == "rescaled" else "aside"
        parts += [
            Part(f"Error left, {name}", error, "%", at_most=MOST_LEFT, group=group),
            Part(f"Rate of decay, {name}", rate, at_least=SLOWEST_RATE, group=group),
        ]
    return parts


CLAIMS = [
    Claim(
        "T4",
        "Theorem 4: the batch learner's values tend to V*",
        "converges",
        "No run can prove a limit, so the verdict says only whether the runs agree with one. We "
        "use a step that meets the theorem's conditions and settles within a run. Under 1% of the "
        "first error must be left, and it must still decay like slots^−r with r ≥ 0.25. A learner "
        "with the wrong price, discount or cost fails this. The slower steps are not judged.",
        "theorem4",
        convergence,
    )
]
