"""The mended learner's changes, tried on Algorithm 2."""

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
from txsched.study.words import number, span

# A label, a method, and its changes.
VARIANTS: dict[str, tuple[str, str, dict]] = {
    "priority": ("The paper's Algorithm 2", "priority", {}),
    "breakpoints": ("(a) alone", "priority_mended", AS_THE_PAPER | {"start": 0}),
    "start": ("(b) alone", "priority", {"start": 1}),
    "both": ("(a) and (b)", "priority_mended", AS_THE_PAPER),
    "mended": ("All four changes", "priority_mended", {}),
}
# In multiples of the least energy that carries all the traffic.
ENERGIES = {"overload": 0.25, "just enough": 1.0, "ample": 2.0}


def curves(study: Study) -> list[Curve]:
    papers = fig11.contenders(study, fig11.OVERLOAD_TO_FULL_SERVICE)[0]
    light = {"seeds": study.sensitivity.seeds}
    return [
        papers.model_copy(
            update=light
            | {"name": name, "method": method, "mending": tuple(sorted(changes.items()))}
        )
        for name, (_, method, changes) in VARIANTS.items()
    ]


def run(job: Job) -> None:
    bound = fig11.utility_bound(job.curves[0].scenario)
    multiples = [*ENERGIES.values()]
    energies, most = (
        np.interp(multiples, fig11.BOUND_ENERGIES, bound[c]) for c in ("energy", "utility")
    )
    rows = []
    for name in VARIANTS:
        share, delay = (at_energy(job.runs[name], c, energies) for c in ("utility", "delay"))
        for n, load in enumerate(ENERGIES):
            rows.append((name, load, *interval(100 * share[:, n] / most[n]), delay[0, n]))
    table = pd.DataFrame(rows, columns=["variant", "energy", "percent", "low", "high", "delay"])
    job.write(table, digits=4)
    shown = [
        (
            VARIANTS[str(name)][0],
            *(
                f"{number(row.percent, '%')}, {number(row.delay, 'slots', 2)}"
                for row in own.itertuples()
            ),
        )
        for name, own in table.groupby("variant", sort=False)
    ]
    write_table(job.outputs, ["", *(f"{m:g} × the least energy" for m in multiples)], shown)
    percent, delay = (
        table.pivot(index="energy", columns="variant", values=c) for c in ("percent", "delay")
    )
    job.explain(
        "Each cell gives the utility, as a share of the most that this energy can buy, and the "
        "mean delay.",
        f"With all four changes the utility is {span(percent['mended'], '%')} of that bound, where "
        f"the paper's Algorithm 2 earns {span(percent['priority'], '%')}; the delay is "
        f"{span(delay['mended'] / delay['priority'])} times as long.",
    )
