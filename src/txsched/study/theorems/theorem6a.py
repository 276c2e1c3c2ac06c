"""The first Theorem 6: Theorem 5's check, with an update every T slots."""

from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import theorem5
from txsched.study.theorems.theorem5 import run

__all__ = ["CLAIMS", "run", "simulate"]

PERIODS = (10, 40)


def simulate(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    job.write(theorem5.distances(scenario, PERIODS, slots, seeds))


CLAIMS = [
    theorem5.CLAIMS[0]._replace(
        id="T6a",
        claim="The first Theorem 6: Theorem 5 still holds with an update every T slots",
        rule="Theorem 5's rule, for each T.",
        target="theorem6a",
    )
]
