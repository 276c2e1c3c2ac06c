"""Each theorem's rule, fed made-up results."""

import pandas as pd
import pytest

from txsched.study.verdicts.claims import claims_in
from txsched.study.verdicts.rules import verdict

CLAIMS = {claim.id: claim for claim in claims_in("theorems")}
FORMS = ["printed", "penalty", "vertical"]


def sampled(**values):
    ends = {"": 1, "_low": 0.9, "_high": 1.1}
    return {name + end: value * by for name, value in values.items() for end, by in ends.items()}


def table(cases, **columns):
    index = pd.MultiIndex.from_product(cases.values(), names=list(cases))
    return index.to_frame(index=False).assign(**columns)


def zeros(*columns):
    return dict.fromkeys(columns, 0.0)


LEARNING = table(
    {"form": FORMS, "period": [10, 40], "slot": [10, 500, 1000]},
    convexity=0.0,
    **sampled(below=50.0, above=0.0, below_in_use=50.0, above_in_use=0.0),
)
IN_USE = ("convexity_in_use", "policy_drop_in_use", "time_beyond")
LEARNING_FAULTS = [{"convexity": 1}, sampled(below=200), sampled(above=5)]
# For each theorem: results that agree with it, and a fault for each part that counts.
CASES = {
    "T1": (
        table(
            {"price": [0, 0.1]}, steps=30, price_printed=9, price_scaled=0.2, unmixed_gap=0.1
        ).assign(**zeros("duality_gap", "mixture_gap", "overspent")),
        [{"duality_gap": 1e-4}, {"mixture_gap": 1e-4}, {"overspent": 1e-4}],
    ),
    "T2": (
        table({"form": FORMS[:2]}, plotted=True, **zeros("convexity", "policy_drop", *IN_USE)),
        [{"convexity": 1e-5}, {"policy_drop": 1}],
    ),
    "T3": (
        table({"form": FORMS}, below=99.0, above=0.0, between_starts=99.0, plotted=True).assign(
            **zeros("below_in_use", "above_in_use")
        ),
        [{"below": 101}, {"above": 0.1}, {"between_starts": 101}],
    ),
    "T4": (
        table(
            {"step": ["per_slot", "per_state", "rescaled"], "slot": [100, 1000]},
            **sampled(rate=0.9, error=0.1),
        ),
        [sampled(rate=0.01), sampled(error=5)],
    ),
    "T5": (LEARNING, LEARNING_FAULTS),
    "T6a": (LEARNING, LEARNING_FAULTS),
    "T6b": (
        table(
            {"form": FORMS[:2], "utility": ["throughput", "backlog"]},
            **zeros("convexity", "policy_drop", "own_drop", "total_drop"),
        ),
        [{"convexity": 1}, {"policy_drop": 1}],
    ),
    "T7": (
        table({"price": [1]}, own_out_of_order=9, shortfall=1).assign(
            **zeros("not_optimal", "out_of_order", "convexity", "value_error")
        ),
        [{"not_optimal": 1}, {"out_of_order": 1}, {"convexity": 1}, {"value_error": 1}],
    ),
}


def changed(results, rows, faults):
    results = results.copy()
    for column, value in (item for fault in faults for item in fault.items()):
        results.loc[rows, column] = value
    return results


def test_every_theorem_has_a_case_and_every_cause_a_repair():
    assert set(CASES) == set(CLAIMS)
    assert all(bool(claim.cause) == bool(claim.repair) for claim in CLAIMS.values())


@pytest.mark.parametrize(
    ("theorem", "fault"),
    [
        *(("T2", {column: 1}) for column in IN_USE),
        ("T3", {"below_in_use": 101}),
        ("T5", sampled(above_in_use=5)),
        ("T6b", {"convexity": 1}),
        ("T6b", {"policy_drop": 1}),
        ("T7", {"shortfall": 6}),
    ],
)
def test_a_fault_can_matter_in_practice(theorem, fault):
    agreeing, parts = CASES[theorem][0], CLAIMS[theorem].parts
    assert verdict(parts(agreeing), "practice") == "reproduced"
    assert verdict(parts(changed(agreeing, slice(None), [fault])), "practice") != "reproduced"


@pytest.mark.parametrize("theorem", CASES)
def test_the_verdict_flips(theorem):
    (agreeing, faults), parts = CASES[theorem], CLAIMS[theorem].parts
    assert verdict(parts(agreeing)) == "reproduced"
    assert verdict(parts(changed(agreeing, slice(None), faults))) == "not reproduced"
    for fault in faults if len(faults) > 1 else []:
        assert verdict(parts(changed(agreeing, slice(None), [fault]))) == "partly"


@pytest.mark.parametrize("theorem", ["T2", "T3", "T4", "T5", "T6a", "T6b"])
def test_only_the_printed_form_sets_the_verdict(theorem):
    (agreeing, faults), parts = CASES[theorem], CLAIMS[theorem].parts
    printed = agreeing.iloc[:, 0].isin(["printed", "rescaled"])
    assert verdict(parts(changed(agreeing, ~printed, faults))) == "reproduced"
    assert verdict(parts(changed(agreeing, printed, faults))) == "not reproduced"


@pytest.mark.parametrize(
    ("slots", "outcome"),
    [([10], "holds"), ([500], "open"), ([1000], "open"), ([500, 1000], "fails")],
)
def test_a_limit_fails_only_if_one_period_stays_outside(slots, outcome):
    rows = LEARNING["slot"].isin(slots) & (LEARNING["period"] == 40)
    _, below, *_ = CLAIMS["T6a"].parts(changed(LEARNING, rows, [sampled(below=200)]))
    assert below.outcome == outcome
