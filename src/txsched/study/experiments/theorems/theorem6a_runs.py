"""The first Theorem 6: Algorithm 1, updating every T slots."""

from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems.learning import approximation_runs


def run(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    job.write(approximation_runs(scenario, delta=10, periods=[10, 40], slots=slots, seeds=seeds))
