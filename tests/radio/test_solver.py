"""The radio's exact optimum, against published figures and general solvers."""

import numpy as np
import pytest
from radio_references import AWAKE, SLEEPY, TAILED, general_model, small_link
from scipy.optimize import linprog

from txsched import InputError, Scenario, simulate, solve
from txsched.simulation.optimum import mixture

SMALL = {"link": {"buffer": 40}}


@pytest.mark.parametrize(
    ("scenario", "price", "delay", "mw"),
    [
        (AWAKE, 0.003, 0.118613, 203.572),
        (AWAKE, 0.03, 0.738774, 150.874),
        (AWAKE, 0.3, 2.74467, 126.358),
        (SLEEPY, 0.3, 5.59591, 107.653),
        (TAILED.changed({"radio": {"tail_ms": 0}}), 0.3, 11.5505, 28.9512),
        (TAILED.changed({"radio": {"tail_ms": 30}}), 0.3, 14.4579, 31.3424),
        (TAILED, 0.3, 18.4826, 35.8599),
        (TAILED, 1, 42.9915, 26.8741),
    ],
)
def test_it_matches_an_independent_value_iteration(scenario, price, delay, mw):
    row = solve(scenario, price=price, average=True).iloc[0]
    assert [row.delay, row.delay_ms, row.energy] == pytest.approx([delay, 10 * delay, mw], rel=1e-5)
    assert 0 < row.error_bound <= 1e-4


@pytest.mark.filterwarnings("ignore:.*drops")
@pytest.mark.parametrize("seed", range(16))
def test_it_matches_linear_programmes(seed):
    scenario, price = small_link(seed), [0.05, 0.3][seed % 2]

    row = solve(scenario, price=price, policy=True).iloc[0]
    shape = row.policy.actions.shape
    state, action, cost, leads = general_model(scenario, price, 0.95, shape)
    own = np.eye(leads.shape[1])[state]
    J = linprog(-np.ones(own.shape[1]), own - 0.95 * leads, cost, bounds=(None, None)).x
    chosen = action == row.policy.actions.ravel()[state]
    assert (cost + 0.95 * leads @ J)[chosen] == pytest.approx(J, abs=1e-5)
    # Staying awake with an empty queue loses no packet but by overflow, which V includes.
    staying = (action == 0) & np.isin(state, np.arange(shape[1]) * shape[2])
    worth = (cost + 0.95 * leads @ J)[staying] - price * scenario.radio.idle_mw
    assert -0.95 * row.policy.values[0, :, 0] == pytest.approx(worth, abs=row.error_bound + 1e-7)

    row = solve(scenario, price=price, average=True).iloc[0]
    state, _, cost, leads = general_model(scenario, price, 1, shape)
    balance = np.vstack([(own - leads).T, np.ones(len(cost))])
    least = linprog(cost, A_eq=balance, b_eq=np.eye(len(balance))[-1]).fun
    lost = scenario.link.overflow_penalty * row.loss * scenario.load_per_slot
    assert row.backlog + price * row.energy + lost == pytest.approx(least, abs=1e-4)


def test_it_reproduces_the_sister_papers_195_mw():
    scenario = Scenario.load("mastronarde")
    figures, *_ = mixture(scenario, True, lambda f: f["backlog"] + 49 * 2 * f["loss"] - 4)
    assert figures["energy"] == pytest.approx(195, rel=0.02)  # read from a drawing


def test_a_radio_of_defaults_is_the_papers_link():
    ours, papers = (solve(SMALL | radio, price=0.02, policy=True) for radio in ({"radio": {}}, {}))
    assert ours.energy[0] == pytest.approx(papers.energy[0])
    assert ours.policy[0].values[0] == pytest.approx(papers.policy[0].values, abs=2e-6)


def test_the_stationary_figures_are_those_of_a_long_run():
    exact = solve(SLEEPY, price=0.3, average=True).iloc[0]
    run = simulate("optimal_average", SLEEPY, price=0.3, slots=400_000).iloc[0]
    assert [run.delay, run.energy] == pytest.approx([exact.delay, exact.energy], rel=0.01)


@pytest.mark.parametrize("scenario", [AWAKE.changed(SMALL), SMALL])
def test_a_delay_and_a_budget_find_the_same_mixture(scenario):
    row = solve(scenario, delay="10ms", average=True, policy=True).iloc[0]
    assert row.delay == pytest.approx(1) and row.policy.figures["delay"] <= 1
    back = solve(scenario, budget=row.energy, average=True, policy=True).iloc[0]
    assert back.delay == pytest.approx(1, rel=1e-3) and back.policy.figures["energy"] <= row.energy


def test_an_aim_out_of_reach_is_explained():
    with pytest.raises(InputError, match=r"impossible.*sending at once takes 0\.1186"):
        solve(AWAKE, delay=0.05, average=True)
    with pytest.raises(InputError, match="40 mW is impossible"):
        solve(AWAKE, budget="40 mW")
    assert solve(AWAKE, budget="30 dBm").price[0] == 0


def test_dropping_data_is_warned_of():
    with pytest.warns(UserWarning, match="drops 33.0%.*average=True for the long-run optimum"):
        solve(AWAKE, price=0.3)
    with pytest.warns(UserWarning, match="cannot carry this traffic"):
        solve(AWAKE.changed({"radio": {"max_mw": 0.5}}), price=0.01, average=True)
