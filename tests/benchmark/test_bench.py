"""`bench` and its command, on a short task."""

import copy
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import txsched
from txsched import tasks
from txsched.benchmark import FILES
from txsched.benchmark.scores import Scores
from txsched.cli import main
from txsched.gym import LinkEnv

SHORT = tasks.Task("short-v0", "", {"link": {"buffer": 30}}, 0.1, 10, slots=200, seeds=(5, 6, 7))


class Capped:
    def __init__(self, most=4):
        self.most = most

    def decide(self, backlog, gain):
        return min(backlog, self.most)


def capped(observation):
    return 4


def steady(env, slots):
    """An agent that learns nothing, and resets often."""
    for slot in range(slots):
        if slot % 50 == 0:
            env.reset()
        env.step(4)
    return capped


def simulated(method):
    runs = txsched.simulate(method, SHORT.scenario, price=0.1, slots=200, seeds=SHORT.seeds)
    return runs["cost"].to_numpy()


def test_a_score_is_the_percent_above_the_optimum_on_the_same_paths():
    table = txsched.bench([Capped, "optimal_average"], [SHORT]).table
    percent = 100 * (simulated(Capped).sum() / simulated("optimal_average").sum() - 1)
    assert list(table["online"]) == pytest.approx([percent, 0])
    assert table["online_low"][0] < percent < table["online_high"][0]
    assert table["online_high"][1] == 0  # only a paired interval has no width here
    assert table[["trained", "training_slots"]].isna().all(axis=None)


def test_the_interval_is_students_when_the_optimum_does_not_vary():
    costs = np.array([11.0, 12, 14, 15])
    runs = {"task": "t", "method": "m", "regime": "online", "training_slots": 0, "optimum": 10.0}
    row = Scores(pd.DataFrame(runs | {"cost": costs})).table.iloc[0]
    expected = stats.ttest_1samp(10 * costs - 100, 0).confidence_interval()
    assert (row["online_low"], row["online_high"]) == pytest.approx(expected)


def test_one_rule_scores_the_same_as_a_class_a_policy_and_an_agent():
    runs = txsched.bench([Capped, capped], [SHORT], agents=steady, training=120).runs
    costs = runs.groupby(["method", "regime", "training_slots"], sort=False)["cost"].agg(list)
    assert list(costs.index) == [
        ("Capped", "online", 0),
        ("Capped", "trained", 120),
        ("capped", "trained", 120),
        ("steady", "online", 0),
        ("steady", "trained", 120),
    ]
    assert np.allclose(list(costs), simulated(Capped))


def test_a_class_trains_on_other_paths_and_keeps_what_it_learnt():
    instances = []

    class Diarist(Capped):
        def __init__(self):
            super().__init__()
            instances.append(gains := [])
            self.gains = gains

        def decide(self, backlog, gain):
            self.gains.append(gain)
            return super().decide(backlog, gain)

    txsched.bench(Diarist, [SHORT], training=200)
    online, trained = instances[:3], instances[3:]
    assert [gains[200:] for gains in trained] == online
    assert not any(gains[:200] in online for gains in trained)


def test_training_slots_are_counted_not_taken_on_trust():
    greedy = {"greedy": lambda env, slots: steady(env, 3 * slots)}
    assert (
        txsched.bench(tasks=[SHORT], agents=greedy, training=100).table["training_slots"][0] == 300
    )


def in_copies(env, slots):
    envs = gymnasium.vector.SyncVectorEnv([lambda: copy.deepcopy(env)] * 2)
    envs.reset(seed=1)
    for _ in range(slots):
        envs.step(np.array([4, 4]))
    return capped


def in_episodes(env, slots):
    envs = gymnasium.vector.SyncVectorEnv([lambda: gymnasium.wrappers.TimeLimit(env, 20)])
    envs.reset(seed=1)
    for _ in range(slots):
        envs.step(np.array([4]))


def test_copies_count_in_training_and_get_no_score_online():
    with pytest.warns(UserWarning, match="no online score: it steps a copy"):
        row = txsched.bench(tasks=[SHORT], agents=in_copies, training=150).table.iloc[0]
    assert row["training_slots"] == 300 and np.isnan(row["online"])


def test_training_that_cannot_be_counted_gets_a_warning():
    def elsewhere(env, slots):
        return steady(env if slots == SHORT.slots else LinkEnv(task=SHORT), slots)

    with pytest.warns(UserWarning, match="only 0 of its 100 slots"):
        txsched.bench(tasks=[SHORT], agents=elsewhere, training=100)


