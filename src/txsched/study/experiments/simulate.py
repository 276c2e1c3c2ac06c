"""Run curves on a block of seeds."""

from txsched.study.curve import Curve
from txsched.study.experiments.job import Job
from txsched.study.runs import run_curves


def run(job: Job, curves: list[Curve], first: int, last: int) -> None:
    job.write(run_curves(curves, range(first, last + 1)), digits=10)
