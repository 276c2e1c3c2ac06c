"""Theorem 5: Algorithm 1, updating in every slot."""

import math

from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems.learning import approximation_runs


def run(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    # An update in every slot settles sooner, and without concavity the exact one is slow.
    shorter = math.ceil(slots / 5)
    job.write(approximation_runs(scenario, delta=10, periods=[1], slots=shorter, seeds=seeds))
