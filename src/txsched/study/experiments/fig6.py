"""Fig. 6: what updating only every T slots costs."""

from txsched.plots import theme
from txsched.plots.tradeoff import tradeoff_figure
from txsched.simulation.curves import family, over_range, select, summarise
from txsched.study.experiments.job import Job


def run(job: Job) -> None:
    runs = job.read()
    points, periods = summarise(runs), family(runs, "period")
    job.write(points.assign(period=points["method"].map(periods)))
    work = {m: over_range(select(runs, m), "optimisations")[0].mean() for m in periods}
    labels = {m: f"T = {T:g}: {work[m]:.2f} opt./slot" for m, T in periods.items()}
    styles = theme.styles_of("optimal") | theme.shades(labels)
    title = "Fig. 6: the learner's update period T, and its optimisations per slot"
    theme.save(tradeoff_figure(title, runs, points, styles), job.outputs)
