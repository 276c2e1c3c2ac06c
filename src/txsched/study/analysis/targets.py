"""The adaptive scheduler against the targets that we set for it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from txsched.simulation.curves import (
    MAX_LOSS,
    WHOLE_RANGE,
    covered,
    energy_at,
    excess,
    means,
    select,
)
from txsched.simulation.intervals import UNKNOWN, Estimate, exact, interval
from txsched.study.analysis.learning import cost_excess
from txsched.study.analysis.verdicts import Part

EARLY_SLOTS = 1000
# The online methods that the figure and the report both set against it.
RIVALS = ("learner", "learner_rescaled", "batch", "batch_rescaled", "lyapunov", "one_state")


def energy_parts(runs: pd.DataFrame) -> Iterator[Part]:
    for reference, counts in (("optimal", True), ("optimal_average", False)):
        percent = excess(select(runs, "adaptive"), select(runs, reference), WHOLE_RANGE)
        yield Part(f"energy above {reference}", _worst(percent), "%", at_most=0.5, counts=counts)


def early_parts(runs: pd.DataFrame) -> Iterator[Part]:
    for reference, counts in (("optimal", True), ("optimal_average", False)):
        slots, percent = cost_excess(runs, "adaptive", reference)
        early = _worst(percent[:, slots == EARLY_SLOTS])
        yield Part(f"early cost above {reference}", early, "%", at_most=2, counts=counts)


def steering_parts(runs: pd.DataFrame) -> Iterator[Part]:
    """A target is feasible when the long-run optimum meets it in the plotted range without loss."""
    frontier = select(runs, "optimal_average")
    for knob, column in (("budget", "energy"), ("delay", "delay")):
        curve = select(runs, f"adaptive_{knob}")
        targets = np.sort(curve["value"].unique())
        if knob == "budget":
            feasible = targets >= np.fmin.reduce(energy_at(frontier, WHOLE_RANGE)[0])
        else:
            feasible = np.isfinite(energy_at(frontier, targets)[0])
        error = 100 * abs(means(curve, column) / targets - 1)
        yield Part(f"{knob} missed by", _worst(error[:, feasible]), "%", at_most=2)
        loss = 100 * means(curve, "loss")[:, feasible]
        yield Part(f"loss under a {knob}", _worst(loss), "%", at_most=100 * MAX_LOSS)
        fixed = energy_at(select(runs, "adaptive"), means(curve, "delay")[0])
        extra = 100 * (means(curve, "energy") / fixed - 1)
        yield Part(
            f"energy spent on steering to a {knob}", _worst(extra[:, feasible]), "%", counts=False
        )
        single = curve[curve["value"].isin(targets[feasible])]
        within = 100 * (abs(single[column] / single["value"] - 1) <= 0.02).mean()
        yield Part(f"single runs within 2% of the {knob}", exact(within), "%", counts=False)


def _worst(resampled: np.ndarray) -> Estimate:
    known = covered(resampled)
    return interval(known[:, known[0].argmax()]) if known.size else UNKNOWN
