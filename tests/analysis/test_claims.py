"""Made-up results in which the paper is right, and the edits to them that flip each verdict."""

import numpy as np
import pandas as pd
import pytest

from txsched.simulation.intervals import UNKNOWN, Estimate
from txsched.study.analysis.claims import CLAIMS, FIGURES, TABLE3
from txsched.study.analysis.ledger import judge
from txsched.study.analysis.verdicts import Part, verdict

DELAYS = np.geomspace(0.08, 25, 15)
BUDGETS = np.geomspace(1, 100, 8)
RULES = {claim.id: claim for claim in CLAIMS}


def curve(design, method, **columns):
    points = pd.DataFrame(columns).assign(design=design, method=method, channel="markov", loss=0.0)
    points["value"] = np.arange(len(points))
    # Seeds differ far more than methods do, so only a paired comparison can tell them apart.
    return pd.concat(
        points.assign(seed=seed, energy=points["energy"] * (1 + seed / 10)) for seed in range(5)
    )


def tradeoff(design, method, factor=1.0, **columns):
    return curve(design, method, delay=DELAYS, energy=factor * 100 * DELAYS**-0.2, **columns)


def classes(method, utility, first, second):
    delays = {"delay_class1": first, "delay_class2": second}
    return curve("priorities", method, energy=BUDGETS, utility=utility * BUDGETS**0.3, **delays)


@pytest.fixture(scope="module")
def as_the_paper_says():
    curves = [tradeoff("fig5", f"delta_{d:g}", 1 + d / 1000, states=n) for d, n in TABLE3.items()]
    curves += [
        tradeoff("fig6", "period_1"),
        tradeoff("fig6", "period_40", 1.08, optimisations=1.25),
        tradeoff("fig10", "learner"),
        tradeoff("fig10", "one_state", 1.2),
        tradeoff("fig10", "one_state_rescaled", 0.9),
        classes("priority", 2.2, 1, 2),
        classes("lyapunov_queue", 1, 2.1, 4.2),
        classes("lyapunov", 2.2, 1, 2),
        pd.DataFrame({"energy": [0.1, 1000], "utility": [5, 50]}).assign(
            design="priorities", method="upper_bound"
        ),
    ]
    for design in FIGURES:
        curves += [
            tradeoff(design, "optimal"),
            tradeoff(design, "learner", 1.02),
            tradeoff(design, "lyapunov_queue", 1.05 + 0.3 / (1 + DELAYS)),
            tradeoff(design, "lyapunov"),
            curve(design, "ample_lyapunov_queue", delay=[0.6, 0.5], energy=[500, 900]),
            curve(design, "ample_lyapunov", delay=[0.1, 0.0], energy=[500, 900]),
        ]
    return pd.concat(curves, ignore_index=True)


def scaled(runs, rows, column, factor):
    runs = runs.astype({column: float})
    runs.loc[runs.eval(rows), column] *= factor
    return runs


@pytest.mark.parametrize("claim", RULES)
def test_the_papers_own_numbers_are_reproduced(as_the_paper_says, claim):
    assert judge(RULES[claim], as_the_paper_says)[0]["verdict"] == "reproduced"


@pytest.mark.parametrize("claim", "456789")
def test_the_fair_baseline_has_its_own_verdict(as_the_paper_says, claim):
    assert judge(RULES[claim], as_the_paper_says)[0]["fair_verdict"] != "reproduced"


@pytest.mark.parametrize(
    ("claim", "rows", "column", "factor", "expected"),
    [
        ("1", "design == 'fig5'", "states", 2, "not reproduced"),
        ("1", "method == 'delta_30'", "states", 0.5, "partly"),
        ("2", "method == 'delta_30'", "energy", 1.03, "not reproduced"),
        ("2", "method == 'delta_30' and delay < 1", "energy", 1.03, "partly"),
        ("3", "method == 'period_40'", "energy", 1.03, "partly"),
        ("3", "method == 'period_40'", "optimisations", 1.02, "partly"),
        ("4", "method == 'learner'", "energy", 2, "not reproduced"),
        ("4", "method == 'learner' and design == 'fig9'", "energy", 2, "partly"),
        ("5", "method == 'lyapunov_queue' and delay > 10", "energy", 2, "not reproduced"),
        ("5", "method == 'lyapunov_queue' and delay > 10", "energy", 0.5, "not reproduced"),
        ("6", "method == 'ample_lyapunov_queue'", "delay", 0.001, "not reproduced"),
        ("6", "method == 'ample_lyapunov_queue' and design == 'fig7'", "delay", 0, "partly"),
        ("7", "method == 'one_state'", "energy", 0.8, "not reproduced"),
        ("7", "method == 'one_state' and delay < 1", "energy", 0.7, "partly"),
        ("8", "method == 'priority'", "utility", 0.95, "not reproduced"),
        ("9", "method == 'priority'", "delay_class2", 1.5, "partly"),
        ("9", "method == 'priority'", "delay_class1", 10, "partly"),
        ("10", "method == 'learner'", "energy", 1.04, "not reproduced"),
        ("10", "method == 'learner' and delay > 10", "energy", 1.04, "partly"),
    ],
)
def test_a_contrary_result_flips_the_verdict(
    as_the_paper_says, claim, rows, column, factor, expected
):
    runs = scaled(as_the_paper_says, rows, column, factor)
    assert judge(RULES[claim], runs)[0]["verdict"] == expected


@pytest.mark.parametrize(
    ("claim", "method", "columns"),
    [
        ("3", "period_40", {"energy": 1.1, "optimisations": 2}),
        ("9", "priority", {"delay_class1": 10, "delay_class2": 2}),
    ],
)
def test_a_claim_of_two_kinds_falls_when_both_do(as_the_paper_says, claim, method, columns):
    runs = as_the_paper_says
    for column, factor in columns.items():
        runs = scaled(runs, f"method == '{method}'", column, factor)
    assert judge(RULES[claim], runs)[0]["verdict"] == "not reproduced"


def test_points_that_lose_data_prove_nothing(as_the_paper_says):
    runs = as_the_paper_says.assign(loss=0.01 * (as_the_paper_says["method"] == "one_state"))
    row, _ = judge(RULES["7"], runs)
    assert (row["verdict"], row["fails"], row["open"]) == ("not reproduced", 0, 3)


def test_the_headline_is_the_least_favourable_part(as_the_paper_says):
    runs = scaled(as_the_paper_says, "method == 'delta_30' and delay > 10", "energy", 1.1)
    row, _ = judge(RULES["2"], runs)
    assert (row["of"], row["measured"]) == ("large delay", pytest.approx(13.3))


def test_an_interval_across_the_limit_is_open():
    parts = [Part("", estimate, at_most=5) for estimate in (Estimate(4.9, 4.7, 5.1), UNKNOWN)]
    assert [part.outcome for part in parts] == ["open", "open"]
    assert verdict(parts) == "not reproduced"
