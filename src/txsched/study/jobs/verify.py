"""Recompute everything in a scratch folder, and compare it with the results that are kept."""

import sys
import tempfile
from pathlib import Path

from txsched.study.jobs.differences import PIXELS_CHANGED, RELATIVE, difference
from txsched.study.jobs.job import Job
from txsched.study.jobs.launch import launch_here
from txsched.study.settings import Study

# Timings and trained agents are not reproducible, and are not part of the default run.
NOT_VERIFIED = {Path("results/benchmark.csv"), Path("results/agents.csv")}


def run(job: Job, study: Study, cores: int) -> None:
    settings = study.model_dump(mode="json", exclude={"scenarios"}, exclude_unset=True)
    with tempfile.TemporaryDirectory(prefix="txsched-verify-") as scratch:
        print("Recomputing every artifact in a scratch folder.", flush=True)
        if launch_here(Path(scratch), settings, cores):
            sys.exit("The workflow failed.")
        if differing := compare(Path(study.output), Path(scratch)):
            sys.exit(f"{differing} of the kept files differ from what the code computes.")


def compare(kept: Path, fresh: Path) -> int:
    """Print a line for each artifact. Returns how many differ."""
    print(f"Numbers may differ by {RELATIVE:.1%}, and pictures in {PIXELS_CHANGED:.1%} of pixels.")
    differing = 0
    for name in sorted((_artifacts(kept) | _artifacts(fresh)) - NOT_VERIFIED):
        fault = difference(kept / name, fresh / name)
        print(f"DIFFERS {name}: {fault}" if fault else f"ok      {name}")
        differing += fault is not None
    return differing


def _artifacts(root: Path) -> set[Path]:
    files = (file for folder in ("results", "paper_figures") for file in root.glob(f"{folder}/*"))
    return {file.relative_to(root) for file in files if file.is_file() and file.name[0] != "."}
