"""`txsched compare` from its arguments to its files."""

import errno
import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from txsched import Scenario
from txsched.cli import main
from txsched.race.outputs import NAMES
from txsched.study.experiments import scenario
from txsched.study.experiments.job import Job

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<b>$x^$ & 信道"
GUESTS = """
class Eager:
    def decide(self, backlog, gain): return backlog
class Greedy:
    def decide(self, backlog, gain): return backlog + 1
"""


def compare(out, *arguments):
    return CliRunner().invoke(main, ["compare", "--out", *map(str, (out, *arguments))])


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture(scope="module")
def guests(tmp_path_factory):
    file = tmp_path_factory.mktemp("guests") / "guests.py"
    file.write_text(GUESTS)
    return file


@pytest.fixture(scope="module")
def on_traces(tmp_path_factory, guests):
    """One full race, with markup in a file's name and in a column's."""
    folder = tmp_path_factory.mktemp("race")
    channel = folder / "$x^$ & 信道.csv"
    text = (EXAMPLES / "synthetic_channel.csv").read_text().replace("snr_db", f"{MARKUP} snr_db")
    channel.write_text(text, encoding="utf-8")
    result = compare(
        folder / "out",
        *("--channel", channel, "--traffic", EXAMPLES / "synthetic_traffic.csv", "--slots", 600),
        *("--scheduler", f"{EXAMPLES / 'threshold.py'}:Threshold"),
        *("--scheduler", f"{guests}:Eager"),
    )
    assert result.exit_code == 0, result.output
    return result, folder / "out"


def test_it_prints_the_reading_the_progress_and_the_energies(on_traces):
    result, out = on_traces
    for words in ("mean load", "levels", "Energy at a mean delay", "Eager takes no price"):
        assert words in result.stdout
    assert "8/8" in result.stderr
    assert sorted(contents(out)) == sorted(NAMES)


def test_every_method_races_and_none_beats_hindsight(on_traces):
    table = pd.read_csv(on_traces[1] / "tradeoff.csv")
    assert list(table)[:5] == ["method", "price", "delay", "energy", "loss"]
    assert {"adaptive", "learner", "lyapunov", "Threshold", "Eager"} < set(table["method"])
    assert "optimal" not in set(table["method"])
    costs = table.pivot(index="price", columns="method", values="cost").dropna()
    assert len(costs) >= 10
    assert (costs.min(axis=1) >= costs["hindsight"] * (1 - 1e-9)).all()


def test_the_page_is_offline_and_names_stay_text(on_traces):
    page = (on_traces[1] / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x^$ &amp; 信道" in page
    assert "<b>" not in page
    assert "://" not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--scheduler", "{guests}:Greedy"], "slot 0"),
        (["--scheduler", "absent.py:Mine"], "absent.py"),
        (["--channel", "absent.csv"], "absent.csv"),
        (["--channel-unit", "db"], "add --channel FILE"),
        (["--delay", "1", "--budget", "100"], "exactly one"),
        (["--delay", "nan"], "delay = nan"),
    ],
)
def test_a_user_error_leaves_earlier_outputs_whole(on_traces, guests, arguments, message):
    out, before = on_traces[1], contents(on_traces[1])
    result = compare(out, *(argument.format(guests=guests) for argument in arguments))
    assert result.exit_code == 2
    assert message in result.stderr
    assert contents(out) == before


def test_a_full_disk_replaces_no_output(on_traces, tmp_path, monkeypatch):
    out, write = shutil.copytree(on_traces[1], tmp_path / "out"), Path.write_bytes

    def fail_at_the_page(path, data):
        if "report.html" in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", fail_at_the_page)
    result = compare(out, EXAMPLES / "link.yaml", "--delay", 2, "--slots", 300, "--seeds", 1)
    assert (result.exit_code, contents(out)) == (2, contents(on_traces[1]))
    assert "No space left" in result.stderr


def test_an_unusable_folder_is_refused_before_the_race(tmp_path):
    (tmp_path / "file").touch()
    result = compare(tmp_path / "file" / "out")
    assert (result.exit_code, result.stdout) == (2, "")


def test_the_workflows_script_writes_the_same_bytes_twice_with_classes(tmp_path):
    for folder in "ab":
        job = Job([], [tmp_path / folder / name for name in NAMES])
        scenario.run(job, Scenario.load(EXAMPLES / "classes.yaml"), seeds=2, slots=500)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    table = pd.read_csv(tmp_path / "a" / "tradeoff.csv")
    assert set(table["method"]) == {"priority", "lyapunov"}
    assert {"utility", "delay_class2", "energy_high"} < set(table)


@pytest.mark.parametrize("name", ["synthetic_channel.csv", "synthetic_traffic.csv"])
def test_the_example_traces_say_that_they_are_synthetic(name):
    assert (EXAMPLES / name).read_text().startswith("# Synthetic")
