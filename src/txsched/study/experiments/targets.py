"""Ours: whether the adaptive scheduler meets its targets, here and on other links."""

import pandas as pd

from txsched.study.analysis.targets import early_parts, energy_parts, steering_parts
from txsched.study.experiments.job import Job

HOME = ["frontier", "steering"]


def run(job: Job) -> None:
    runs, cases = job.read(), {}
    for channel, learning in runs[runs["design"] == "learning"].groupby("channel"):
        home = runs[runs["design"].isin(HOME) & (runs["channel"] == channel)]
        cases[channel] = [*energy_parts(home), *early_parts(learning), *steering_parts(home)]
    for name, other in runs[~runs["design"].isin([*HOME, "learning"])].groupby("design"):
        cases[name] = [*energy_parts(other), *steering_parts(other)]
    rows = [
        (
            case,
            part.name,
            *part.estimate,
            *((part.at_most, part.outcome) if part.counts else (None, None)),
        )
        for case, parts in cases.items()
        for part in parts
    ]
    columns = ["scenario", "measure", "percent", "low", "high", "target", "outcome"]
    job.write(pd.DataFrame(rows, columns=columns), digits=4)
