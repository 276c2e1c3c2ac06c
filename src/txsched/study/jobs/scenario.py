"""A user's scenario as a target of the workflow, by way of `txsched compare`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job


def run(job: Job, scenario: Scenario, seeds: int, slots: int) -> None:
    folder = job.outputs[0].parent
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, folder.name)  # which gives the page its title
        file.write_text(scenario.model_dump_json(exclude_defaults=True), "utf-8")
        command = [sys.executable, "-P", "-c", "from txsched.cli import main; main()", "compare"]
        command += [str(file), f"--seeds={seeds}", f"--slots={slots}", f"--out={folder}", "--quiet"]
        sys.exit(subprocess.call(command))
