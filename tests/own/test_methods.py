"""Every method on a user's own problem, through the public interface."""

import pickle
import re
import runpy
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from workflow_runs import REPOSITORY

import txsched
from txsched import InputError, make_scheduler, simulate

QUADRATIC = {"utility": lambda x, y: -((x - y) ** 2), "energy": lambda gain, y: y**3 / gain}
MINE = {"link": {"buffer": 40, **QUADRATIC}}
REAL = {"link": {"buffer": 40, "divisible": True, **QUADRATIC}}
AS_PAPER = {"utility": lambda x, y: y - x, "energy": lambda gain, y: (2**y - 1) / gain}
FIGURES = ["cost", "utility", "energy", "delay", "loss"]
# Its first class has priority, though its utility is not linear.
CLASSES = [{"utility": lambda x, y: 2 * y + np.sqrt(y) - (x - y)}, {"weight": 1}]


def drive(scheduler, seed, slots=200):
    rng, backlog, sends = np.random.default_rng(seed), 0, []
    for _ in range(slots):
        sends.append(scheduler.decide(backlog, rng.choice([0.05, 0.15, 0.5])))
        backlog = min(backlog - sends[-1] + int(rng.poisson(3)), 40)
    return sends


@pytest.mark.parametrize(
    "method",
    ["optimal", "learner", "learner(delta=0)", "one_state", "myopic", "lyapunov", "hindsight"],
)
def test_the_papers_functions_as_ones_own_give_the_papers_runs(method):
    ours, theirs = (
        simulate(method, {"link": {"buffer": 40, **own}}, price=0.07, slots=1000)[FIGURES]
        for own in ({}, AS_PAPER)
    )
    assert theirs.to_numpy() == pytest.approx(ours.to_numpy())


def test_linear_utilities_of_ones_own_give_the_weighted_classes_runs():
    own = [{"utility": lambda x, y: 1.0 * y}, {"utility": {"holding": 0, "reward": 0.75}}]
    ours, theirs = (
        simulate("priority", {"link": {"buffer": 20}, "traffic": {"classes": one}}, price=0.01)
        for one in ([{"weight": 1}, {"weight": 0.75}], own)
    )
    assert theirs[FIGURES].to_numpy() == pytest.approx(ours[FIGURES].to_numpy())


@pytest.mark.parametrize(
    "link", [MINE["link"], REAL["link"], {"buffer": 40, "utility": {"form": "sqrt", "reward": 4}}]
)
def test_the_mended_learner_comes_within_one_percent(link):
    best, learnt = (
        simulate(method, {"link": link}, price=0.1, seeds=2)["cost"].mean()
        for method in ("optimal_average", "learner_mended")
    )
    assert learnt == pytest.approx(best, rel=0.01)


def test_the_mended_learner_honours_a_penalty_that_is_set():
    cheap = {"link": {"buffer": 10, "overflow_penalty": 5}}
    best, learnt = (simulate(m, cheap, price=0.3) for m in ("optimal_average", "learner_mended"))
    assert learnt["cost"][0] == pytest.approx(best["cost"][0], rel=0.01)
    assert learnt["loss"][0] > 0.1


@pytest.mark.parametrize(
    ("method", "discount"), [("learner(delta=0.001)", 0.5), ("learner_mended", 1)]
)
def test_without_arrivals_the_learners_find_the_closed_form(method, discount):
    """With u = −(x − y)² and λc = k y², V = −P x² where P = k (1 + αP) / (k + 1 + αP)."""
    link = {"buffer": 10, "divisible": True, "discount": 0.5, "utility": "quadratic"}
    scenario = {"link": link | {"energy": "power"}, "channel": {"gains": [1], "transition": [[1]]}}
    learner, k, P = make_scheduler(method, scenario, price=3, period=2, step="rescaled"), 3, 0
    for _ in range(601):  # so that the next slot, which has an arrival, brings no update
        learner.decide(0, 1)
        P = k * (1 + discount * P) / (k + 1 + discount * P)
    V = learner.values()  # chords lie a little below the parabola
    assert V["value"].to_numpy() == pytest.approx(-P * V["backlog"] ** 2, rel=0.02, abs=0.05)
    assert len(V) < 300 and (V["backlog"] % 1).any()
    # On a chord, x − y is at most half a segment from the parabola's.
    assert learner.decide(7.3, 1) == pytest.approx(7.3 * P / k, rel=0.01 if discount < 1 else 0.05)


@pytest.mark.parametrize("method", ["myopic", "lyapunov"])
def test_the_rules_send_the_real_amount_of_the_closed_form(method):
    link = {"divisible": True, "utility": "quadratic", "energy": "power"}
    rule = make_scheduler(method, {"link": link}, price=0.2)
    for backlog, gain in [(0.37, 0.62), (7.3, 0.1), (412.5, 0.02)]:
        assert rule.decide(backlog, gain) == pytest.approx(backlog / (1 + 0.2 / gain), rel=5e-3)


