"""The kernels' benchmark, and the whole workflow's wall time against its simulation time."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from txsched.study.benchmark.run import measure
from txsched.study.experiments.job import WORKED, Job
from txsched.study.launch import launch
from txsched.study.settings import Study

JOBS = 8
SIMULATING = ("*_[0-9]*-[0-9]*.log", "theorem*_runs.log")
COMPILE_ALL = """
from txsched.study.experiments.designs import design
from txsched.study.settings import Study
from txsched.study.runs import run_curves
study = Study(slots=100, points=3)
run_curves(design(study, "frontier") + design(study, "priorities"), [0])
"""


def run(job: Job, study: Study, quick: bool) -> None:
    job.write(pd.concat([measure(quick), whole_workflow(study)]), digits=4)


def whole_workflow(study: Study) -> pd.DataFrame:
    """From an empty cache. Compiling comes first, so that it cannot count as simulation."""
    settings = study.model_dump(mode="json", exclude={"scenarios"})
    with tempfile.TemporaryDirectory(prefix="txsched-benchmark-") as scratch:
        os.environ["NUMBA_CACHE_DIR"] = scratch
        started = time.perf_counter()
        subprocess.run([sys.executable, "-P", "-c", COMPILE_ALL], check=True)
        launch(Path(scratch), settings, JOBS, ["--quiet", "all"], check=True)
        wall = time.perf_counter() - started
        logs = [log for name in SIMULATING for log in Path(scratch, "results/raw/logs").glob(name)]
        simulating = sum(float(log.read_text().rpartition(WORKED)[2]) for log in logs)
    ideal = simulating / min(JOBS, os.cpu_count() or 1)
    table = pd.DataFrame(
        {"implementation": ["simulation / cores", "wall"], "seconds": [ideal, wall]}
    )
    return table.assign(task="workflow", ratio=table["seconds"] / ideal)
