"""Which combination of readings comes closest to Table 3 and Figs. 5 and 6 together?

Table 3 is off by the typical ratio of our counts to the paper's. Of each figure the paper gives
only a limit, 5% for δ = 30 and 10% for T = 40, so a figure is off by the ratio by which its worse
band of delay exceeds that limit. The distance is the root mean square of the three.

Points that lose data count here, or some readings would be scored on their smallest delays alone.
"""

from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from txsched.model.streams import FIRST_TUNING_SEED
from txsched.settings.readings import Gap, Step
from txsched.study.curve import Curve, curve
from txsched.study.figures import fig5, fig6
from txsched.study.figures.table3 import PAPER, distance, states_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import DELAYS, whatever_is_lost

UNITS = {
    "5,000 bits": {"packet_bits": 5000, "symbol_rate": 500_000},
    "10,000 bits": {"packet_bits": 10_000, "symbol_rate": 1_000_000},
    "kilobits": {"packet_bits": 1000, "symbol_rate": 1_000_000},
}
OVERFLOW = {"penalised": (None, "lost"), "free": (0, "lost"), "continued": (None, "continued")}
FACTORS = ["units", "overflow", "gap", "step"]
ROUGH: dict[str, Any] = {
    "points": 8,
    "pilots": 1,
    "span": (0.1, 10),
    "first_seed": FIRST_TUNING_SEED,
}
STEADY_SEEDS = 2  # with an update in every slot, a run hardly depends on its seed


def settings_of(units: str, overflow: str, gap: str, step: str) -> dict[str, Any]:
    penalty, past_buffer = OVERFLOW[overflow]
    link = UNITS[units] | {"overflow_penalty": penalty}
    return {"link": link, "readings": {"gap": gap, "step": step, "past_buffer": past_buffer}}


def curves(study: Study) -> list[Curve]:
    found = []
    for names in product(UNITS, OVERFLOW, get_args(Gap), get_args(Step)):
        reading = study.changed(settings_of(*names))
        noisy = ROUGH | {"case": "|".join(names), "seeds": study.sensitivity.seeds}
        steady = noisy | {"seeds": STEADY_SEEDS, "period": 1}
        middle = curve(reading, "learner", "10", delta=10, **steady)
        found += [
            middle,
            *(curve(reading, "learner", f"{d}", delta=d, **steady) for d in fig5.COMPARED),
            *(
                curve(reading, "learner", f"{d}", delta=d, placed_by=middle, **steady)
                for d in (5, 20)
            ),
            curve(reading, "learner", "rarely", delta=10, period=40, **noisy),
            curve(reading, "lyapunov", **noisy | {"points": study.points}),
        ]
    return found


def run(job: Job) -> None:
    rows = []
    for case, runs in whatever_is_lost(job.runs).by("case").items():
        counts = {delta: float(states_of(runs[f"{delta:g}"])[0]) for delta in PAPER if delta}
        costs = {"fig5": worse_band(runs, "30", "0"), "fig6": worse_band(runs, "rarely", "10")}
        over = np.maximum(np.array([*costs.values()]) / [fig5.LIMIT, fig6.LIMIT], 1)
        off = np.array([distance(counts), *100 * np.log(over)])
        row = dict(zip(FACTORS, case.split("|"), strict=True))
        row |= {f"states_{delta:g}": count for delta, count in counts.items()}
        rows.append(row | costs | {"table3": off[0], "distance": np.sqrt(np.mean(off**2))})
    job.write(pd.DataFrame(rows).sort_values("distance", kind="stable"), digits=4)


def worse_band(runs: Runs, name: str, reference: str) -> float:
    """Percent more energy, over as much of each band as both curves cover."""
    bands = (fig6.above(runs, name, reference, DELAYS[band])[0] for band in ("small", "moderate"))
    return float(pd.DataFrame(bands).mean(axis=1).max())
