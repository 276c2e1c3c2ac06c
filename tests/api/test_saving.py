"""A scheduler that was pickled, copied or saved goes on exactly as the original does."""

import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from txsched import InputError, Scheduler, make_scheduler
from txsched.methods.catalogue import METHODS

LINK = {"link": {"buffer": 60}}
CLASSES = LINK | {"traffic": {"classes": [{"weight": 1}, {"weight": 0.5}]}}
AIMS = {"adaptive": {"delay": 3}, "optimal": {"price": 0.1}, "optimal_average": {"price": 0.1}}
AIMS |= {name: {"price": 0.1} for name, one in METHODS.items() if not one.needs_aim}


def drive(scheduler, seed, queues=1):
    rng, backlog, seen = np.random.default_rng(seed), np.zeros(queues, dtype=int), []
    for _ in range(300):
        send = scheduler.decide(backlog, rng.exponential(0.14))
        backlog = np.minimum(backlog - send + rng.poisson(3 / queues, queues), 60)
        seen.append([*send, scheduler.price])
    return seen


@pytest.fixture
def saved(tmp_path):
    scheduler = make_scheduler("adaptive", LINK, delay=3)
    drive(scheduler, 0)
    scheduler.save(tmp_path / "learnt")
    return scheduler, tmp_path / "learnt"


def rewrite(path, recipe=None, **members):
    with np.load(path) as file:
        members = dict(file) | members
    members["recipe"] = json.dumps(json.loads(str(members["recipe"])) | (recipe or {}))
    with path.open("wb") as file:
        np.savez(file, **members)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "hindsight"])
def test_every_round_trip_is_exact(method, tmp_path):
    scenario, queues = (CLASSES, 2) if method == "priority" else (LINK, 1)
    original = make_scheduler(method, scenario, **AIMS.get(method, {"budget": 150}))
    drive(original, 0, queues)
    original.save(tmp_path / "learnt.npz")
    copies = [pickle.loads(pickle.dumps(original)), copy.deepcopy(original)]
    copies.append(Scheduler.load(tmp_path / "learnt.npz"))
    expected = drive(original, 1, queues)
    assert [drive(each, 1, queues) for each in copies] == [expected] * 3


@pytest.mark.slow
def test_it_is_exact_in_another_process(saved):
    original, path = saved
    code = (
        "import pickle, sys, txsched; from test_saving import drive;"
        "both = pickle.load(sys.stdin.buffer), txsched.Scheduler.load(sys.argv[1]);"
        "print([drive(each, 1) for each in both])"
    )
    command, here = [sys.executable, "-c", code, path], Path(__file__).parent
    printed = subprocess.check_output(command, input=pickle.dumps(original), cwd=here)
    assert json.loads(printed) == [drive(original, 1)] * 2


def test_a_large_buffer_does_not_make_a_large_pickle():
    scheduler = make_scheduler("adaptive", {"link": {"buffer": 10_000}}, price=0.1)
    drive(scheduler, 0)
    assert len(pickle.dumps(scheduler)) < 300_000


def test_loading_runs_no_code(saved, tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "ran",)

    path = saved[1]
    rewrite(path, strays=np.array([Trap()]))
    for content in (path.read_bytes(), pickle.dumps(Trap())):
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"not written by Scheduler\.save"):
            Scheduler.load(path)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ({"version": 99}, "version 99 of the format"),
        ({"scenario": {"link": {"buffer": 61}}}, "does not fit"),
        ({"aim": 5}, "incomplete"),
        ({"format": "other"}, "not written by"),
    ],
)
def test_another_file_is_refused(saved, recipe, message):
    rewrite(saved[1], recipe)
    with pytest.raises(InputError, match=message):
        Scheduler.load(saved[1])


def test_a_damaged_or_missing_file_is_refused(saved):
    path, whole = saved[1], saved[1].read_bytes()
    rewrite(path, **{"method.until_news": np.ones(12)})
    for content in (path.read_bytes(), b"", whole[:-50], whole[:200] + bytes(20) + whole[220:]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            Scheduler.load(path)
    with pytest.raises(InputError, match="cannot read"):
        Scheduler.load(path.with_name("missing"))
