"""The second Theorem 6: concavity and monotonicity of the exact two-queue optimum."""

import numpy as np
import pandas as pd

from txsched.planning.two_queues import TwoQueues, solve_jointly
from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems import classes, forms


def run(job: Job, scenario: Scenario, small_buffer: int) -> None:
    throughput = classes.throughput_model(scenario, small_buffer)
    cases = [
        ("printed", "throughput", throughput, classes.THROUGHPUT_PRICES),
        ("printed", "backlog", classes.with_backlog_utility(throughput, False), forms.PRICES),
        ("penalty", "backlog", classes.with_backlog_utility(throughput, True), forms.PRICES),
    ]
    rows = []
    for form, utility, model, multiples in cases:
        for price in (forms.price_of(scenario, multiple) for multiple in multiples):
            rows.append({"form": form, "utility": utility, "price": price} | check(model, price))
    job.write(pd.DataFrame(rows))


def check(model: TwoQueues, price: float) -> dict[str, float]:
    """The largest breach of each property; a drop is in packets, when one queue grows by one."""
    (y1, y2), V = solve_jointly(model, price)

    def drop(sends: np.ndarray, queue: int) -> float:
        return forms.largest(-np.diff(sends, axis=queue))

    return {
        "convexity": joint_convexity(V),
        "policy_drop": max(drop(y, queue) for y in (y1, y2) for queue in (1, 2)),
        "own_drop": max(drop(y1, 1), drop(y2, 2)),
        "total_drop": max(drop(y1 + y2, queue) for queue in (1, 2)),
    }


def joint_convexity(V: np.ndarray) -> float:
    """The largest second difference of V[h, x_1, x_2] along the axes and both diagonals."""
    diagonals = (W[:, 2:, 2:] - 2 * W[:, 1:-1, 1:-1] + W[:, :-2, :-2] for W in (V, V[:, ::-1]))
    return max(forms.convexity(V), forms.convexity(V.mT), *map(forms.largest, diagonals))
