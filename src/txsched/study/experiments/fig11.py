"""Fig. 11: weighted throughput against energy, with two priority classes."""

import pandas as pd

from txsched.plots import theme
from txsched.plots.tradeoff import CLASS_STYLES, add_legend, draw_band, draw_curve
from txsched.settings.scenario import Scenario
from txsched.simulation.curves import select, summarise
from txsched.study.analysis.priorities import bound_at, energies_of, utility_at
from txsched.study.analysis.utility_bound import utility_bound
from txsched.study.experiments.job import Job


def run(job: Job, with_classes: Scenario) -> None:
    runs, bound = job.read(), utility_bound(with_classes)
    points = summarise(runs, ["energy", "utility", "delay"])
    job.write(pd.concat([points, bound]))
    figure, (left, right) = theme.subplots(1, 2, figsize=(9.6, 4.4))
    left.plot(bound["energy"], bound["utility"], **theme.STYLES["upper_bound"]._asdict())
    for method, style in CLASS_STYLES.items():
        draw_curve(left, select(points, method), style, "energy", "utility")
        energies = energies_of(select(runs, method))
        share = utility_at(select(runs, method), energies) / bound_at(bound, energies)
        draw_band(right, energies, 100 * share, style)
    right.axhline(100, color="black", linewidth=1.2)
    left.set_ylabel("Utility (weighted packets per slot)")
    right.set_ylabel("Utility (% of the bound)")
    for panel in (left, right):
        panel.set(xscale="log", xlabel=theme.ENERGY)
        panel.set_xlim(bound["energy"].min(), bound["energy"].max())
        theme.plain_log_ticks(panel.xaxis)
    add_legend(figure, left, lossy=True)
    figure.suptitle("Fig. 11: two priority classes, from overload to full service")
    theme.save(figure, job.outputs)
