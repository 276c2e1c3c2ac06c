"""The tasks stay what they were, and the docs' table is what was measured on them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import txsched
from txsched.benchmark.scores import Scores
from txsched.gym import LinkEnv
from txsched.model.paths import sample_path
from txsched.settings.arguments import to_scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play
from txsched.study.agents import page, signals, trials
from txsched.tasks import FIRST_TRAINING_SEED, TASKS, Task

REPOSITORY = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def recorded():
    return pd.read_csv(REPOSITORY / "results/agents.csv")


def shown_rows(text):
    return [line.replace(" ", "") for line in text.splitlines()[2:]]


@pytest.fixture(scope="module")
def shown():
    return shown_rows(page.TABLE.search((REPOSITORY / "docs/bench.md").read_text("utf-8"))[0])


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_a_task_has_not_changed_and_its_actions_reach_the_optimum(task, recorded):
    """If this fails, published scores no longer compare: give the changed task a new version."""
    scenario, aim = to_scenario(task.scenario), Aim("price", task.price)
    then = recorded[recorded["task"] == task.name].groupby("seed")["optimum"].first()
    for seed in task.seeds:
        path = sample_path(scenario, task.slots, seed)
        run = play("optimal_average", scenario, aim, Options(), path)
        assert run.figures["cost"] == pytest.approx(then[seed], rel=1e-4)
        assert run.by_slot.get("attempts", run.by_slot["sent"]).max() <= task.max_send


def test_the_agents_were_tuned_on_training_seeds_and_tested_with_the_winners(recorded):
    for _, runs in recorded.groupby(["method", "regime"]):
        tuning, test = (runs[runs["stage"] == stage] for stage in ("tuning", "test"))
        assert len(tuning) == 4 and tuning["seed"].min() >= FIRST_TRAINING_SEED
        assert set(test["settings"]) == {tuning["settings"][tuning["cost"].idxmin()]}
        assert test["seed"].max() < FIRST_TRAINING_SEED


def test_the_docs_show_the_agents_as_recorded(recorded, shown):
    rows = shown_rows(page.table(Scores(recorded.query("stage == 'test'"))))
    assert len(rows) == 3 and all(row in shown for row in rows)


def test_the_first_example_shows_its_agent_what_the_tables_agents_saw():
    text, example = (REPOSITORY / "docs/bench.md").read_text("utf-8"), {"np": np}
    exec(text[text.index("def features") : text.index("def make")], example)
    env = LinkEnv(task=TASKS[0])
    seen, rewards = np.float32([7, 0.1]), signals.Rewards(env, signals.typical_cost(TASKS[0]))
    assert example["features"](seen) == pytest.approx(signals.Features(env).observation(seen))
    for reward in (-20, -5000):
        assert example["tamed"](reward) == pytest.approx(rewards.reward(reward), rel=1e-3)


@pytest.mark.slow
def test_the_docs_show_our_methods_as_they_are_now(shown):
    assert shown == shown_rows(page.table(page.all_scores(REPOSITORY)))


def test_q_learning_nears_the_optimum_of_a_small_link():
    """So its poor scores on the suite come from too few slots, and not from a fault."""
    channel = {"kind": "iid", "gains": [0.2, 2], "transition": [[0.5, 0.5]] * 2}
    link = {"link": {"buffer": 8}, "traffic": {"distribution": [0.5, 0.5]}, "channel": channel}
    task = Task("small", "", link, 1, 3, slots=2000, seeds=(0, 1))
    runs = trials.trial("Q-learning", {"decay": 0.6, "explore": 1}, task, "trained", 30_000)
    assert Scores(runs).table["trained"][0] < 5
    assert txsched.bench("at_once", [task]).table["online"][0] > 30
