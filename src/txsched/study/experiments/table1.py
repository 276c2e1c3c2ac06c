"""Table 1, with measurements in place of its adjectives. All are on the Markov channel."""

import numpy as np
import pandas as pd

from txsched.plots.tables import write_table
from txsched.simulation.curves import band_excess, over_range, select
from txsched.simulation.intervals import interval
from txsched.study.analysis.learning import CONVERGED, slots_to_converge
from txsched.study.experiments.job import Job

METHODS = {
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
    f"Slots until within {CONVERGED:g}%",
    "Numbers stored",
    "Optimisations a slot",
]


def run(job: Job) -> None:
    runs = job.read().query("channel == 'markov'")
    frontier, learning = (runs[runs["design"] == name] for name in ("frontier", "learning"))
    rows, shown = [], []
    for method, label in METHODS.items():
        curve, optimal = select(frontier, method), select(frontier, "optimal")
        small, large = (interval(band_excess(curve, optimal, b)) for b in ("small", "large"))
        slots = slots_to_converge(learning, method, "optimal")
        stored, work = (over_range(curve, c)[0].mean() for c in ("stored", "optimisations"))
        rows.append((method, *small, *large, slots, stored, work))
        excess = [
            "–" if np.isnan(v) else f"{v:z.1f} ± {high - v:.1f}%" for v, _, high in (small, large)
        ]
        waited = f"{slots:,.0f}" if np.isfinite(slots) else f"over {learning['slots'].max():,}"
        shown.append((label, *excess, waited, f"{stored:,.0f}", f"{work:.1f}"))
    bands = [f"excess_{band}{end}" for band in ("small", "large") for end in ("", "_low", "_high")]
    columns = ["method", *bands, "slots_to_converge", "stored", "optimisations"]
    job.write(pd.DataFrame(rows, columns=columns), digits=4)
    write_table(job.outputs, HEADERS, shown)
