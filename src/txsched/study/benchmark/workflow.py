"""The kernels' benchmark, and processor times beside those of the first release."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from txsched.sources import PACKAGE
from txsched.study.benchmark import deciding
from txsched.study.benchmark.run import measure, with_ratios
from txsched.study.benchmark.timing import Row
from txsched.study.jobs.job import Job
from txsched.study.jobs.launch import launch_here, workflow_root
from txsched.study.settings import Study

JOBS = 8
FIRST_RELEASE = "093e70f"
PYTHON = [sys.executable, "-P"]


def run(job: Job, study: Study) -> None:
    quick = study.slots < Study().slots
    kernels = measure(quick)
    with tempfile.TemporaryDirectory(prefix="txsched-benchmark-") as name:
        scratch = Path(name)
        old = _first_release(scratch / "old")
        rows = [*calls(old, study.slots), *whole_workflow(old, scratch, study, quick)]
        if old and not quick:
            rows += tests(old, scratch)
    job.write(pd.concat([kernels, with_ratios(rows)]), digits=4)


def calls(old: Path | None, slots: int) -> Iterator[Row]:
    sources = {"today": PACKAGE.parent} | ({FIRST_RELEASE: old / "src"} if old else {})
    for name, source in sources.items():
        command = [*PYTHON, deciding.__file__, str(slots)]
        seconds = subprocess.check_output(command, env=_importing(source))
        yield Row("Scheduler.decide", name, float(seconds), "slot", "adaptive, from Python")


def whole_workflow(old: Path | None, scratch: Path, study: Study, quick: bool) -> Iterator[Row]:
    """Each release starts from an empty cache. The rest of the full run follows `paper`."""
    if old:
        os.environ["NUMBA_CACHE_DIR"] = str(scratch / "old_cache")
        command = [*PYTHON, "-m", "snakemake", "--cores", str(JOBS), "--quiet", "all"]
        command += ["--configfile", "workflow/config/quick.yaml"] * quick
        seconds = _processor_time(subprocess.call, command, cwd=old, env=_importing(old / "src"))
        yield Row("workflow", f"all at {FIRST_RELEASE}", seconds, "run", "its own settings")
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "new_cache")
    settings = study.model_dump(mode="json", exclude={"scenarios"}, exclude_unset=True)
    paper = _processor_time(launch_here, scratch / "new", settings, JOBS, ["paper"])
    rest = _processor_time(launch_here, scratch / "new", settings, JOBS)
    yield Row("workflow", "all", paper + rest, "run", "")
    yield Row("workflow", "paper", paper, "run", "")


def tests(old: Path, scratch: Path) -> Iterator[Row]:
    """The README's test command. It follows the workflow there too, and so finds its cache."""
    for name, root, cache in ((FIRST_RELEASE, old, "old"), ("today", workflow_root(), "new")):
        os.environ["NUMBA_CACHE_DIR"] = str(scratch / f"{cache}_cache")
        command, env = [*PYTHON, "-m", "pytest", "--quiet"], _importing(root / "src")
        seconds = _processor_time(subprocess.call, command, cwd=root, env=env)
        yield Row("tests", name, seconds, "run", "after the workflow")


def _first_release(folder: Path) -> Path | None:
    clone = ["git", "clone", "--quiet", "--no-checkout", str(workflow_root()), str(folder)]
    try:
        subprocess.run(clone, check=True)
        subprocess.run(["git", "checkout", "--quiet", FIRST_RELEASE], cwd=folder, check=True)
    except (OSError, subprocess.CalledProcessError):
        print(
            f"skipping {FIRST_RELEASE}, which needs a git clone with its history", file=sys.stderr
        )
        return None
    return folder


def _importing(source: Path) -> dict[str, str]:
    paths = [str(source), os.environ.get("PYTHONPATH", "")]
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}


def _processor_time(run: Callable[..., int], *arguments: object, **options: object) -> float:
    def children() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = children()
    if run(*arguments, **options):
        sys.exit("A run that was being timed has failed; its output is above.")
    return children() - before