def test_a_policys_backlog_and_loss_are_the_simulators_on_a_radio_with_errors():
    task = SHORT._replace(scenario=SHORT.scenario | {"radio": {"error_rate": 0.3}})
    runs = txsched.bench([Capped, capped], [task], training=0).runs
    of_class, of_policy = np.split(runs[["cost", "backlog", "loss"]].to_numpy(), 2)
    assert of_policy == pytest.approx(of_class) and runs["loss"].max() > 0


def test_the_output_says_when_a_fixed_price_lets_a_method_fill_the_buffer():
    class Miser:
        def __init__(self, price):
            self.price = price

        def decide(self, backlog, gain):
            return min(backlog, int(np.log2(1 + backlog**0.5 * gain / self.price)))

    paper = tasks.to_task("paper-v0")._replace(slots=1000)
    scores = txsched.bench([Miser, "lyapunov", "at_once"], [paper])
    waiting = scores.runs.query("method == 'Miser'")["backlog"].mean()
    filled, why = scores.notes
    assert filled.startswith("Miser lets the buffer fill") and f"{waiting:.0f} packets" in filled
    assert "fixes the price" in why and "Miser lets" in repr(scores) and why in scores._repr_html_()
    [lossy] = txsched.bench(partial(Capped, most=1), [SHORT]).notes  # it is told no price
    assert "and loses 6" in lossy


def test_the_example_rule_does_well_at_a_fixed_price():
    example = f"{Path(__file__).parents[2] / 'examples/threshold.py'}:Threshold"
    scores = txsched.bench(example, ["paper-v0", "patient-v0", "handset-v0"])
    assert scores.table["online"].max() < 6 and not scores.notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "adaptiv"}, "Did you mean adaptive"),
        ({"tasks": "bursty"}, "Did you mean bursty-v0"),
        ({"methods": []}, "nothing to score"),
        ({"methods": [Capped, Capped]}, "two methods are called Capped"),
        ({"methods": Capped()}, "not an instance"),
        ({"methods": capped}, "how many slots capped was trained"),
        ({"methods": steady}, "give it as an agent"),
        ({"agents": capped}, "capped is no agent"),
        ({"training": -1}, "training = -1"),
        ({"training": 10**9}, "for a scheduler"),
        ({"agents": lambda env, slots: steady(env, 10)}, "stopped after 10 of the 200"),
        ({"agents": in_episodes}, "after 191 of the 200 .* reset 9 times"),
        ({"agents": in_copies}, "steps a copy"),
        ({"methods": lambda seen: np.array([2]), "training": 0}, "an array that holds one"),
        ({"agents": lambda env, slots: steady(env, slots) and 0, "training": 9}, "its policy"),
        (
            {"agents": lambda env, n: env.reset(seed=5) and steady(env, n), "training": 9},
            "5 is a test seed",
        ),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(txsched.InputError, match=message):
        txsched.bench(**{"tasks": [SHORT]} | arguments)


def test_latex_escapes_names_and_the_figure_shows_the_scores():
    scores = txsched.bench({"50% & more": partial(Capped, most=5)}, [SHORT], training=1000)
    row = scores.table.iloc[0]
    assert r"50\% \& more" in scores.latex() and "1,000" in scores.latex()
    assert "50% &amp; more" in scores._repr_html_()
    points = [bars.lines[0] for bars in scores.figure.axes[0].containers]
    assert [point.get_xdata()[0] for point in points] == [row["online"], row["trained"]]
    assert [point.get_markerfacecolor() == "white" for point in points] == [False, True]


def test_the_command_scores_files_and_leaves_other_files_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "TASKS", (SHORT,))
    (tmp_path / "report.html").write_text("mine")
    arguments = f"bench --method at_once --training 100 --out {tmp_path}".split()
    for flag, name in {
        "scheduler": "Capped(most=5)",
        "policy": "capped",
        "agent": "steady",
    }.items():
        arguments += [f"--{flag}", f"{__file__}:{name}"]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 0, result.output
    table = pd.read_csv(tmp_path / "bench.csv")
    assert list(table["method"]) == ["at_once", "Capped(most=5)", "capped", "steady"]
    assert {file.name for file in tmp_path.iterdir()} == {*FILES, "report.html"}
    assert "short-v0" in CliRunner().invoke(main, ["bench", "--list"]).output
    assert CliRunner().invoke(main, ["bench", "--policy", f"{__file__}:absent"]).exit_code == 2
