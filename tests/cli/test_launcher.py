"""run.py, and the bounds of what it installs."""

import os
import re
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
# The real launcher, in this environment instead of one that it would install.
LAUNCH = """
import sys, run
run.install = lambda: None
sys.exit(run.main(sys.argv[1:]))
"""
SLOW_TO_CLEAN_UP = """
import signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    print("started", flush=True)
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.5)
    print("cleaned up")
    sys.exit(3)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
def test_ctrl_c_lets_the_command_clean_up():
    command = [sys.executable, "-B", "-c", LAUNCH, sys.executable, "-c", SLOW_TO_CLEAN_UP]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes) as process:
        assert process.stdout.readline() == "started\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate() == ("cleaned up\n", "")
    assert process.returncode == 3


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    texts = project["dependencies"] + [t for e in extras if e != "peers" for t in extras[e]]
    return {r.name.replace(".", "-"): r.specifier for r in map(Requirement, texts)}


def test_the_lock_has_every_requirement_within_its_bounds():
    lock = (ROOT / "envs/requirements.txt").read_text()
    pins = dict(re.findall(r"^(\S+)==(\S+)", lock, re.MULTILINE))
    assert [name for name, bounds in requirements().items() if pins[name] not in bounds] == []
    assert "://" not in lock


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("nbconvert", "7.16.4"),  # fails with today's mistune
        ("snakemake-executor-plugin-slurm", "2.0.0"),  # has no --slurm-status-command
        ("numba", "99"),  # private parts of these two are used
        ("pydantic", "2.99"),
    ],
)
def test_versions_that_may_not_work_are_excluded(name, version):
    assert version not in requirements()[name]
