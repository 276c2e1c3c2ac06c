"""Ours: how each method recovers when the mean gain halves in mid-run."""

import numpy as np
import pandas as pd

from txsched.plots import theme
from txsched.plots.tradeoff import add_legend, draw_band
from txsched.simulation.curves import means, select
from txsched.simulation.intervals import half_width
from txsched.study.experiments.job import Job


def run(job: Job, memory: float) -> None:
    runs, tables = job.read(), []
    ends = np.sort(runs["value"].unique())
    before, after = (means(select(runs, m), "cost") for m in ("optimal_average", "optimal_after"))
    best = np.where(ends <= 0, before, after)
    styles = theme.styles_of("adaptive", "learner", "learner_rescaled") | {
        "adaptive_forgetting": theme.Style(f"Adaptive, memory {memory:,g} (ours)", "#014d38", "*"),
        "optimal_average": theme.Style("Optimum of the old link", "0.45"),
    }
    figure, (panel,) = theme.subplots(figsize=(8, 4.6))
    for method, style in styles.items():
        percent = 100 * (means(select(runs, method), "cost") / best - 1)
        draw_band(panel, ends, percent, style)
        margin = half_width(percent)
        about = {"method": method, "slots_since_change": ends}
        tables.append(pd.DataFrame(about | {"excess": percent[0], "margin": margin}))
    panel.axhline(0, color="black", linewidth=1.2)
    panel.axvline(0, color="black", linewidth=0.8, linestyle=":")
    panel.set_yscale("symlog", linthresh=1)
    panel.yaxis.set_major_formatter("{x:,g}")
    panel.set(xlabel="Slots since the change, at the window's end", ylim=(-1, None))
    panel.set_ylabel("Excess cost in a window (%)")
    add_legend(figure, panel)
    figure.suptitle("Recovery after the mean gain halves, against each link's long-run optimum")
    job.write(pd.concat(tables), digits=4)
    theme.save(figure, job.outputs)
