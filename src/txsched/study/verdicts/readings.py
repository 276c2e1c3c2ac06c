"""Which combination of readings comes closest to Table 3? Nothing else enters the score."""

from itertools import product
from typing import Any, get_args

import pandas as pd

from txsched.model.streams import FIRST_TUNING_SEED
from txsched.settings.readings import Gap, Step
from txsched.study.curve import Curve, curve
from txsched.study.figures.table3 import PAPER, distance, states_of
from txsched.study.jobs.job import Job
from txsched.study.settings import Study

UNITS = {
    "5,000 bits": {"packet_bits": 5000, "symbol_rate": 500_000},
    "10,000 bits": {"packet_bits": 10_000, "symbol_rate": 1_000_000},
    "kilobits": {"packet_bits": 1000, "symbol_rate": 1_000_000},
}
OVERFLOW = {"penalised": None, "free": 0}
FACTORS = ["units", "overflow", "gap", "step"]
# The count changes slowly along a curve, and hardly at all between seeds.
ROUGH: dict[str, Any] = {"points": 4, "pilots": 1, "seeds": 2, "first_seed": FIRST_TUNING_SEED}


def changes(units: str, overflow: str, gap: str, step: str) -> dict[str, Any]:
    link = UNITS[units] | {"overflow_penalty": OVERFLOW[overflow]}
    return {"link": link, "readings": {"gap": gap, "step": step}}


def curves(study: Study) -> list[Curve]:
    found = []
    for names in product(UNITS, OVERFLOW, get_args(Gap), get_args(Step)):
        reading, about = study.changed(changes(*names)), {"case": "|".join(names), "period": 1}
        for delta in filter(None, PAPER):
            found.append(curve(reading, "learner", f"{delta:g}", delta=delta, **about, **ROUGH))
    return found


def run(job: Job) -> None:
    rows = []
    for case, runs in job.runs.by("case").items():
        counts = {one.options.delta: float(states_of(own)[0]) for one, own in runs.entries}
        row = dict(zip(FACTORS, case.split("|"), strict=True))
        shown = {f"states_{delta:g}": count for delta, count in counts.items()}
        rows.append(row | shown | {"distance": distance(counts)})
    job.write(pd.DataFrame(rows).sort_values("distance", kind="stable"), digits=4)
