"""The first Theorem 6: Algorithm 1, updating every T slots."""

from txsched.experiments.job import Job
from txsched.experiments.theorems.learning import approximation_runs
from txsched.settings.scenario import Scenario


def run(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    job.write(approximation_runs(scenario, delta=10, periods=[10, 40], slots=slots, seeds=seeds))
