"""The ledger: a verdict on every claim and theorem."""

from importlib import import_module

import pandas as pd

from txsched.study.curve import Curve, lighter
from txsched.study.figures.fig5 import CLOSEST
from txsched.study.jobs.designs import paper_curves, scripts_with
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.rules import Claim, judge

DEFINED = "CLAIMS = "


def claims_in(folder: str) -> list[Claim]:
    modules = (name for name in scripts_with(DEFINED) if f".{folder}." in name)
    claims = (claim for name in modules for claim in import_module(name).CLAIMS)
    return sorted(claims, key=lambda claim: claim.id.zfill(2))


def judged_curves(study: Study, reading: Study, case: str, seeds: int) -> list[Curve]:
    """What the verdicts need under another reading."""
    needed = [one for one in paper_curves(reading) if one.judged and not one.case]
    return lighter(needed, study, case, seeds)


def curves(study: Study) -> list[Curve]:
    own = [one for one in paper_curves(study) if not one.case]
    return own + judged_curves(study, study.closest_reading, CLOSEST, study.seeds)


def run(job: Job) -> None:
    runs, closest = (job.runs.where(case=case) for case in ("", CLOSEST))
    judged = []
    for claim in claims_in("figures"):
        row, parts = judge(claim, runs)
        other = judge(claim, closest)[0]
        judged.append(
            (
                row | {f"closest_{name}": other[name] for name in ("ours", "verdict", "reason")},
                parts,
            )
        )
    judged += [judge(finding, runs) for finding in claims_in("beyond")]
    judged += [judge(one, job.read(f"{one.target}.csv")) for one in claims_in("theorems")]
    job.write(pd.DataFrame(row for row, _ in judged), "claims.csv", digits=4)
    parts = pd.DataFrame(part for _, parts in judged for part in parts)
    job.write(parts, "claim_parts.csv", digits=4)
