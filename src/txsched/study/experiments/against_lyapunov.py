"""Figs. 7, 8 and 9: the learner against Lyapunov, on one channel."""

from txsched.plots import theme
from txsched.plots.tradeoff import tradeoff_figure
from txsched.simulation.curves import summarise, with_medians
from txsched.study.experiments.job import Job


def run(job: Job, number: int) -> None:
    styles = theme.styles_of("optimal", "learner", "lyapunov_queue", "lyapunov")
    runs = job.read()
    runs = runs[runs["method"].isin(styles)]
    points, channel = summarise(runs), runs["channel"].iloc[0]
    job.write(with_medians(points, runs))
    styles["learner"] = styles["learner"]._replace(label="Paper's learner, subgradient price")
    if channel == "moving_average":
        styles["optimal"] = styles["optimal"]._replace(label="Optimum of the fitted Markov chain")
    title = f"Fig. {number}: the learner against Lyapunov ({theme.CHANNELS[channel]} channel)"
    theme.save(tradeoff_figure(title, runs, points, styles, median_of="learner"), job.outputs)
