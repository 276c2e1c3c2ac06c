"""What was written for or by the second release, commit 4865041, still works."""

import json
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest

from txsched import Scheduler

FOLDER = Path(__file__).with_name("version2")
RECORD = runpy.run_path(str(FOLDER / "record.py"))
RECORDED = json.loads((FOLDER / "recorded.json").read_text())
IMPROVED = [f"adaptive_{on}{aim}" for on in ("", "radio_") for aim in ("delay", "deadline")]


def go_on(scheduler, name):
    return RECORD["drive"](scheduler, RECORD["SCHEDULERS"][name][1], 1, 150)


@pytest.mark.parametrize("name", IMPROVED)
def test_a_saved_scheduler_goes_on_by_todays_rules_where_they_are_better(name):
    now, then = go_on(Scheduler.load(FOLDER / "saved" / f"{name}.npz"), name), RECORDED[name]
    ahead = np.cumsum(np.subtract(now["answers"], then["answers"])[:, 0])
    assert abs(ahead.mean()) < 5  # packets, or two slots of the mean delay
    assert now["price"] == pytest.approx(then["price"], rel=0.25, nan_ok=True)


@pytest.mark.parametrize("name", [name for name in RECORD["SCHEDULERS"] if name not in IMPROVED])
def test_a_saved_scheduler_goes_on_as_it_did(name):
    now, then = go_on(Scheduler.load(FOLDER / "saved" / f"{name}.npz"), name), RECORDED[name]
    assert now["answers"] == then["answers"]
    assert now["price"] == pytest.approx(then["price"], rel=1e-9, nan_ok=True)


@pytest.mark.parametrize("name", RECORD["SCHEDULERS"])
def test_a_saved_scheduler_opens_whole(name, tmp_path):
    """Saved again, it still holds every number that it came with."""
    old = FOLDER / "saved" / f"{name}.npz"
    Scheduler.load(old).save(tmp_path / "again.npz")
    with np.load(old) as then, np.load(tmp_path / "again.npz") as now:
        for key in set(then) - {"recipe"}:
            for field in then[key].dtype.names or [...]:
                np.testing.assert_array_equal(now[key][field], then[key][field], err_msg=key)


def test_a_pickled_scheduler_goes_on_as_it_did():
    scheduler = pickle.loads((FOLDER / "saved" / "learner.pickle").read_bytes())
    assert go_on(scheduler, "learner")["answers"] == RECORDED["learner"]["answers"]


@pytest.mark.parametrize("suffix", [".csv", ".json"])
@pytest.mark.parametrize("name", RECORD["TABLES"])
def test_a_policy_table_runs_as_it_did(name, suffix):
    figures = RECORD["run_table"](FOLDER / "tables" / f"{name}{suffix}")
    assert figures == pytest.approx(RECORDED[name + suffix], rel=1e-9)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_its_program_prints_the_same(capsys):
    runpy.run_path(str(FOLDER / "program.py"))
    now = json.loads(capsys.readouterr().out)
    for name, table in json.loads((FOLDER / "printed.json").read_text()).items():
        # A search for a price may end on other neighbours.
        tolerance = 1e-2 if name == "race" else 1e-6
        for column, values in table.items():
            measured = isinstance(values[0], float)
            expected = pytest.approx(values, rel=tolerance, abs=1e-9) if measured else values
            assert now[name][column] == expected, (name, column)
