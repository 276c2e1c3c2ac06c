"""What a Snakemake user types, on a checkout in which nothing has run."""

import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys

import pytest
from workflow_runs import REPOSITORY, Project

from txsched.study.jobs import launch


@pytest.fixture
def clone(tmp_path):
    Project.copy(tmp_path, tmp_path)
    for folder in ("results", "paper_figures"):
        shutil.copytree(REPOSITORY / folder, tmp_path / folder, ignore=lambda *_: ["raw"])

    def snakemake(*arguments, **options):
        command = [sys.executable, "-m", "snakemake", *arguments]
        merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        result = subprocess.run(command, cwd=tmp_path, **merged, **options)
        assert result.returncode == 0, result.stdout[-3000:]
        return result.stdout

    return snakemake


def test_a_committed_file_asked_for_by_its_path_is_made_anew(clone):
    plan = clone("-n", "paper_figures/fig7.pdf", "--config", "seeds=4")
    assert "rule fig7:" in plan and "fig7/seeds_0-3.csv" in plan


@pytest.mark.slow
def test_the_plan_is_short_and_every_target_is_described(clone):
    commands = [line for line in clone("-n", "-p").splitlines() if "txsched.study" in line]
    assert len(commands) > 50 and statistics.median(map(len, commands)) < 400
    assert not any("{" in command for command in commands)  # settings are in the recipe
    rules = [line for line in clone("--list-rules").splitlines() if not line.startswith("Using")]
    assert len(rules) > 30 and all(re.fullmatch(r"\w+ \(.+\)", line) for line in rules)


@pytest.mark.slow
def test_it_runs_without_cores_and_jobs_keep_the_users_pythonpath(clone, tmp_path):
    (modules := tmp_path / "modules").mkdir()
    (modules / "sitecustomize.py").write_text("print('from an environment module')")
    clone("fig13", env=os.environ | {"PYTHONPATH": str(modules)})
    assert "environment module" in (tmp_path / "results/raw/logs/fig13.log").read_text()


@pytest.mark.slow
def test_a_target_may_follow_the_documented_cluster_command(clone):
    page = (REPOSITORY / "docs/workflow.md").read_text("utf-8").replace("\\\n", "")
    [command] = re.findall(r"^snakemake (.*profiles/slurm.*)$", page, re.MULTILINE)
    plan = clone("-n", *shlex.split(command), "fig7")
    assert "rule fig7:" in plan and "rule report:" not in plan


def test_verify_stays_on_this_machine_whatever_profile_is_set(monkeypatch, tmp_path):
    seen = {}

    def run(command, env, **_):
        seen.update(env)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setenv("SNAKEMAKE_PROFILE", "slurm")
    monkeypatch.setattr(launch.subprocess, "run", run)
    launch.launch_here(tmp_path, {}, cores=1)
    assert "PATH" in seen and "SNAKEMAKE_PROFILE" not in seen
