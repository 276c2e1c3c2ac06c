"""Theorem 4: the batch learner's distance from V* as it runs, for each step size."""

from typing import get_args

import pandas as pd

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics, sample_path
from txsched.planning.exact import solve_discounted
from txsched.settings.readings import Step
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Options
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems import forms
from txsched.study.experiments.theorems.learning import learned_values


def run(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    link, price = make_link(scenario), forms.price_of(scenario, forms.TYPICAL_PRICE)
    optimum = solve_discounted(link, make_dynamics(scenario), price, forms.TOLERANCE).values
    rows = []
    for seed in range(seeds):
        path = sample_path(scenario, slots, seed)
        for step in get_args(Step):
            for slot, V in learned_values(link, price, Options(delta=0, period=1, step=step), path):
                # In percent of the error of V = 0, where the learner starts.
                error = forms.largest(100 * abs(V - optimum) / abs(optimum).max())
                rows.append((step, price, slot, seed, error))
    job.write(pd.DataFrame(rows, columns=["step", "price", "slot", "seed", "error"]))
