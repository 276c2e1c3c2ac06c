"""Made-up results in which the paper is right, and the edits to them that flip each verdict."""

import numpy as np
import pandas as pd
import pytest

from txsched.intervals import UNKNOWN, Estimate
from txsched.study.curve import Curve
from txsched.study.figures import fig11
from txsched.study.figures.against_lyapunov import FIGURES
from txsched.study.figures.table3 import PAPER
from txsched.study.jobs.job import Runs
from txsched.study.settings import Study
from txsched.study.verdicts.claims import claims_in
from txsched.study.verdicts.rules import LEAD, Part, judge, verdict

DELAYS = np.geomspace(0.08, 25, 15)
BUDGETS = np.geomspace(1, 100, 8)
RULES = {claim.id: claim for claim in claims_in("figures") + claims_in("beyond")}
WITH_CLASSES = fig11.curves(Study())[0].scenario


def curve(design, method, **columns):
    points = pd.DataFrame(columns).assign(design=design, method=method, loss=0.0)
    points["value"] = np.arange(len(points))
    # Seeds differ far more than methods do, so only a paired comparison can tell them apart.
    return pd.concat(
        points.assign(seed=seed, energy=points["energy"] * (1 + seed / 10)) for seed in range(5)
    )


def tradeoff(design, method, factor=1.0, **columns):
    energy = factor * 100 * DELAYS**-0.2
    late = {"second_half_delay": DELAYS, "second_half_energy": energy, "second_half_loss": 0.0}
    return curve(design, method, delay=DELAYS, energy=energy, **late, **columns)


def classes(design, method, utility, first, second):
    delays = {"delay_class1": first, "delay_class2": second}
    return curve(design, method, energy=BUDGETS, utility=utility * BUDGETS**0.3, **delays)


@pytest.fixture(scope="module")
def as_the_paper_says():
    curves = [tradeoff("fig5", f"delta_{d:g}", 1 + d / 1000, states=n) for d, n in PAPER.items()]
    curves += [tradeoff(design, "myopic", 1.5) for design in ("fig5", "fig6", *FIGURES)]
    curves += [
        tradeoff("fig6", "lyapunov"),
        tradeoff("fig6", "period_1"),
        tradeoff("fig6", "period_10"),
        tradeoff("fig6", "period_40", 1.08, optimisations=1.25),
        *(
            tradeoff("fig10", name)
            for name in ("optimal", "optimal_long", "learner", "learner_tuned")
        ),
        tradeoff("fig10", "one_state", 1.2),
        tradeoff("fig10", "one_state_tuned", 0.9),
    ]
    for design in ("fig11", "fig12"):
        curves += [
            classes(design, "priority", 2.2, 1, 2),
            classes(design, "lyapunov_queue", 1, 2.1, 4.2),
            classes(design, "lyapunov", 2.2, 1, 2),
        ]
    for design in FIGURES:
        curves += [
            tradeoff(design, "optimal"),
            tradeoff(design, "learner", 1.02),
            tradeoff(design, "lyapunov_queue", 1.05 + 0.3 / (1 + DELAYS)),
            tradeoff(design, "lyapunov", 0.99),
            curve(design, "ample_lyapunov_queue", delay=[0.5], energy=[900]),
        ]
    return pd.concat(curves, ignore_index=True)


def judged(claim, table):
    runs = Runs(
        (Curve.model_construct(design=design, name=name, scenario=WITH_CLASSES), rows)
        for (design, name), rows in table.groupby(["design", "method"])
    )
    return judge(RULES[claim], runs)


def scaled(runs, rows, column, factor):
    runs = runs.astype({column: float})
    runs.loc[runs.eval(rows), column] *= factor
    return runs


@pytest.mark.parametrize("claim", RULES)
def test_the_papers_own_numbers_are_reproduced(as_the_paper_says, claim):
    assert judged(claim, as_the_paper_says)[0]["verdict"] == "reproduced"


