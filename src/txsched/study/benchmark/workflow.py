"""The kernels' benchmark, and the workflow's processor time beside that of the first release."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from txsched.study.benchmark.run import measure, with_ratios
from txsched.study.benchmark.timing import Row
from txsched.study.jobs.job import Job
from txsched.study.jobs.launch import launch_here, workflow_root
from txsched.study.settings import Study

JOBS = 8
FIRST_RELEASE = "093e70f"


def run(job: Job, study: Study) -> None:
    quick = study.slots < Study().slots
    job.write(pd.concat([measure(quick), with_ratios(whole_workflow(study, quick))]), digits=4)


def whole_workflow(study: Study, quick: bool) -> Iterator[Row]:
    """Each run starts from an empty cache. The rest of the full run then follows `paper`."""
    settings = study.model_dump(mode="json", exclude={"scenarios"}, exclude_unset=True)
    with tempfile.TemporaryDirectory(prefix="txsched-benchmark-") as name:
        old, new = Path(name, "old"), Path(name, "new")
        os.environ["NUMBA_CACHE_DIR"] = str(old / "cache")
        if _check_out_first_release(old):
            command = [sys.executable, "-P", "-m", "snakemake", "--cores", str(JOBS), "-q", "all"]
            command += ["--configfile", "workflow/config/quick.yaml"] * quick
            seconds = _processor_time(lambda: subprocess.call(command, cwd=old))
            yield Row("workflow", f"all at {FIRST_RELEASE}", seconds, "run", "its own settings")
        os.environ["NUMBA_CACHE_DIR"] = str(new / "cache")
        paper = _processor_time(lambda: launch_here(new, settings, JOBS, ["paper"]))
        rest = _processor_time(lambda: launch_here(new, settings, JOBS))
    yield Row("workflow", "all", paper + rest, "run", "")
    yield Row("workflow", "paper", paper, "run", "")


def _check_out_first_release(folder: Path) -> bool:
    clone = ["git", "clone", "--quiet", "--no-checkout", str(workflow_root()), str(folder)]
    try:
        subprocess.run(clone, check=True)
        subprocess.run(["git", "checkout", "--quiet", FIRST_RELEASE], cwd=folder, check=True)
    except (OSError, subprocess.CalledProcessError):
        print(
            f"skipping {FIRST_RELEASE}, which needs a git clone with its history", file=sys.stderr
        )
        return False
    return True


def _processor_time(run: Callable[[], int]) -> float:
    def children() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = children()
    if run():
        sys.exit("The workflow failed.")
    return children() - before
