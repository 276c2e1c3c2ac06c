"""The experimental claims again, with one unknown changed at a time."""

import pandas as pd

from txsched.analysis.claims import CLAIMS
from txsched.analysis.ledger import judge
from txsched.experiments.job import Job
from txsched.plots import theme
from txsched.plots.verdict_grid import verdict_grid

COLUMNS = ["measured", "low", "high", "unit", "of", "verdict", "holds", "fails", "open"]


def run(job: Job, variants: list[str]) -> None:
    baseline, rows = job.read("baseline/seeds_*.csv"), []
    for variant in variants:
        # A variant runs only the curves that it changes, on the baseline's seeds.
        changed = job.read(f"{variant}/seeds_*.csv")
        curves = [table.set_index(["design", "method"]).index for table in (baseline, changed)]
        bound = job.read(f"{variant}/utility_bound.csv")
        runs = pd.concat([baseline[~curves[0].isin(curves[1])], changed, bound])
        rows += [{"variant": variant} | judge(claim, runs)[0] for claim in CLAIMS]
    table = pd.DataFrame(rows)[["variant", "id", *COLUMNS, "fair_verdict"]]
    job.write(table, digits=4)
    theme.save(verdict_grid(table, baseline["seed"].nunique()), job.outputs)
