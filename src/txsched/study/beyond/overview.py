"""The README's figure: four schedulers and the optimum, on the paper's Markov channel."""

import pandas as pd

from txsched.plots import theme
from txsched.simulation.curves import excess
from txsched.study.beyond import frontier
from txsched.study.curve import Curve
from txsched.study.drawing import excess_panel, finish
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import WHOLE_RANGE
from txsched.study.words import listed, span

METHODS = {
    "learner": "the paper's learner",
    "lyapunov": "Lyapunov with a fixed weight",
    "myopic": "not learning at all",
    "adaptive": "our scheduler",
}


def curves(study: Study) -> list[Curve]:
    everyone = frontier.contenders(study, "markov")
    return [one for one in everyone if one.name in (*METHODS, frontier.REFERENCE)]


def run(job: Job) -> None:
    runs, best = job.runs, frontier.REFERENCE
    percent = {name: excess(runs[name], runs[best], WHOLE_RANGE)[0] for name in METHODS}
    job.write(pd.DataFrame({"delay": WHOLE_RANGE} | percent), digits=4)
    figure, (panel,) = theme.subplots(figsize=(6.8, 4.2))
    excess_panel(panel, runs, theme.styles_of(*METHODS), best)
    panel.plot([], [], color="black", label="The optimum")
    finish(job, figure, "What each scheduler wastes on the paper's Markov channel")
    ranges = (f"{span(percent[name], '%')} for {label}" for name, label in METHODS.items())
    job.explain(
        "Every method runs at fixed prices, for as many slots as in the paper, learning included.",
        f"At equal delay the energy above the long-run optimum is {listed(ranges)}.",
    )
