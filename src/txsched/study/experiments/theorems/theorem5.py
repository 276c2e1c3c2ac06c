"""Theorem 5 and the first Theorem 6: how far Algorithm 1 strays from the exact update."""

from txsched.plots import theme
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems.over_slots import (
    draw_approximation,
    summarise_approximation,
)


def run(job: Job) -> None:
    table = summarise_approximation(job.read())
    job.write(table, digits=4)
    theme.save(draw_approximation(table), job.outputs)
