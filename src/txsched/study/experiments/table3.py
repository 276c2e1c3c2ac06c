"""Table 3: the states evaluated in one update, for each δ."""

import pandas as pd

from txsched.plots.tables import write_table
from txsched.simulation.curves import family, over_range, select
from txsched.simulation.intervals import interval
from txsched.study.analysis.claims import TABLE3
from txsched.study.experiments.job import Job


def run(job: Job) -> None:
    runs, rows, shown = job.read(), [], []
    for method, delta in family(runs, "delta").items():
        by_price = over_range(select(runs, method), "states")
        states, low, high = interval(by_price.mean(axis=1))
        fewest, most, paper = by_price[0].min(), by_price[0].max(), TABLE3.get(delta)
        rows.append((delta, states, low, high, fewest, most, paper))
        measured = f"{states:.1f} ± {high - states:.2f}"
        shown.append((f"{delta:g}", str(paper or "–"), measured, f"{fewest:.1f}–{most:.1f}"))
    columns = ["delta", "states", "states_low", "states_high", "fewest", "most", "paper"]
    job.write(pd.DataFrame(rows, columns=columns))
    write_table(job.outputs, ["δ", "Paper", "Measured", "Range over prices"], shown)
