"""Run curves on a block of seeds."""

from txsched.experiments.job import Job
from txsched.settings.sweep import Curve
from txsched.simulation.sweep import run_curves


def run(job: Job, curves: list[Curve], first: int, last: int) -> None:
    job.write(run_curves(curves, range(first, last + 1)), digits=10)
