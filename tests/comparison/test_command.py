"""`txsched compare` from its arguments to its files."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from txsched import InputError
from txsched.cli import main
from txsched.comparison.folder import NAMES, check_folder
from txsched.files import write_together

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<b>$x^$ & 信道"
FIRST_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Delay against energy: The paper&#39;s link</title>
"""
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
def users(tmp_path_factory):
    file = tmp_path_factory.mktemp("users") / "users.py"
    file.write_text(GUESTS)
    return file


@pytest.fixture(scope="module")
def on_traces(tmp_path_factory, users):
    """One race, with markup in a file's name and in a column's."""
    folder = tmp_path_factory.mktemp("race")
    channel = folder / "$x^$ & 信道.csv"
    text = (EXAMPLES / "synthetic_channel.csv").read_text().replace("snr_db", f"{MARKUP} snr_db")
    channel.write_text(text, encoding="utf-8")
    result = compare(
        folder / "out",
        *("--channel", channel, "--traffic", EXAMPLES / "synthetic_traffic.csv", "--slots", 300),
        *("--method", "lyapunov", "--scheduler", f"{EXAMPLES / 'threshold.py'}:Threshold"),
        *("--scheduler", f"{users}:Eager", "--label", "Eager=100% & more"),
    )
    assert result.exit_code == 0, result.output
    return result, folder / "out"


def test_it_prints_a_conclusion_the_energies_and_the_reading(on_traces):
    result, out = on_traces
    for words in ("mean load", "levels", "Energy at a mean delay", "Eager takes no price"):
        assert words in result.stdout
    assert result.stdout.startswith("At a mean delay of ")
    assert "less than sending at once" in result.stdout.splitlines()[0]
    assert "methods," not in result.stderr  # a progress bar, which is for terminals only
    assert r"100\% \& more" in (out / "tradeoff_table.tex").read_text()
    assert sorted(contents(out)) == sorted(NAMES)


@pytest.mark.slow
def test_every_method_races_and_none_beats_hindsight(tmp_path):
    channel, traffic = (EXAMPLES / f"synthetic_{kind}.csv" for kind in ("channel", "traffic"))
    compare(tmp_path, "--channel", channel, "--traffic", traffic, "--slots", 600)
    table = pd.read_csv(tmp_path / "tradeoff.csv")
    assert {"adaptive", "learner", "lyapunov", "myopic", "at_once"} < set(table["method"])
    assert_hindsight_wins(table)


def test_no_guest_beats_hindsight(on_traces):
    table = pd.read_csv(on_traces[1] / "tradeoff.csv")
    assert list(table)[:5] == ["method", "price", "delay", "energy", "loss"]
    assert set(table["method"]) == {"hindsight", "lyapunov", "Threshold", "Eager", "at_once"}
    assert_hindsight_wins(table)


def assert_hindsight_wins(table):
    costs = table.pivot(index="price", columns="method", values="cost").dropna()
    assert "optimal" not in costs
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
        (["--scheduler", "{users}:Greedy"], "slot 0"),
        (["--scheduler", "absent.py:Mine"], "absent.py"),
        (["--channel", "absent.csv"], "absent.csv"),
        (["--channel-unit", "db"], "add --channel FILE"),
        (["--delay", "1", "--budget", "100"], "exactly one"),
        (["--delay", "nan"], "delay = 'nan'"),
        (["--seeds", "1,1"], "only once"),
        (["--label", "learner(delta=5)=Mine"], "no 'learner(delta=5)' to label"),
    ],
)
def test_a_user_error_leaves_earlier_outputs_whole(on_traces, users, arguments, message):
    out, before = on_traces[1], contents(on_traces[1])
    result = compare(out, *(argument.format(users=users) for argument in arguments))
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
    with pytest.raises(InputError, match="No space left"):
        write_together(out, dict.fromkeys(NAMES, b"new"))
    assert contents(out) == contents(on_traces[1])


def test_an_unusable_folder_is_refused_before_the_race(tmp_path):
    (tmp_path / "file").touch()
    result = compare(tmp_path / "file" / "out")
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.slow
def test_it_writes_the_same_bytes_twice_with_classes(tmp_path):
    for folder in "ab":
        compare(tmp_path / folder, EXAMPLES / "classes.yaml", "--seeds", 2, "--slots", 500)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    table = pd.read_csv(tmp_path / "a" / "tradeoff.csv")
    assert set(table["method"]) == {"priority", "lyapunov", "myopic"}
    assert {"utility", "delay_class2", "energy_high"} < set(table)


@pytest.mark.parametrize(
    "page",
    ["My own notes", "", FIRST_PAGE.replace("Delay against energy: ", "Does the paper hold?")],
)
def test_a_page_that_is_not_ours_is_left_alone(tmp_path, page):
    (tmp_path / "report.html").write_text(page)
    result = compare(tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, {"report.html": page.encode()})
    assert "not written by `txsched compare`" in result.stderr


def test_an_earlier_policy_is_kept_and_explained(tmp_path):
    (tmp_path / "policy.csv").write_text("radio,snr_above_db,")
    result = compare(tmp_path, "--method", "lyapunov", "--slots", 200, "--seeds", 1)
    for text in (result.stdout, (tmp_path / "report.html").read_text()):
        assert "also holds policy.csv from earlier" in text
    assert (tmp_path / "policy.csv").exists()


def test_our_pages_old_and_new_may_be_replaced(on_traces, tmp_path):
    (tmp_path / "report.html").write_text(FIRST_PAGE)
    for folder in (tmp_path, on_traces[1]):
        assert check_folder(folder) is None


def test_bad_arguments_are_refused_before_the_slow_imports(tmp_path):
    mistakes = ["--delay -1", "--slots 5", "--seeds 0", "--channel absent.csv"]
    mistakes += ["absent.yaml"]
    methods = ["--method lerner", "--scheduler absent.py:Mine", "--method learner(delta=-1)"]
    # A method is looked up in the catalogue, which needs numba.
    assert loaded_by(mistakes, tmp_path) == "2 " * len(mistakes) + "set()\n"
    assert loaded_by(methods, tmp_path) == "2 " * len(methods) + "{'numba'}\n"


def loaded_by(mistakes, tmp_path):
    program = (
        "import sys\nfrom click.testing import CliRunner\nfrom txsched.cli import main\n"
        f"for words in {mistakes}:\n"
        " print(CliRunner().invoke(main, f'compare --out out {words}').exit_code, end=' ')\n"
        "print({'numba', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    return subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)


@pytest.mark.parametrize("name", ["synthetic_channel.csv", "synthetic_traffic.csv"])
def test_the_example_traces_say_that_they_are_synthetic(name):
    assert (EXAMPLES / name).read_text().startswith("# Synthetic")