@pytest.mark.parametrize(
    ("method", "scenario"),
    [("learner_mended", MINE), ("optimal", MINE), ("learner", REAL), ("optimal_average", REAL)],
)
def test_a_saved_scheduler_needs_no_code(method, scenario, tmp_path):
    original = make_scheduler(method, scenario, price=0.1)
    drive(original, 0)
    original.save(tmp_path / "learnt.npz")
    loaded = txsched.Scheduler.load(tmp_path / "learnt.npz")
    pickled = pickle.loads(pickle.dumps(loaded))
    assert loaded.values().equals(original.values())
    assert drive(loaded, 1) == drive(pickled, 1) == drive(original, 1)


def test_classes_with_functions_are_saved_too(tmp_path):
    scenario = {"link": {"buffer": 9}, "traffic": {"classes": CLASSES}}
    original = make_scheduler("priority", scenario, price=0.05, period=1)
    original.decide([3, 2], 0.5), original.decide([5, 4], 0.2)
    original.save(tmp_path / "learnt.npz")
    loaded = txsched.Scheduler.load(tmp_path / "learnt.npz")
    assert loaded.decide([7, 7], 0.5) == original.decide([7, 7], 0.5)
    assert set(loaded.values()["class"]) == {1, 2}


@pytest.mark.parametrize("method", ["learner", "learner(delta=0)", "learner_mended", "one_state"])
def test_values_are_those_that_it_decides_on(method):
    scheduler = make_scheduler(method, MINE, price=0.1)
    drive(scheduler, 0)
    sent = scheduler.decide(12, 0.1661)
    V, y = scheduler.values().query("state == 4"), np.arange(13)
    ahead = np.interp(12 - y, V["backlog"], V["value"]) * (1 if "mended" in method else 0.95)
    assert ahead.any() and sent == np.argmax(-((12 - y) ** 2) - 0.1 * y**3 / 0.1661 + ahead)


def test_the_optimums_values_are_the_solvers_and_a_rule_has_none():
    solved = txsched.solve(MINE, price=0.1, policy=True)["policy"][0].values
    table = make_scheduler("optimal", MINE, price=0.1).values()
    assert (solved[table["state"], table["backlog"]] == table["value"]).all()
    with pytest.raises(InputError, match="lyapunov keeps no value function"):
        make_scheduler("lyapunov", price=0.1).values()


@pytest.mark.parametrize("scenario", [MINE, REAL])
def test_the_environment_charges_what_simulate_does(scenario):
    env = gymnasium.make("txsched.gym:Link-v0", scenario=scenario, price=0.1, slots=300).unwrapped
    with warnings.catch_warnings(action="ignore"):  # it would like actions from −1 to 1
        check_env(env, skip_render_check=True)
    rule, (_, info), total = make_scheduler("myopic", scenario, price=0.1), env.reset(seed=0), 0
    for _ in range(300):
        _, reward, _, _, info = env.step(rule.decide(info["backlog"], info["gain"], info["lost"]))
        total -= reward
    assert total / 300 == pytest.approx(simulate("myopic", scenario, price=0.1, slots=300).cost[0])


def test_compare_ranks_by_cost(tmp_path):
    methods = ["learner_mended", "lyapunov"]
    race = txsched.compare(MINE, methods=methods, slots=2000, seeds=1)
    best = simulate("optimal_average", MINE, price=0.1, slots=2000)["cost"][0]
    assert race.table[0.1]["optimal_average"] == pytest.approx(best, rel=0.01)
    assert race.table[0.1][[*methods, "at_once"]].is_monotonic_increasing
    assert "learner_mended costs" in race.conclusion and race.save(tmp_path)
    at_budget = txsched.compare(MINE, methods=methods, budget=700, slots=2000, seeds=1)
    assert "learner_mended has the most utility" in at_budget.conclusion


def test_on_a_trace_each_slot_is_charged_at_its_own_gain():
    gains = np.random.default_rng(0).uniform(0.05, 0.5, 300)
    link = {"buffer": 20, "energy": lambda gain, y: y**2 / np.sqrt(gain)}
    race = txsched.compare({"link": link}, channel=gains, methods="myopic")
    slots = race.history("myopic", price=0.1)
    assert slots["energy"].to_numpy() == pytest.approx(slots["sent"] ** 2 / np.sqrt(gains))


def test_a_table_sends_no_more_than_the_energy_table_allows():
    policy = txsched.solve({"link": {"buffer": 9}}, price=1e-3, policy=True)["policy"][0]
    capped = {"link": {"buffer": 9, "energy": [[0, 1, 3]] * 8}}
    assert make_scheduler(policy, capped).decide(9, 0.5) == 2


def test_the_pages_file_states_the_problem_of_its_program(tmp_path):
    page, names = (REPOSITORY / "docs/your-problem.md").read_text("utf-8"), {}
    program, file = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "yaml")
    )
    exec(program, names)
    (tmp_path / "mine.yaml").write_text(file)
    tables = (txsched.solve(one, price=0.1) for one in (names["mine"], tmp_path / "mine.yaml"))
    assert next(tables).equals(next(tables))


@pytest.mark.parametrize(("name", "within"), [("speed_scaling", 1.01), ("two_users", 1.1)])
def test_an_example_prints_what_its_page_shows(name, within, capsys):
    best, ours, usual = runpy.run_path(str(REPOSITORY / f"examples/{name}.py"))["costs"].values()
    assert best <= ours < min(within * best, usual)
    assert capsys.readouterr().out in (REPOSITORY / "docs/your-problem.md").read_text("utf-8")
