"""Every speed comparison in one run. `ratio` is a row's time over that of its task's first row."""

from collections.abc import Iterable

import pandas as pd

from txsched.settings.scenario import Scenario
from txsched.study.benchmark import deciding, lanes, learning, radios, solving, stepping
from txsched.study.benchmark.timing import Row
from txsched.study.jobs.job import Job
from txsched.study.settings import Study

PRICE = 0.1


def run(job: Job, slots: int) -> None:
    job.write(measure(quick=slots < Study().slots), digits=4)


def measure(quick: bool) -> pd.DataFrame:
    """Quick runs every task once on a small model. Its times show only that the tasks run."""
    buffers, slots, rounds = (
        ((20, 200, 2000), 200, 1) if quick else ((500, 5000, 50_000), 10_000, 3)
    )
    scenario = Scenario.parse({"link": {"buffer": buffers[0]}})
    trial = learning.Trial(scenario, PRICE, slots, rounds)
    rows = [
        *solving.against_peers(scenario, PRICE, rounds),
        *radios.against_quantecon(rounds),
        *solving.by_buffer(scenario, PRICE, buffers, rounds),
        *(row for buffer in buffers for row in learning.sandwich_against_dense(trial, buffer)),
        *learning.compiled_against_plain(trial),
        *learning.ours_against_learner(trial),
        *lanes.against_one_by_one(trial),
        deciding.from_python(slots, rounds),
        *stepping.against_cartpole(slots, rounds),
    ]
    return with_ratios(rows)


def with_ratios(rows: Iterable[Row]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows)).astype({"peak_bytes": "Int64"})
    table.insert(3, "ratio", table.seconds / table.groupby("task").seconds.transform("first"))
    return table
