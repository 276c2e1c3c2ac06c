"""Starting the workflow from Python, whether this is a checkout or an installed wheel."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from txsched.files import write_text
from txsched.sources import PACKAGE


def workflow_root() -> Path:
    """The folder with the Snakefile."""
    bundled = PACKAGE / "bundled"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


def launch(
    directory: Path,
    settings: Mapping[str, Any],
    cores: int,
    arguments: Sequence[str] = (),
    **process: Any,
) -> subprocess.CompletedProcess:
    """Run Snakemake so that it writes straight into `directory`."""
    # Jobs on a cluster read this file too, so it cannot be in a temporary folder.
    config = directory.resolve() / ".snakemake" / "settings.json"
    write_text(config, json.dumps({**settings, "output": "."}))
    snakefile = workflow_root() / "Snakefile"
    command = [sys.executable, "-P", "-m", "snakemake", "--configfile", str(config)]
    command += ["--snakefile", str(snakefile), "--directory", str(directory)]
    command += ["--rerun-incomplete", "--show-failed-logs", "--cores", str(cores), *arguments]
    environment = process.pop("env", os.environ) | caches_in(directory)
    # Ctrl-C reaches Snakemake too, which needs time to stop its jobs and unlock the folder.
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.run(command, env=environment, **process)
    finally:
        signal.signal(signal.SIGINT, before)


def launch_here(
    scratch: Path, settings: Mapping[str, Any], cores: int, targets: Sequence[str] = ()
) -> int:
    """A quiet run on this machine, whatever profile is set: no cluster could see `scratch`."""
    environment = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    arguments = [*targets, "--quiet", "all"]
    options = {"env": environment, "stderr": subprocess.STDOUT}
    return launch(scratch, settings, cores, arguments, **options).returncode


def caches_in(directory: Path) -> dict[str, str]:
    """Environment variables that keep caches in the working directory if home is not writable."""
    if os.access(Path.home(), os.W_OK):
        return {}
    folder = str(directory.resolve() / ".snakemake" / "cache")
    return {name: os.environ.get(name, folder) for name in ("XDG_CACHE_HOME", "MPLCONFIGDIR")}
