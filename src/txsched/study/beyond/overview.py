"""The README's figure: what the paper's learner wastes, why, and the mended learner beside it."""

import numpy as np
import pandas as pd

from txsched.plots import theme
from txsched.simulation.curves import excess
from txsched.study.beyond import frontier
from txsched.study.curve import Curve
from txsched.study.drawing import TWO_PANELS, excess_panel, finish
from txsched.study.figures import breakpoints
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10, WHOLE_RANGE
from txsched.study.words import listed, more

METHODS = {
    "learner": "the paper's learner",
    "lyapunov": "Lyapunov with a fixed weight",
    "learner_mended": "the mended learner",
}
ROWS = {"learner": "Paper's\nlearner", "learner_mended": "Mended\nlearner"}


def curves(study: Study) -> list[Curve]:
    everyone = frontier.contenders(study, "markov")
    return [one for one in everyone if one.name in (*METHODS, frontier.REFERENCE)]


def run(job: Job) -> None:
    runs, best, styles = job.runs, frontier.REFERENCE, theme.styles_of(*METHODS)
    delays = np.union1d(WHOLE_RANGE, UP_TO_10[-1:])
    table = pd.DataFrame({name: excess(runs[name], runs[best], delays)[0] for name in METHODS})
    job.write(table.set_axis(pd.Index(delays, name="delay")).reset_index(), digits=4)
    figure, (left, right) = theme.subplots(1, 2, figsize=(TWO_PANELS[0], 3.9), width_ratios=[4, 3])
    excess_panel(left, runs, styles, best)
    left.plot([], [], color="black", label="The optimum")
    left.set_title("Energy wasted at equal delay,\non the paper's Markov channel")
    found = [breakpoints.of_run(one, rows) for one, rows in runs.entries if one.name in ROWS]
    rows = {name: styles[name]._replace(label=label) for name, label in ROWS.items()}
    breakpoints.draw(right, pd.concat(found), rows)
    finish(job, figure, "")
    shown = table[delays <= UP_TO_10[-1]]
    job.explain(
        "Every method runs at fixed prices, and its learning is included.",
        f"Up to a delay of {UP_TO_10[-1]:g} slots, "
        f"{listed(f'{label} needs {more(shown[name])}' for name, label in METHODS.items())} "
        "energy than the long-run optimum.",
        f"On the right is one run at a delay of about {breakpoints.DELAY} slots.",
    )
