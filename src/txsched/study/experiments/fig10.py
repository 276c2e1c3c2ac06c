"""Fig. 10: the learner after a short run against the one-state learner after a long one."""

from txsched.plots import theme
from txsched.plots.tradeoff import tradeoff_figure
from txsched.simulation.curves import select, summarise
from txsched.study.experiments.job import Job

# Each is measured against the optimal policy on paths of its own length.
REFERENCES = {
    "learner": "optimal",
    "one_state": "optimal_long",
    "one_state_per_slot": "optimal_long",
    "one_state_rescaled": "optimal_long",
}


def run(job: Job) -> None:
    runs = job.read()
    points = summarise(runs)
    job.write(points)
    styles = theme.styles_of("optimal", "optimal_long", *REFERENCES)
    for method, style in styles.items():
        name, slots = style.label.removesuffix(", longer run"), select(runs, method)["slots"].max()
        styles[method] = style._replace(label=f"{name}, {slots:,} slots")
    title = "Fig. 10: updating every backlog against updating one"
    theme.save(tradeoff_figure(title, runs, points, styles, REFERENCES), job.outputs)
