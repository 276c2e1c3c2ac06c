"""Score the candidate scales of the two multiplier updates, on seeds that no figure uses.

The score is the percent above the optimum at equal delay, plus the percent by which budgets are
overspent. Without the second term the best scale is 0, which ignores the budget.
"""

import numpy as np
import pandas as pd

from txsched.simulation.curves import excess, select
from txsched.study.experiments.job import Job

DELAYS = np.geomspace(0.1, 20, 24)
# Percent charged for a delay that a candidate reaches only with loss, or at more than this cost.
OUT_OF_REACH = 100.0


def run(job: Job) -> None:
    runs = job.read()
    rows = []
    for (method, channel), curve in runs[runs["knob"] == "budget"].groupby(["method", "channel"]):
        option, scale = str(method).split("=")
        percent = excess(curve, select(runs, "optimal", str(channel)), DELAYS)[0]
        spent = curve.groupby("value")["energy"].mean()
        rows.append(
            {
                "option": option,
                "scale": float(scale),
                "excess": np.fmin(percent, OUT_OF_REACH).mean(),
                "overspent": (100 * (spent / spent.index - 1)).clip(0, OUT_OF_REACH).mean(),
            }
        )
    scores = pd.DataFrame(rows).groupby(["option", "scale"], as_index=False).mean()
    score = scores["excess"] + scores["overspent"]
    lowest = score.groupby(scores["option"]).transform("min")
    job.write(scores.assign(score=score, best=score == lowest))
