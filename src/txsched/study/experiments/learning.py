"""Ours: learning curves for all methods."""

import pandas as pd

from txsched.plots import theme
from txsched.plots.tradeoff import add_legend, draw_band
from txsched.simulation.intervals import half_width
from txsched.study.analysis.learning import cost_excess
from txsched.study.experiments.job import Job

REFERENCE = "optimal_average"


def run(job: Job) -> None:
    runs, tables = job.read(), []
    styles = theme.STYLES | {"optimal": theme.Style("Discounted optimum", "0.45")}
    figure, panels = theme.subplots(1, 2, figsize=(9.6, 4.6), sharey=True)
    for panel, (channel, own) in zip(panels, runs.groupby("channel"), strict=True):
        for method in own["method"][own["method"] != REFERENCE].unique():
            slots, percent = cost_excess(own, method, REFERENCE)
            draw_band(panel, slots, percent, styles[method])
            about = {"channel": channel, "method": method, "slots": slots}
            tables.append(
                pd.DataFrame(about | {"excess": percent[0], "margin": half_width(percent)})
            )
        panel.axhline(0, color="black", linewidth=1.2)
        panel.set(xscale="log", xlabel="Slots so far", title=theme.CHANNELS[str(channel)])
        panel.set_yscale("symlog", linthresh=1)
        panel.yaxis.set_major_formatter("{x:,g}")
        theme.plain_log_ticks(panel.xaxis)
    panels[0].set(ylabel="Excess cost so far (%)", ylim=(-0.5, None))
    add_legend(figure, panels[0])
    cost = f"backlog + {runs['value'].max():g} · energy"
    figure.suptitle(f"Learning curves: the cost, {cost}, above the long-run optimum's")
    job.write(pd.concat(tables), digits=4)
    theme.save(figure, job.outputs)
