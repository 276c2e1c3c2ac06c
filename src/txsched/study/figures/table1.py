"""Table 1, with measurements in place of its adjectives. All are on the Markov channel."""

import numpy as np
import pandas as pd

from txsched.plots.tables import write_table
from txsched.study.beyond import frontier, learning
from txsched.study.curve import Curve
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import excess_part, over_range

METHODS = {
    "myopic": "No learning (our control)",
    "lyapunov": "Lyapunov, fixed weight",
    "one_state": "One-state learner",
    "batch": "Paper's learner, δ = 0, T = 1",
    "learner": "Paper's learner, δ = 10, T = 10",
    "learner_rescaled": "The same with a rescaled step (ours)",
    "adaptive": "Adaptive (ours)",
}
HEADERS = [
    "Method",
    "Excess energy, small delay",
    "Excess energy, large delay",
    f"Slots until within {learning.CONVERGED:g}%",
    "Numbers stored",
    "Optimisations a slot",
]


def curves(study: Study) -> list[Curve]:
    return [
        one.model_copy(update={"design": design})
        for design, script in (("frontier", frontier), ("learning", learning))
        for one in script.curves(study)
        if one.case == "markov" and one.name in (*METHODS, "optimal")
    ]


def run(job: Job) -> None:
    swept, timed = (job.runs.where(design=name) for name in ("frontier", "learning"))
    longest, rows, shown = max(one.slots for one in timed.curves), [], []
    for method, label in METHODS.items():
        small, large = (
            excess_part("", swept[method], swept["optimal"], band).estimate
            for band in ("small", "large")
        )
        slots = learning.slots_to_converge(timed, method, "optimal")
        stored, work = (over_range(swept[method], c)[0].mean() for c in ("stored", "optimisations"))
        rows.append((method, *small, *large, slots, stored, work))
        excess = [
            "not covered" if np.isnan(value) else f"{value:z.1f} ± {high - value:.1f}%"
            for value, _, high in (small, large)
        ]
        waited = f"{slots:,.0f}" if np.isfinite(slots) else f"over {longest:,}"
        shown.append((label, *excess, waited, f"{stored:,.0f}", f"{work:.1f}"))
    bands = [f"excess_{band}{end}" for band in ("small", "large") for end in ("", "_low", "_high")]
    columns = ["method", *bands, "slots_to_converge", "stored", "optimisations"]
    job.write(pd.DataFrame(rows, columns=columns), digits=4)
    write_table(job.outputs, HEADERS, shown)
    job.explain(
        "The paper's table has adjectives; these numbers are for the Markov channel at fixed "
        "prices, with energy measured against the optimal policy's at equal delay.",
        f"A method has converged when its cost at price {timed.curves[0].span[0]:g} stays within "
        f"{learning.CONVERGED:g}% of that policy's, which for one that learns nothing only says "
        "how close its rule happens to be.",
        "The row for the paper's reference [16] is not rebuilt, since it runs no experiment on it.",
    )
