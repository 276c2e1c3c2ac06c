"""`solve`, as a function and as a command, and `simulate`."""

import json

import pytest
from click.testing import CliRunner

from txsched import InputError, simulate, solve
from txsched.cli import main

# By policy iteration, in a program that shares no code with this one.
AT_A_TENTH = {"delay": 2.63992, "energy": 120.787}


def command(*arguments):
    return CliRunner().invoke(main, ["solve", *map(str, arguments)])


def test_solve_gives_a_row_for_each_price():
    table = solve(price=[0, 0.1])
    assert list(table)[:4] == ["price", "delay", "energy", "loss"]
    assert table["delay"][0] == 0
    assert table.loc[1, list(AT_A_TENTH)].to_dict() == pytest.approx(AT_A_TENTH, rel=1e-5)


def test_a_buffer_that_is_never_filled_changes_nothing():
    [figures] = solve({"link": {"buffer": 100_000}}, price=0.1).to_dict("records")
    expected = AT_A_TENTH | {"price": 0.1, "loss": 0}
    assert {name: figures[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.filterwarnings("ignore:.*drops")
def test_a_buffer_that_is_filled_is_solved_at_its_own_size():
    delays = [solve({"link": {"buffer": size}}, price=1)["delay"][0] for size in (2500, 5000)]
    assert delays[1] == pytest.approx(2 * delays[0], rel=0.01)


def test_the_command_says_when_the_optimum_drops_data():
    assert "drops" in command("--price", 1).stderr and not command("--price", 0.1).stderr


def test_the_command_prints_the_same():
    figures = json.loads(command("--price", 0.1, "--json").stdout)
    assert figures == solve(price=0.1).iloc[0].to_dict()
    assert "120.787" in command("--price", 0.1).stdout


def test_the_average_optimum_keeps_what_the_discounted_one_drops():
    discounted, average = (command("--price", 0.4, "--json", *o) for o in ([], ["--average"]))
    assert json.loads(average.stdout)["loss"] < 1e-6 < 0.1 < json.loads(discounted.stdout)["loss"]


def test_a_policy_that_never_sends_still_gives_valid_json():
    assert json.loads(command("--price", 1e6, "--json").stdout)["delay"] is None


@pytest.mark.parametrize(
    "arguments", [("--price", "nan"), ("--price", -1), ("no.yaml", "--price", 1)]
)
def test_the_command_refuses_with_status_2(arguments):
    result = command(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")


def test_simulation_approaches_the_solution():
    runs = simulate("optimal", price=0.1, slots=100_000, seeds=4)
    assert runs["seed"].tolist() == [0, 1, 2, 3]
    assert runs[list(AT_A_TENTH)].mean().to_dict() == pytest.approx(AT_A_TENTH, rel=0.03)


def test_a_steered_run_reports_its_target_and_its_verdict():
    runs = simulate(budget=[10, 150])
    assert runs["target"].tolist() == [10, 150]
    assert runs["infeasible"].tolist() == [True, False]
    assert runs["energy"][1] == pytest.approx(150, rel=0.05)


def test_a_short_run_meets_its_aim_by_its_own_end():
    runs = simulate(delay=2, slots=2000, seeds=8)
    assert 0.95 * 2 < runs["delay"].mean() < 1.01 * 2  # it errs on the short side


def test_the_cost_charges_for_waiting_energy_and_loss():
    run = simulate("lyapunov", {"link": {"buffer": 5}}, price=0.1, slots=500).iloc[0]
    assert run["lost"] > 0
    assert run["cost"] == pytest.approx(run["backlog"] + 0.1 * run["energy"] + 20 * run["lost"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"slots": 0}, "slots = 0"),
        ({"slots": 10**9}, "10,000,000"),
        ({"seeds": 1.5}, "seeds = 1.5"),
        ({"method": object()}, "not an instance"),
        ({"price": []}, "price is empty"),
        ({"method": "hindsight", "price": None, "delay": 1}, "give it a price"),
    ],
)
def test_simulate_names_a_bad_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(**{"price": 1} | arguments)
