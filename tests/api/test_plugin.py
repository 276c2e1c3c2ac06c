"""A user's own class in our slot loop."""

import math
import sys
from functools import partial

import pytest

from txsched import InputError, make_scheduler, simulate

CLASSES = {"traffic": {"classes": [{"weight": 1}, {"weight": 0.5}]}}


def failing_in_slot_7(answer):
    class Faulty:
        slot = -1

        def decide(self, backlog, gain):
            self.slot += 1
            return answer(backlog) if self.slot == 7 else backlog

    return Faulty


@pytest.fixture
def from_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def run(source, name="Mine"):
        (tmp_path / "mine.py").write_text(source)
        return simulate(f"{tmp_path / 'mine.py'}:{name}", price=0.5, slots=100)

    return run


def test_a_class_sees_the_same_path_as_our_methods():
    class Wrapper:
        def __init__(self, price, scenario):
            self.decide = make_scheduler("learner", scenario, price=price).decide

        def decide(self, backlog, gain, lost): ...

    scenario = {"link": {"buffer": 6}}
    theirs, ours = (simulate(m, scenario, price=0.1, slots=400) for m in (Wrapper, "learner"))
    assert theirs.drop(columns="method").equals(ours.drop(columns="method"))
    assert ours["loss"][0] > 0


@pytest.mark.parametrize(
    "constructor",
    [
        "def __init__(self, price): assert price == 0.5",
        "def __init__(self, *, price=1): assert price == 0.5",
        "def __init__(self, weight, /): assert weight == 0.5",
        "def __init__(self, scenario, lam): assert (lam, scenario.link.buffer) == (0.5, 500)",
        "def __init__(self, threshold=3): assert threshold == 3",
        "pass",
    ],
)
def test_the_constructor_may_take_a_price_or_not(from_file, constructor):
    source = f"class Mine:\n {constructor}\n def decide(self, backlog, gain): return float(backlog)"
    assert from_file(source)["delay"][0] == 0


def test_a_dataclass_may_import_its_neighbour(from_file, tmp_path):
    (tmp_path / "neighbour_of_mine.py").write_text("MOST = 0")
    source = (
        "from __future__ import annotations\nimport dataclasses, neighbour_of_mine\n"
        "@dataclasses.dataclass\nclass Mine:\n price: float\n"
        " def decide(self, backlog, gain): return neighbour_of_mine.MOST"
    )
    assert from_file(source)["energy"][0] == 0


def test_with_classes_it_gets_and_gives_a_list():
    class FirstOnly:
        def decide(self, backlog, gain):
            return [backlog[0], 0]

    run = simulate(FirstOnly, CLASSES, slots=200).iloc[0]
    assert run["delay_class1"] == 0 < run["delay_class2"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda backlog: backlog + 1, "which is its backlog"),
        (lambda backlog: -1, "sending = -1"),
        (lambda backlog: 0.5, "sending = 0.5"),
        (lambda backlog: math.nan, "sending = nan"),
        (lambda backlog: None, "sending = None"),
        (lambda backlog: [0, 0], "one number"),
        (lambda backlog: 1 / 0, r"ZeroDivisionError.*test_plugin\.py, line \d+"),
        (lambda backlog: sys.exit(0), "SystemExit"),
    ],
)
def test_a_fault_names_the_slot(answer, message):
    with pytest.raises(InputError, match=f"Faulty, slot 7 .*{message}"):
        simulate(failing_in_slot_7(answer), slots=100)


def test_more_than_a_slot_carries_is_refused():
    class Hoarder:
        def decide(self, backlog, gain):
            return backlog if backlog > 600 else 0

    with pytest.raises(InputError, match="a slot carries 500"):
        simulate(Hoarder, {"link": {"buffer": 1000}}, slots=500)


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ("class Mine:\n def decide(self, b, g): ...", "Mien", "Did you mean Mine"),
        ("class Mine: ...", "Mine", r"no method decide\(backlog, gain\)"),
        ("class Mine(", "Mine", "SyntaxError"),
        ("\nimport no_such_module", "Mine", r"ModuleNotFoundError.*mine\.py, line 2"),
        ("class Mine:\n def __init__(s, a, b): ...\n def decide(s): ...", "Mine", "not be made"),
        ("", "", "FILE.py:Class"),
    ],
)
def test_a_file_that_will_not_do_is_explained(from_file, source, name, message):
    with pytest.raises(InputError, match=message):
        from_file(source, name)


class Limited:
    def __init__(self, most, price, mode="all"):
        self.most = most if mode == "all" else 0

    def decide(self, backlog, gain):
        return min(backlog, self.most)


def test_parameters_come_by_keyword_by_partial_or_in_the_name(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    runs = [
        simulate(Limited, price=1, slots=200, most=2),
        simulate(partial(Limited, most=2), price=1, slots=200),
        simulate(f"{__file__}:Limited(most=2)", price=1, slots=200),
    ]
    assert all(run.equals(runs[0]) for run in runs)
    assert runs[0]["method"][0] == "Limited(most=2)"
    assert runs[0]["unsent"][0] > 0.2
    idle = simulate(f"{__file__}:Limited(most=2, mode=none)", price=1, slots=200)
    assert idle["energy"][0] == 0


@pytest.mark.parametrize("call", ["(2)", "(most=len('a'))", "(**{})", "(most=)", "(a=1)(b=2)"])
def test_parameters_in_a_name_are_plain_values(call):
    with pytest.raises(InputError, match="cannot read the parameters"):
        simulate(f"mine.py:Limited{call}", price=1)


def test_it_may_ask_for_the_traffic_state():
    seen = []

    class Watcher:
        def decide(self, backlog, gain, traffic_state):
            seen.append((traffic_state, backlog))
            return backlog

    states = [{"distribution": [0, 1]}, {"distribution": [0, 0, 1]}]
    simulate(Watcher, {"traffic": {"states": states, "transition": [[0, 1], [1, 0]]}}, slots=50)
    assert set(seen[1:]) == {(1, 1), (0, 2)}
