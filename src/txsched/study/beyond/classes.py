"""The mended learner's changes, tried on Algorithm 2."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.intervals import interval
from txsched.plots.tables import write_table
from txsched.simulation.curves import at_energy
from txsched.study.beyond.ladder import AS_THE_PAPER
from txsched.study.curve import Curve
from txsched.study.figures import fig11
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.words import more, number, span

# A label, a method, and its changes.
VARIANTS: dict[str, tuple[str, str, dict]] = {
    "priority": ("The paper's Algorithm 2", "priority", {}),
    "breakpoints": ("(a) alone", "priority_mended", AS_THE_PAPER | {"start": 0}),
    "start": ("(b) alone", "priority", {"start": 1}),
    "both": ("(a) and (b)", "priority_mended", AS_THE_PAPER),
    "mended": ("All four changes", "priority_mended", {}),
}
# In multiples of the least energy that carries all the traffic.
ENERGIES = {0.25: "A quarter of the energy needed", 1: "Just enough", 2: "Twice as much"}


def curves(study: Study) -> list[Curve]:
    papers = fig11.contenders(study, (min(ENERGIES), max(ENERGIES)))[0]
    light = {"seeds": study.sensitivity.seeds, "points": min(study.points, 12), "pilots": 1}
    return [
        papers.model_copy(
            update=light
            | {"name": name, "method": method, "mending": tuple(sorted(changes.items()))}
        )
        for name, (_, method, changes) in VARIANTS.items()
    ]


def run(job: Job) -> None:
    bound = fig11.utility_bound(job.curves[0].scenario)
    energies, rows = np.interp([*ENERGIES], fig11.BOUND_ENERGIES, bound["energy"]), []
    papers = at_energy(job.runs["priority"], "utility", energies)
    for name in VARIANTS:
        utility, delay = (at_energy(job.runs[name], c, energies) for c in ("utility", "delay"))
        for n, multiple in enumerate(ENERGIES):
            gain = interval(100 * (utility[:, n] / papers[:, n] - 1))
            rows.append((name, multiple, utility[0, n], *gain, delay[0, n]))
    columns = ["variant", "energy", "utility", "gain", "low", "high", "delay"]
    job.write(table := pd.DataFrame(rows, columns=columns), digits=4)
    shown = [
        (VARIANTS[str(name)][0], *map(cell, own.itertuples()))
        for name, own in table.groupby("variant", sort=False)
    ]
    write_table(job.outputs, ["Algorithm 2: utility; mean delay", *ENERGIES.values()], shown)
    delay = table.pivot(index="energy", columns="variant", values="delay")
    ratio = delay["both"] / delay["priority"]
    job.explain(
        f"The changes bring {more(table['gain'][table['variant'] != 'priority'])} utility.",
        f"With (a) and (b) the delay is {number(ratio[2], digits=2)} times Algorithm 2's where "
        f"energy is ample, and {span(ratio[[0.25, 1]])} times where it is scarce.",
        "Waiting is free under this utility, so the discount is better kept.",
    )


def cell(row: Any) -> str:
    if np.isnan(row.utility):
        return "uses less energy"
    return f"{row.utility:.2f}; {number(row.delay, 'slots', 2)}"
