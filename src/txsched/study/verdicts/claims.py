"""The ledger: a verdict on every claim and theorem."""

from importlib import import_module

import pandas as pd

from txsched.settings.scheduler import Options
from txsched.simulation.curves import interpolate, means
from txsched.study.curve import FOR_BUDGETS, Curve
from txsched.study.jobs.designs import paper_curves, scripts_with
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import DELAYS, whatever_is_lost
from txsched.study.verdicts.rules import Claim, judge
from txsched.study.words import listed, number

DEFINED = "CLAIMS = "
CLOSEST, MENDED = "closest", "mended"
ABOUT_THE_LEARNER = ("4", "7", "10")


def claims_in(folder: str) -> list[Claim]:
    modules = (name for name in scripts_with(DEFINED) if f".{folder}." in name)
    claims = (claim for name in modules for claim in import_module(name).CLAIMS)
    return sorted(claims, key=lambda claim: claim.id.zfill(2))


def under_closest_reading(study: Study) -> list[Curve]:
    """With the same seeds and points as under the default reading."""
    needed = (one for one in paper_curves(study.closest_reading) if one.judged)
    return [one.model_copy(update={"case": CLOSEST}) for one in needed]


def with_mended_learner(study: Study) -> list[Curve]:
    """Figs. 7 to 10 again, with it in the place of the paper's learner."""
    found = []
    for one in paper_curves(study):
        if one.design in ("fig7", "fig8", "fig9", "fig10") and one.method == "learner":
            options = Options(**one.options.model_dump(include=FOR_BUDGETS, exclude_unset=True))
            mended = {"method": "learner_mended", "options": options, "case": MENDED}
            found += [one.model_copy(update=mended)] * one.judged
        elif one.method != "learner":
            found.append(one.model_copy(update={"case": MENDED}))
    return found


def curves(study: Study) -> list[Curve]:
    return paper_curves(study) + under_closest_reading(study) + with_mended_learner(study)


def what_is_lost(runs: Runs) -> str:
    """Under the closest reading, in Fig. 8."""
    names = {"optimal": "the optimum", "learner": "the learner", "lyapunov_queue": "Lyapunov"}
    lost = (
        f"{label} {number(100 * at_delay[0], '%', 2)}"
        for name, label in names.items()
        for own in [runs.where(design="fig8")[name]]
        for at_delay in [
            interpolate(means(own, "delay")[0], means(own, "loss")[0], DELAYS["large"])
        ]
    )
    return (
        "Under this reading points that lose data are judged too, as the paper would have drawn "
        "them, and that flatters whichever method loses more. At a delay of "
        f"{DELAYS['large'][0]:g} in Fig. 8 the shares lost are: {listed(lost)}."
    )


def run(job: Job) -> None:
    runs, judged = job.runs.where(case=""), []
    cases = {case: job.runs.where(case=case) for case in (CLOSEST, MENDED)}
    job.explain(what_is_lost(cases[CLOSEST]))
    cases[CLOSEST] = whatever_is_lost(cases[CLOSEST])
    others: dict[str, list] = {CLOSEST: [], MENDED: []}
    for claim in claims_in("figures"):
        row, parts = judge(claim, runs)
        for case in others if claim.id in ABOUT_THE_LEARNER else [CLOSEST]:
            other, its_parts = judge(claim, cases[case])
            row |= {f"{case}_{name}": other[name] for name in ("ours", "verdict", "reason")}
            others[case] += its_parts
        judged.append((row, parts))
    judged += [judge(finding, runs) for finding in claims_in("beyond")]
    judged += [judge(one, job.read(f"{one.target}.csv")) for one in claims_in("theorems")]
    job.write(pd.DataFrame(row for row, _ in judged), "claims.csv", digits=4)
    parts = pd.DataFrame(part for _, parts in judged for part in parts)
    job.write(parts, "claim_parts.csv", digits=4)
    for case, its_parts in others.items():
        job.write(pd.DataFrame(its_parts), f"{case}_parts.csv", digits=4)
