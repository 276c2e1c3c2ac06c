"""Runs in which the link changes half-way: the cost in each window of slots."""

import numpy as np
import pandas as pd

from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.schedulers.registry import build
from txsched.settings.readings import Readings
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import loop
from txsched.study.experiments.job import Job

WINDOWS = 20  # on each side of the change


def run(
    job: Job,
    before: Scenario,
    after: Scenario,
    readings: Readings,
    slots: int,
    price: float,
    memory: float,
    first: int,
    last: int,
) -> None:
    link, width, usual = make_link(before), slots // WINDOWS, Options(**readings.model_dump())
    half = width * WINDOWS
    contenders = {
        "optimal_after": ("optimal_average", after, usual),
        "optimal_average": ("optimal_average", before, usual),
        "adaptive": ("adaptive", before, usual),
        "adaptive_forgetting": ("adaptive", before, usual.changed({"memory": memory})),
        "learner": ("learner", before, usual),
        "learner_rescaled": ("learner_rescaled", before, usual),
    }
    tables = []
    for seed in range(first, last + 1):
        old, new = sample_path(before, half, seed), sample_path(after, 2 * half, seed)
        path = SamplePath(np.append(old.states[:half], new.states[half:]), new.arrivals)
        for name, (method, scenario, options) in contenders.items():
            history = loop.run(build(method, scenario, Aim("price", price), options), link, path)
            cost = (history.left[:, 0] + price * history.energy).reshape(-1, width).mean(axis=1)
            ends = width * np.arange(1 - WINDOWS, WINDOWS + 1)  # counted from the change
            tables.append(pd.DataFrame({"method": name, "seed": seed, "value": ends, "cost": cost}))
    job.write(pd.concat(tables), digits=10)
