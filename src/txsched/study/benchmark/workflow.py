"""The kernels' benchmark, and processor times beside those of the first release."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from txsched.study.benchmark import deciding
from txsched.study.benchmark.run import measure, with_ratios
from txsched.study.benchmark.timing import Row
from txsched.study.jobs.job import Job
from txsched.study.jobs.launch import launch_here, workflow_root
from txsched.study.settings import Study

JOBS = 8
FIRST_RELEASE = "093e70f"


def run(job: Job, study: Study) -> None:
    quick = study.slots < Study().slots
    kernels = measure(quick)
    with tempfile.TemporaryDirectory(prefix="txsched-benchmark-") as name:
        old, new = Path(name, "old"), Path(name, "new")
        rows = [*first_release(old, study.slots)] if not quick and _install(old) else []
        rows += today(new, study, with_tests=bool(rows))
    rows.sort(key=lambda row: row.task)
    job.write(pd.concat([kernels, with_ratios(rows)]), digits=4)


def first_release(folder: Path, slots: int) -> Iterator[Row]:
    """The README's two commands, in that order and from an empty cache."""
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
    launcher = [sys.executable, str(folder / "run.py")]
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": ""}}
    commands = {"workflow": ["snakemake", "--cores", str(JOBS)], "tests": ["pytest"]}
    for task, command in commands.items():
        seconds = _processor_time(subprocess.call, [*launcher, *command], **options)
        yield Row(task, FIRST_RELEASE, seconds, "run", "")
    yield _deciding(FIRST_RELEASE, [*launcher, "python"], slots, **options)


def today(folder: Path, study: Study, with_tests: bool) -> Iterator[Row]:
    """The same, but that `paper` comes first, and the rest of the full run follows it."""
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
    settings = study.model_dump(mode="json", exclude={"scenarios"}, exclude_unset=True)
    paper = _processor_time(launch_here, folder, settings, JOBS, ["paper"])
    rest = _processor_time(launch_here, folder, settings, JOBS)
    yield Row("workflow", "all", paper + rest, "run", "")
    yield Row("workflow", "paper", paper, "run", "")
    if with_tests:
        command = [sys.executable, "-m", "pytest"]
        seconds = _processor_time(subprocess.call, command, cwd=workflow_root())
        yield Row("tests", "txsched", seconds, "run", "")
    yield _deciding("txsched", [sys.executable], study.slots)


def _deciding(name: str, python: list[str], slots: int, **options: Any) -> Row:
    seconds = subprocess.check_output([*python, "-P", deciding.__file__, str(slots)], **options)
    return Row("Scheduler.decide", name, float(seconds), "slot", "adaptive, from Python")


def _install(folder: Path) -> bool:
    """The first release gets the libraries of its own lock."""
    clone = ["git", "clone", "--quiet", "--no-checkout", str(workflow_root()), str(folder)]
    try:
        subprocess.run(clone, check=True)
        subprocess.run(["git", "checkout", "--quiet", FIRST_RELEASE], cwd=folder, check=True)
        subprocess.run([sys.executable, "run.py", "true"], cwd=folder, check=True)
    except (OSError, subprocess.CalledProcessError):
        print(f"skipping {FIRST_RELEASE}, which needs git's history, and PyPI", file=sys.stderr)
        return False
    return True


def _processor_time(run: Callable[..., int], *arguments: Any, **options: Any) -> float:
    def children() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = children()
    if run(*arguments, **options):
        sys.exit("A run that was being timed has failed; its output is above.")
    return children() - before
