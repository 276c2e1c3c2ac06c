"""The second Theorem 6: concavity and monotonicity of the exact two-queue optimum."""

import numpy as np
import pandas as pd

from txsched.planning.two_queues import TwoQueues, solve_jointly
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems import classes, forms
from txsched.study.verdicts.rules import Claim, Group, Part

IN_VI_B = "with Section VI.B's utility"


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


def two_queue_structure(table: pd.DataFrame) -> list[Part]:
    throughput = table[table["utility"] == "throughput"]
    repaired = pd.concat([throughput, table[table["form"] == "penalty"]])
    printed = table[table["form"] == "printed"]
    measures: list[tuple[str, pd.Series, Group]] = [
        ("second difference of V, as printed", printed["convexity"], "paper"),
        ("fall of the policy, as printed", printed["policy_drop"], "paper"),
        ("fall of the policy, with the overflow penalty", repaired["policy_drop"], "aside"),
        ("second difference of V, repaired", repaired["convexity"], "repaired"),
        ("fall of a queue's send with its own backlog, repaired", repaired["own_drop"], "repaired"),
        ("fall of the total sent, repaired", repaired["total_drop"], "repaired"),
        (f"second difference of V, {IN_VI_B}", throughput["convexity"], "practice"),
        (f"fall of the policy, {IN_VI_B}", throughput["policy_drop"], "practice"),
    ]
    return [
        forms.worst(f"Largest {name}", column, "packets" * name.startswith("fall"), 0, group)
        for name, column, group in measures
    ]


CLAIMS = [
    Claim(
        "T6b",
        "The second Theorem 6: with several queues, V is concave and the policy non-decreasing",
        "concave, non-decreasing",
        "With two small queues, under each of the paper's two utilities and at each price, the "
        "exact V has no positive second difference along an axis or a diagonal, and neither "
        "queue's send falls when either backlog grows.",
        "theorem6b",
        two_queue_structure,
        cause="Queues compete for energy",
        repair="Claim only that each queue's send rises with its own backlog, and the total with "
        "either. A holding cost needs Theorem 2's overflow penalty too. Algorithm 2 relies on "
        "concavity alone, so the policy's falls do it no harm.",
    )
]
