import os
import signal
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

from txsched.cli import main


def reproduce(*arguments):
    return CliRunner().invoke(main, ["reproduce", "--quick", *map(str, arguments)])


def test_it_builds_one_target_as_snakemake_does(finished, tmp_path):
    assert reproduce("fig6", "--out", tmp_path / "my results").exit_code == 0
    [figure] = tmp_path.glob("my results/paper_figures/*.png")
    assert figure.read_bytes() == finished.artifacts()["fig6.png"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [("sedes: 5", "Did you mean seeds?"), ("[1, 2]", "key: value"), ("scenarios: [no]", "no")],
)
def test_a_bad_setting_is_a_user_error(tmp_path, settings, words):
    (tmp_path / "mine.yaml").write_text(settings)
    result = reproduce("--configfile", tmp_path / "mine.yaml", "--out", tmp_path / "out")
    assert result.exit_code == 2 and words in result.output
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_misspelt_target_is_a_user_error(tmp_path):
    result = reproduce("figure7", "--out", tmp_path / "out")
    assert result.exit_code == 2 and "Did you mean fig7?" in result.output


@pytest.mark.slow
def test_further_options_go_to_snakemake(tmp_path, capfd):
    options = ["--dry-run", "--default-resources", "slurm_account=physics"]
    assert reproduce("fig7", *options, "--out", tmp_path).exit_code == 0
    assert "slurm_account=physics" in "".join(capfd.readouterr())
    assert not (tmp_path / "paper_figures").exists()


@pytest.mark.slow
def test_ctrl_c_lets_snakemake_unlock(tmp_path):
    command = [sys.executable, "-c", "from txsched.cli import main; main()", "reproduce"]
    running = subprocess.Popen(
        [*command, "--cores=1", f"--out={tmp_path}"],
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    while not list(tmp_path.glob("results/raw/logs/*.log")):
        assert running.poll() is None
        time.sleep(0.1)
    assert list(tmp_path.glob(".snakemake/locks/*"))
    os.killpg(running.pid, signal.SIGINT)
    assert running.wait(120) != 0 and not list(tmp_path.glob(".snakemake/locks/*"))
