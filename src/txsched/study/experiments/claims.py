"""The ledger: a verdict on every claim and theorem."""

import pandas as pd

from txsched.settings.scenario import Scenario
from txsched.study.analysis.claims import CLAIMS
from txsched.study.analysis.ledger import judge
from txsched.study.analysis.theorem_claims import THEOREMS
from txsched.study.analysis.utility_bound import utility_bound
from txsched.study.experiments.job import Job


def run(job: Job, with_classes: Scenario) -> None:
    runs = pd.concat([job.read("seeds_*.csv"), utility_bound(with_classes)])
    judged = [judge(claim, runs) for claim in CLAIMS]
    judged += [judge(theorem, job.read(f"{theorem.target}.csv")) for theorem in THEOREMS]
    job.write(pd.DataFrame(row for row, _ in judged), "claims.csv", digits=4)
    parts = pd.DataFrame(part for _, parts in judged for part in parts)
    job.write(parts, "claim_parts.csv", digits=4)
