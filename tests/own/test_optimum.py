"""The exact solver on a user's own problem, against solvers that share nothing with it."""

from itertools import product

import numpy as np
import pytest
from quantecon.markov import DiscreteDP
from scipy.optimize import linprog

import txsched

QUADRATIC = {"utility": lambda x, y: -((x - y) ** 2), "energy": lambda gain, y: y**3 / gain}
TWO_STATES = {"gains": [0.1, 0.5], "transition": [[0.8, 0.2], [0.3, 0.7]]}


@pytest.mark.parametrize(
    ("functions", "forms", "price", "expected"),
    [
        (
            QUADRATIC,
            {"utility": "quadratic", "energy": {"form": "power", "exponent": 3}},
            0.1,
            (0.588864, 610.645, -8.24037),
        ),
        (
            {"utility": lambda x, y: 4 * np.sqrt(y) - (x - y)},
            {"utility": {"form": "sqrt", "reward": 4}},
            0.1,
            (0.915521, 145.185, 3.99939),
        ),
        (
            {"energy": lambda gain, y: (2**y - 1) / gain + 100 * (y > 0)},
            {"energy": {"fixed": 100}},
            0.05,
            (0.46602, 258.681, -1.39806),
        ),
    ],
)
def test_the_long_run_optimum_has_its_known_figures(functions, forms, price, expected):
    for link in (functions, forms):
        row = txsched.solve({"link": {"buffer": 100, **link}}, price=price, average=True).iloc[0]
        assert (row.delay, row.energy, row.utility) == pytest.approx(expected, rel=1e-5)
        assert row.cost == pytest.approx(price * row.energy - row.utility)


def random_problem(seed):
    """Convex for an even seed, and with no structure at all for an odd one."""
    rng = np.random.default_rng(seed)
    size, levels = rng.integers(2, 11), rng.integers(1, 4)
    x, y = np.indices((size, size))
    u, c = rng.normal(0, 5, (size, size)), rng.uniform(0, 9, (levels, rng.integers(2, size + 1)))
    if seed % 2 == 0:
        u = rng.uniform(0, 4) * np.sqrt(y) - abs(x - y) ** rng.uniform(1, 3)
        c = np.sort(c).cumsum(axis=1)
    moves, law = rng.dirichlet(np.ones(levels), levels), rng.dirichlet(np.ones(rng.integers(2, 6)))
    penalty, discount = rng.choice([0, 3, 5000]), rng.uniform(0.5, 0.98)
    link = {"buffer": size - 1, "utility": u, "energy": c}
    scenario = {
        "link": link | {"overflow_penalty": penalty, "discount": discount},
        "channel": {"gains": np.arange(1, levels + 1), "transition": moves},
        "traffic": {"distribution": law},
    }
    earned, lost = np.full((2, levels, size, c.shape[1]), -np.inf)
    after = np.zeros((*earned.shape, levels, size))
    for h, x, y in product(*map(range, earned.shape)):
        offered = max(x - y, 0) + np.arange(len(law))
        kept = offered.clip(max=size - 1)
        after[h, x, y] = np.outer(moves[h], np.bincount(kept, law, size))
        earned[h, x, y] = u[x, y] - 0.7 * c[h, y] if y <= x else -np.inf
        lost[h, x, y] = penalty * law @ (offered - kept)
    shape = (levels * size, c.shape[1])
    return scenario, earned.reshape(shape), lost.reshape(shape), after.reshape(*shape, -1)


@pytest.mark.filterwarnings("ignore:At price")
@pytest.mark.parametrize("seed", range(30))
def test_random_small_problems_agree_with_quantecon_and_a_linear_programme(seed):
    scenario, earned, lost, after = random_problem(seed)
    discount = scenario["link"]["discount"]
    peer = DiscreteDP(earned - discount * lost, after, discount)
    ours = txsched.solve(scenario, price=0.7, policy=True)["policy"][0]
    best = peer.solve("policy_iteration").v
    assert peer.evaluate_policy(ours.actions.ravel()) == pytest.approx(best, abs=1e-4)
    sent = ours.actions.ravel()
    V = after[np.arange(len(sent)), 0] @ best - lost[:, 0]
    assert ours.values.ravel() == pytest.approx(V, abs=1e-5)

    state, action = np.nonzero(np.isfinite(earned))
    balance = np.vstack(
        [np.eye(len(earned))[state].T - after[state, action].T, np.ones(len(state))]
    )
    least = linprog((lost - earned)[state, action], A_eq=balance, b_eq=np.eye(len(balance))[-1]).fun
    row = txsched.solve(scenario, price=0.7, average=True).iloc[0]
    assert row.cost == pytest.approx(least, abs=2e-4)


@pytest.mark.parametrize("scale", [1e-6, 1e12])
def test_the_answer_does_not_depend_on_the_units(scale):
    link = {"buffer": 30, "utility": {"form": "quadratic", "holding": scale}}
    scaled = txsched.solve({"link": link}, price=0.1 * scale, average=True)
    plain = txsched.solve({"link": link | {"utility": "quadratic"}}, price=0.1, average=True)
    assert scaled["delay"][0] == pytest.approx(plain["delay"][0])


@pytest.mark.parametrize("average", [False, True])
def test_a_steep_utility_at_a_backlog_that_is_never_reached_changes_nothing(average):
    small, large = (
        txsched.solve(
            {"link": {"buffer": buffer, "utility": lambda x, y: -np.expm1(0.3 * (x - y))}},
            price=0.1,
            average=average,
        ).iloc[0]
        for buffer in (60, 200)
    )
    assert large.cost == pytest.approx(small.cost) and large.error_bound < 1e-4


def test_a_function_is_asked_again_when_its_variables_have_changed():
    weight = [1.0]
    scenario = txsched.Scenario(link={"buffer": 30, "utility": lambda x, y: -weight[0] * (x - y)})
    before = txsched.solve(scenario, price=0.1, average=True)["delay"][0]
    weight[0] = 10.0
    assert txsched.solve(scenario, price=0.1, average=True)["delay"][0] < before / 2


def test_a_budget_is_met_with_the_most_utility():
    scenario = {"link": {"buffer": 30, **QUADRATIC}}
    row = txsched.solve(scenario, budget=700, average=True).iloc[0]
    near = txsched.solve(scenario, price=row.price * np.array([0.7, 1, 1.4]), average=True)
    assert row.energy == pytest.approx(700)
    assert row.utility == pytest.approx((near.price * 700 - near.cost).min(), rel=1e-3)


def test_real_amounts_cost_less_and_the_grids_error_is_stated(monkeypatch):
    link = {"buffer": 12, **QUADRATIC}
    scenario = {"link": link, "channel": TWO_STATES, "traffic": {"distribution": [0.5, 0.3, 0.2]}}

    def cost_and_error(**more):
        row = txsched.solve(scenario | {"link": link | more}, price=0.1, average=True).iloc[0]
        return row.cost, row.error_bound

    (whole, _), (fine, _) = cost_and_error(), cost_and_error(divisible=True)
    monkeypatch.setattr("txsched.problem.own.MOST_PARTS", 4)
    coarse, error = cost_and_error(divisible=True)
    assert fine < coarse < whole and error / 10 < coarse - fine < error
