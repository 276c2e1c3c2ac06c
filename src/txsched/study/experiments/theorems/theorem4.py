"""Theorem 4: error against slots, and the rate r of a decay like slots^−r."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems.over_slots import draw_column, seed_means, with_interval

STEPS = {
    "per_slot": {"label": "1/t", "color": theme.RED, "marker": "s"},
    "per_state": {"label": "1/n, per channel state", "color": theme.BLUE, "marker": "o"},
    "rescaled": {"label": "1/(1 + (1 − α)(n − 1))", "color": theme.PINK, "marker": "P"},
}
# An error that has vanished is taken as this, so that it has a logarithm.
FLOOR = 1e-6


def run(job: Job) -> None:
    groups = job.read().groupby(["step", "price"])
    table = pd.concat(summarise(runs).assign(step=step, price=p) for (step, p), runs in groups)
    job.write(table.set_index(["step", "price"]).reset_index())
    theme.save(draw(table), job.outputs)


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
