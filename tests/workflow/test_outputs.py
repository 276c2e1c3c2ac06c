import shutil

import pandas as pd
import pytest
from workflow_runs import REPOSITORY, Project

from txsched.files import atomic
from txsched.study.jobs.verify import compare


@pytest.mark.parametrize("number", range(5, 13))
def test_each_figure_has_its_pictures_and_its_data(finished, number):
    files = finished.artifacts()
    assert files[f"fig{number}.pdf"].startswith(b"%PDF")
    assert files[f"fig{number}.png"].startswith(b"\x89PNG")
    points = pd.read_csv(finished.output / f"results/fig{number}.csv")
    assert {"method", "delay", "energy", "loss"} <= set(points)
    assert number > 10 or "optimal" in set(points["method"])


def test_the_quick_run_makes_every_committed_artifact_and_touches_none(finished):
    committed = {f.name for d in ("results", "paper_figures") for f in (REPOSITORY / d).glob("*.*")}
    assert set(finished.artifacts()) == committed - {"benchmark.csv", "agents.csv"}
    assert not (finished.directory / "results").exists()


def test_a_fresh_clone_recomputes_what_is_committed(finished, tmp_path):
    clone = Project(finished.source, tmp_path)
    shutil.copytree(finished.output, clone.output, ignore=shutil.ignore_patterns("raw"))
    assert clone.pending("fig7") == {"sweep:references", "sweep:fig7", "fig7"}
    assert {"theorem1", "sweep:fig5", "claims", "report"} <= clone.pending()


def test_a_scenario_file_becomes_a_target(finished, tmp_path):
    (tmp_path / "my link.yaml").write_text("link: {buffer: 40}")
    project = Project(finished.source, tmp_path)
    project.snakemake("--config", "scenarios=['my link.yaml']", "--cores", "1", "my_link")
    table = pd.read_csv(project.output / "results/scenarios/my_link/tradeoff.csv")
    assert {"adaptive", "optimal"} <= set(table["method"])


@pytest.mark.slow
def test_a_scenario_keeps_a_name_that_a_newer_target_has(tmp_path):
    (tmp_path / "ladder.yaml").write_text("link: {buffer: 40}")
    given = ("--config", "scenarios=[ladder.yaml]", "-n", "ladder")
    assert "scenarios/ladder/tradeoff.csv" in Project(REPOSITORY, tmp_path).snakemake(*given).stdout


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("link={bufer: 5}", ["link.bufer", "Did you mean buffer?"]),
        ("seeds=1", ["seeds = 1", "≥ 2"]),
        ("channel={kind: iid, doppler_hz: 9}", ["doppler_hz = 9", "6.9"]),
    ],
)
@pytest.mark.slow
def test_a_bad_setting_stops_before_any_job(tmp_path, setting, words):
    project = Project(REPOSITORY, tmp_path)
    result = project.snakemake("--cores", "1", "--config", setting, check=False)
    assert result.returncode and not project.output.exists()
    assert all(word in result.stdout for word in words), result.stdout


def test_verify_fails_when_a_kept_number_is_altered(finished, tmp_path, capsys):
    kept = shutil.copytree(finished.output, tmp_path / "kept")
    assert compare(kept, finished.output) == 0
    table = pd.read_csv(kept / "results/fig7.csv")
    table.loc[3, "energy"] *= 1.01
    table.to_csv(kept / "results/fig7.csv", index=False)
    shutil.copy(kept / "paper_figures/fig7.png", kept / "paper_figures/fig8.png")
    (kept / "paper_figures/table3.md").unlink()
    capsys.readouterr()
    assert compare(kept, finished.output) == 3
    lines = capsys.readouterr().out.splitlines()[1:]
    assert len(lines) == len(finished.artifacts())
    assert any(line.startswith("DIFFERS results/fig7.csv: line 5") for line in lines)


def test_snakemakes_own_report_has_every_figure_with_its_caption(finished, tmp_path):
    finished.snakemake("--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(name in page for name in finished.artifacts() if name.endswith(".png"))
    assert "The mean gain halves at slot 0" in page


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    file = tmp_path / "result.csv"
    file.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(file) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
