"""What reruns, and that it gives the same bytes."""

import os
import signal
import subprocess
import time

from workflow_runs import Project

from txsched.jit import cache_folder


def simulations(pending):
    return {name for name in pending if "sweep" in name or name.endswith("_runs")}


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in finished.snakemake("--cores", "8").stdout


def test_one_figures_setting_reruns_it_and_what_depends_on_it(finished):
    verdicts = {"claims", "sweep:claims", "sensitivity", "report"}
    verdicts.add("frontier")  # it draws one of Fig. 7's curves too
    assert finished.pending("--config", "fig7={period: 5}") == {"sweep:fig7", "fig7"} | verdicts


def test_more_seeds_reuse_the_blocks_already_computed(finished):
    plan = finished.snakemake("--config", "seeds=6", "block=3", "-n", "fig7").stdout
    assert "first=3, last=5" in plan and "first=0" not in plan


def test_editing_the_style_reruns_no_simulation(finished, edit):
    edit("plots/theme.py", '"0.9"', '"0.8"')
    pending = finished.pending()
    assert {"fig5", "fig12", "report"} <= pending and not simulations(pending)


def test_editing_a_template_reruns_the_report(finished, edit):
    edit("study/report/report.html", "Contents", "Index")
    assert finished.pending() == {"report"}


def test_a_new_matplotlib_redraws_and_reruns_no_simulation(finished, tmp_path):
    (tmp_path / "matplotlib-99.dist-info").mkdir()
    (tmp_path / "matplotlib-99.dist-info/METADATA").write_text("Name: matplotlib\nVersion: 99\n")
    pending = finished.pending(env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert {"fig5", "theorem4", "report"} <= pending and not simulations(pending)


def test_editing_a_kernels_helper_reruns_with_the_new_code(finished, edit, tmp_path):
    # Lyapunov's loop is compiled in simulation/loop.py, and calls this from two files away.
    edit("schedulers/multiplier.py", "step * (energy", "2 * step * (energy")
    assert {"sweep:fig7", "sweep:fig11", "fig7", "claims"} <= finished.pending()
    block = "quick/results/raw/fig11/seeds_0-2.csv"
    Project(finished.source, tmp_path).snakemake("--cores", "1", block)
    old, new = ((root / block).read_text().splitlines() for root in (finished.directory, tmp_path))
    changed = {a.split(",")[0] for a, b in zip(old, new, strict=True) if a != b}
    assert 0 < len(changed) < len({line.split(",")[0] for line in old[1:]})  # those with a budget


def test_every_byte_is_the_same_under_the_worst_conditions(finished, tmp_path):
    """Other blocks, odd and long paths, a read-only source, no home, and a kill."""
    project = Project.copy(tmp_path / "read {only}", tmp_path / "else {where}")
    (scratch := tmp_path / ("long" * 25)).mkdir()
    files = sorted(project.source.rglob("*"))
    subprocess.run(["chmod", "-R", "a-w", project.source], check=True)
    # Not even root can make this home. Nor do permissions stop root, so we list the files too.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("XDG_")}
    environment |= {
        "HOME": "/dev/null/home",
        "PYTHONDONTWRITEBYTECODE": "1",
        "TMPDIR": str(scratch),
    }
    environment["XDG_CACHE_HOME"] = str(project.directory / "cache")
    environment["NUMBA_CACHE_DIR"] = str(cache_folder().parents[1])  # it is tested elsewhere
    options = {"env": environment, "cwd": tmp_path}
    blocks = ["--config", "block=2"]
    try:
        command = project.command(*blocks, "--cores", "2")
        doomed = subprocess.Popen(
            command, start_new_session=True, stderr=subprocess.DEVNULL, **options
        )
        while len(list(project.output.glob("results/raw/*/seeds_*.csv"))) < 12:
            assert doomed.poll() is None
            time.sleep(0.05)
        os.killpg(doomed.pid, signal.SIGKILL)
        doomed.wait()
        project.snakemake(*blocks, "--cores", "2", "--rerun-incomplete", "--nolock", **options)
    finally:
        subprocess.run(["chmod", "-R", "u+w", project.source], check=True)
    ours, theirs = project.artifacts(), finished.artifacts()
    assert [name for name in theirs if ours[name] != theirs[name]] == []
    assert sorted(project.source.rglob("*")) == files