@pytest.mark.parametrize("claim", "45789")
def test_the_fair_baseline_has_its_own_verdict(as_the_paper_says, claim):
    assert judged(claim, as_the_paper_says)[0]["fair_fails"] > 0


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
        ("4", "method == 'learner' and delay > 10", "energy", 1.045, "partly"),  # a tie there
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
        ("F1", "method == 'myopic'", "energy", 0.5, "not reproduced"),
        ("F1", "method == 'period_40'", "energy", 2, "partly"),
    ],
)
def test_a_contrary_result_flips_the_verdict(
    as_the_paper_says, claim, rows, column, factor, expected
):
    runs = scaled(as_the_paper_says, rows, column, factor)
    assert judged(claim, runs)[0]["verdict"] == expected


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
    assert judged(claim, runs)[0]["verdict"] == "not reproduced"


def test_points_that_lose_data_prove_nothing(as_the_paper_says):
    runs = as_the_paper_says.assign(loss=0.01 * (as_the_paper_says["method"] == "one_state"))
    row, parts = judged("7", runs)
    assert (row["verdict"], row["fails"], row["open"]) == ("inconclusive", 0, 3)
    assert parts[0]["note"].startswith("Not covered")


def test_a_band_that_is_half_covered_is_open_and_says_so(as_the_paper_says):
    runs = as_the_paper_says.query("method != 'delta_30' or delay > 0.25")
    row, (small, *_) = judged("2", runs)
    assert (row["verdict"], small["outcome"]) == ("inconclusive", "open")
    assert small["note"] == "Covered only from 0.285 to 1 slots, where it is 3%."


def test_the_headline_names_the_least_favourable_part_and_the_reason_has_it(as_the_paper_says):
    runs = scaled(as_the_paper_says, "method == 'delta_30' and delay > 10", "energy", 1.1)
    row, _ = judged("2", runs)
    assert (row["of"], row["measured"]) == ("delays of 15 to 20", pytest.approx(13.3))
    assert row["reason"].endswith("to 13% more at longer ones.")


def test_a_cause_is_told_only_if_it_was_measured(as_the_paper_says):
    costly = scaled(as_the_paper_says, "method == 'delta_30'", "energy", 1.1)
    alike = scaled(costly, "method == 'delta_5'", "energy", 1.1 * 1.03 / 1.005)
    assert "breakpoint" in judged("2", alike)[0]["reason"]
    assert "breakpoint" not in judged("2", costly)[0]["reason"]
    warm = scaled(as_the_paper_says, "method == 'period_40'", "second_half_energy", 1 / 1.07)
    assert "warm-up" in judged("3", warm)[0]["reason"]
    assert "warm-up" not in judged("3", as_the_paper_says)[0]["reason"]


def test_a_tie_is_called_one_and_the_fair_baseline_is_the_reservation(as_the_paper_says):
    runs = as_the_paper_says.query("design != 'fig8' or method != 'lyapunov_queue'")
    runs = pd.concat([runs, tradeoff("fig8", "lyapunov_queue", 1.025)], ignore_index=True)
    row, _ = judged("4", runs)
    assert (row["verdict"], row["tie"]) == ("partly", 3)
    assert "ties on the Markov channel" in row["reason"] and "loses 9 of 9" in row["reason"]


@pytest.mark.parametrize(
    ("estimates", "expected"),
    [
        ([(0.5, 0.2, 0.8)], "tie"),
        ([(-0.5, -0.9, -0.1)], "tie"),
        ([(0.8, 0.4, 1.2)], "reproduced"),
        ([(0.3, -0.6, 1.2)], "inconclusive"),
        ([(0.5, 0.2, 0.8), (5, 4, 6)], "partly"),
        ([(0.5, 0.2, 0.8), (-5, -6, -4)], "not reproduced"),
    ],
)
def test_a_lead_whose_interval_is_within_one_percent_is_a_tie(estimates, expected):
    assert verdict([Part("", Estimate(*one), **LEAD) for one in estimates]) == expected


HOLDS, FAILS, OPEN = Estimate(1, 0, 2), Estimate(7, 6, 8), Estimate(4.9, 4.7, 5.1)


@pytest.mark.parametrize(
    ("estimates", "expected"),
    [
        ([HOLDS], "reproduced"),
        ([HOLDS, OPEN], "inconclusive"),
        ([OPEN, UNKNOWN], "inconclusive"),
        ([HOLDS, FAILS, OPEN], "partly"),
        ([FAILS, OPEN], "not reproduced"),
    ],
)
def test_only_a_failing_part_counts_against_a_claim(estimates, expected):
    assert verdict([Part("", estimate, at_most=5) for estimate in estimates]) == expected
