"""The experimental claims again, with one unknown changed at a time."""

import pandas as pd

from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.analysis.claims import CLAIMS
from txsched.study.analysis.ledger import is_failing, judge
from txsched.study.analysis.utility_bound import utility_bound
from txsched.study.experiments.job import Job
from txsched.study.verdict_grid import verdict_grid

COLUMNS = ["measured", "low", "high", "unit", "of", "verdict", "holds", "fails", "open"]


def run(job: Job, variants: list[str], with_classes: list[Scenario]) -> None:
    baseline, rows = job.read("baseline/seeds_*.csv"), []
    for variant, scenario in zip(variants, with_classes, strict=True):
        # A variant runs only the curves that it changes, on the baseline's seeds.
        changed = job.read(f"{variant}/seeds_*.csv")
        curves = [table.set_index(["design", "method"]).index for table in (baseline, changed)]
        runs = pd.concat([baseline[~curves[0].isin(curves[1])], changed, utility_bound(scenario)])
        for row, parts in (judge(claim, runs) for claim in CLAIMS):
            failing = (part["part"] for part in parts if is_failing(part))
            rows.append({"variant": variant} | row | {"failing": "; ".join(failing)})
    table = pd.DataFrame(rows)[["variant", "id", *COLUMNS, "failing", "fair_verdict"]]
    job.write(table, digits=4)
    theme.save(verdict_grid(table, baseline["seed"].nunique()), job.outputs)
