"""Each check of a theorem about learning passes the right learner, and fails a wrong one."""

import pandas as pd
import pytest

from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import learning, theorem4, theorem5, theorem6a
from txsched.study.verdicts.rules import verdict

SCENARIO = Scenario(link={"buffer": 60})
FAULTS = {
    "none": lambda link, aim: (link, aim),
    "price": lambda link, aim: (link, aim._replace(value=aim.value / 100)),
    "discount": lambda link, aim: (link._replace(discount=0.0), aim),
    "cost": lambda link, aim: (link._replace(holding=2.0, overflow_penalty=41.0), aim),
}
# The learner under test, how its runs become a table, and the form of the theorem that holds.
CHECKS = {
    theorem4: ("make_batch_learner", theorem4.summarise_steps, "paper"),
    theorem5: ("make_approximate_learner", theorem5.summarise, "repaired"),
    theorem6a: ("make_approximate_learner", theorem5.summarise, "repaired"),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("theorem", CHECKS, ids=lambda module: module.CLAIMS[0].id)
def test_only_the_right_learner_passes(theorem, fault, monkeypatch, tmp_path):
    maker, summarise, group = CHECKS[theorem]
    make = getattr(learning, maker)
    monkeypatch.setattr(learning, maker, lambda link, aim, o: make(*FAULTS[fault](link, aim), o))
    slots, seeds = (100_000, 6) if theorem is theorem4 else (30_000, 2)
    theorem.simulate(Job([], [tmp_path / "runs.csv"]), SCENARIO, slots, seeds)
    parts = theorem.CLAIMS[0].parts(summarise(pd.read_csv(tmp_path / "runs.csv")))
    allowed = {"reproduced"} if fault == "none" else {"partly", "not reproduced"}
    assert verdict(parts, group) in allowed
