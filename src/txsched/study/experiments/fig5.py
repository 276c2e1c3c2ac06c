"""Fig. 5: what the approximation threshold δ costs."""

from txsched.plots import theme
from txsched.plots.tradeoff import tradeoff_figure
from txsched.simulation.curves import family, summarise
from txsched.study.experiments.job import Job


def run(job: Job) -> None:
    runs = job.read()
    points, deltas = summarise(runs), family(runs, "delta")
    job.write(points.assign(delta=points["method"].map(deltas)))
    labels = {method: f"Learner, δ = {delta:g}" for method, delta in deltas.items()}
    styles = theme.styles_of("optimal") | theme.shades(labels)
    title = "Fig. 5: the approximation threshold δ, with an update in every slot"
    theme.save(tradeoff_figure(title, runs, points, styles), job.outputs)
