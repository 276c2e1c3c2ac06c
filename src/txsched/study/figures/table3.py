"""Table 3: the states evaluated in one update, for each δ."""

import numpy as np
import pandas as pd

from txsched.intervals import interval
from txsched.plots.tables import write_table
from txsched.study.curve import Curve
from txsched.study.figures import fig5
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import over_range, part
from txsched.study.verdicts.rules import Claim, Part, among
from txsched.study.words import listed, number

PAPER = {0.0: 500, 5.0: 14, 10.0: 10, 20.0: 7, 30.0: 5}
TOLERANCE = 0.25


def curves(study: Study) -> list[Curve]:
    return [one for one in fig5.curves(study) if one.method == "learner"]


def states_of(curve: pd.DataFrame) -> np.ndarray:
    """The mean over the curve's points, resampled."""
    return over_range(curve, "states").mean(axis=1)


def distance(counts: dict[float, float]) -> float:
    """From the paper's row: the root mean square of the log ratios, in percent."""
    logs = [
        np.log(counts[delta] / paper)
        for delta, paper in PAPER.items()
        if delta in counts.keys() - {0}
    ]
    return float(100 * np.sqrt(np.mean(np.square(logs)))) if logs else np.nan


def run(job: Job) -> None:
    runs, rows, shown = job.runs, [], []
    for name, delta in fig5.deltas_in(runs).items():
        by_price, paper = over_range(runs[name], "states")[0], PAPER.get(delta)
        own = interval(states_of(runs[name]))
        rows.append((delta, *own, by_price.min(), by_price.max(), paper))
        shown.append(
            (f"{delta:g}", str(paper or "–"), f"{own.value:.1f} ± {own.high - own.value:.1f}")
        )
    columns = ["delta", "states", "states_low", "states_high", "fewest", "most", "paper"]
    job.write(pd.DataFrame(rows, columns=columns))
    write_table(job.outputs, ["δ", "States in the paper", "States in our runs"], shown)
    job.explain(
        "Each count is the mean over the points of Fig. 5's curve.",
        "Agreement here is weak evidence, since a count does not say where the breakpoints fall.",
    )


def counts(runs: Runs) -> list[Part]:
    return [
        part(
            f"δ = {delta:g}",
            states_of(runs.where(design="fig5")[f"delta_{delta:g}"]),
            at_least=(1 - TOLERANCE) * paper,
            at_most=(1 + TOLERANCE) * paper,
        )
        for delta, paper in PAPER.items()
    ]


def why(parts: list[Part]) -> str:
    ours = listed(number(part.estimate.value) for part in parts)
    off = [part.name for part in among(parts) if part.outcome == "fails"]
    return (
        f"For δ = {listed(f'{delta:g}' for delta in PAPER)} an update evaluates {ours} states, "
        f"where the paper has {listed(map(str, PAPER.values()))}"
        + f"; that is over {TOLERANCE:.0%} off for {listed(off)}" * bool(off)
        + "."
    )


CLAIMS = [
    Claim(
        "1",
        "An update evaluates as many states as Table 3 says",
        "500, 14, 10, 7, 5",
        "For each δ the count, averaged over the curve, is within 25% of the paper's. The paper "
        "names no price, and the count depends on it, so the tolerance is ours.",
        "table3",
        counts,
        ours="{0}, {1}, {2}, {3}, {4}",
        why=why,
        topic="Table 3",
    )
]
