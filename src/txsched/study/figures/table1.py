"""Table 1, with measurements in place of its adjectives. All are on the Markov channel."""

import numpy as np
import pandas as pd

from txsched.plots.tables import write_table
from txsched.simulation.curves import excess
from txsched.study.beyond import frontier, learning
from txsched.study.curve import Curve, curve, on_channel
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10, delays_of, excess_part, over_range
from txsched.study.words import more

METHODS = {
    "lyapunov": "Lyapunov, fixed weight",
    "q_learning": "Plain Q-learning",
    "q_monotone": "Monotone Q-learning, our reading of [16]",
    "one_state": "One-state learner [17]",
    "batch": "Paper's learner, δ = 0, T = 1",
    "learner": "Paper's learner, δ = 10, T = 10",
    "myopic": "No learning (our control)",
    "learner_mended": "Mended learner (ours)",
    "adaptive": "Planning on counted frequencies (our adaptive)",
}
Q_LEARNERS = ("q_learning", "q_monotone")
BANDS = ("small", "moderate", "large")
HEADERS = [
    "Method",
    *(f"Extra energy, {delays_of(band)}" for band in BANDS),
    f"Slots until within {learning.CONVERGED:g}%",
    "Numbers kept",
    "Optimisations a slot",
]


def curves(study: Study) -> list[Curve]:
    on = {"scenario": on_channel(study.scenario, "markov")}
    swept = learning.on_markov(study, [*METHODS]) + [curve(study, m, **on) for m in Q_LEARNERS]
    designs = {"swept": swept, "timed": learning.stopped_later_and_later(study, swept)}
    designs["other step"] = [curve(study, m, step="per_slot", **on) for m in Q_LEARNERS]
    return [one.model_copy(update={"design": name}) for name in designs for one in designs[name]]


def run(job: Job) -> None:
    swept, timed, other_step = job.runs.by("design").values()
    longest, rows, shown = max(one.slots for one in timed.curves), [], []
    best = swept[frontier.REFERENCE]
    for method, label in METHODS.items():
        percents = [excess_part("", swept[method], best, band).estimate for band in BANDS]
        slots = learning.slots_to_converge(timed, method)
        stored, work = (over_range(swept[method], c)[0].mean() for c in ("stored", "optimisations"))
        rows.append((method, *np.ravel(percents), slots, stored, work))
        cells = [
            "not reached" if np.isnan(value) else f"{value:z.1f} ± {high - value:.1f}%"
            for value, _, high in percents
        ]
        waited = f"{slots:,.0f}" if np.isfinite(slots) else f"over {longest:,}"
        waited += " or fewer" * (slots == learning.SHORTEST)
        shown.append((label, *cells, waited, f"{stored:,.0f}", f"{work:.1f}"))
    bands = [f"excess_{band}{end}" for band in BANDS for end in ("", "_low", "_high")]
    columns = ["method", *bands, "slots_to_converge", "stored", "optimisations"]
    job.write(pd.DataFrame(rows, columns=columns), digits=4)
    write_table(job.outputs, HEADERS, shown)
    slower = (excess(other_step[m], best, UP_TO_10)[0] for m in Q_LEARNERS)
    job.explain(
        "This is the Markov channel at fixed prices, against the long-run optimum.",
        f"The slots are counted at a delay of about {learning.DELAY}.",
        "The paper runs no Q-learning on (state, action) pairs, so both are our own reading; the "
        "monotone one never lets a longer queue send less.",
        f"With the step 1/t in place of 1/n they need {more(np.hstack([*slower]))} energy.",
    )
