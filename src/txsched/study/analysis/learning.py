"""How fast a method learns: its cost, `backlog + price · energy`, against the optimum's."""

import numpy as np
import pandas as pd

from txsched.simulation.curves import means, select

# A method has converged once every later stretch of the run costs within this many percent.
CONVERGED = 5.0


def mean_cost(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The lengths of the runs, and the mean cost from the first slot to each, resampled."""
    cost = curve["backlog"] + curve["value"] * curve["energy"]
    by_length = curve.assign(cost=cost, value=curve["slots"])
    return np.sort(curve["slots"].unique()), means(by_length, "cost")


def cost_excess(runs: pd.DataFrame, method: str, reference: str) -> tuple[np.ndarray, np.ndarray]:
    """The lengths, and the percent above the reference over each whole run, resampled."""
    (slots, cost), (_, least) = (mean_cost(select(runs, name)) for name in (method, reference))
    return slots, 100 * (cost / least - 1)


def slots_to_converge(runs: pd.DataFrame, method: str, reference: str) -> float:
    """Runs of one seed share their start, so differences of totals give each stretch's cost."""
    (slots, cost), (_, least) = (mean_cost(select(runs, name)) for name in (method, reference))
    stretch, best = (np.diff(slots * total[0], prepend=0) for total in (cost, least))
    return settles(slots, 100 * (stretch / best - 1), CONVERGED)


def settles(ends: np.ndarray, percent: np.ndarray, within: float) -> float:
    """The end of the first stretch from which on all are within the margin; infinite if none."""
    settled = np.logical_and.accumulate(percent[::-1] <= within)[::-1]
    return float(ends[settled][0]) if settled.any() else np.inf
