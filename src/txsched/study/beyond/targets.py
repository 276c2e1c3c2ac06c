"""Whether the adaptive scheduler meets our targets, on the paper's link and on others."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from txsched.intervals import exact
from txsched.model.delivery import MAX_LOSS
from txsched.simulation.curves import energy_at, excess, means
from txsched.study.beyond.links import links
from txsched.study.curve import CHANNELS, Curve, curve
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10, WHOLE_RANGE, highest, part
from txsched.study.verdicts.rules import Group, Part

FEASIBLE = (1.25, 3)  # budgets, over the least energy that carries the traffic
EARLY_SLOTS = 1000
# `resolving` solves exactly on its counts so far, so it shows what the counts allow.
AT_THE_END = ("optimal_average", "resolving", "adaptive")
YARDSTICKS: dict[str, Group] = {"optimal_average": "paper", "optimal": "aside"}


def curves(study: Study) -> list[Curve]:
    """The same settings everywhere."""
    found = []
    for on in links(study):
        aims = on | {"measure": "knob", "points": 5, "window": study.slots}
        at_end = on | {"span": (UP_TO_10[-1],) * 2, "points": 1}
        at_end["seeds"] = study.sensitivity.seeds  # solving again and again is slow
        at_end["placed_by"] = curve(study, "optimal_average", **at_end)
        found += [
            *(curve(study, method, f"end_{method}", **at_end) for method in AT_THE_END),
            *(curve(study, method, **on) for method in (*YARDSTICKS, "adaptive")),
            curve(study, "adaptive", "adaptive_budget", knob="budget", span=FEASIBLE, **aims),
            curve(study, "adaptive", "adaptive_delay", knob="delay", span=(0.2, 20), **aims),
        ]
        if on["case"] in CHANNELS:
            early = on | {"measure": "knob", "span": (study.beyond.price,) * 2, "points": 1}
            early["slots"] = EARLY_SLOTS
            found += [curve(study, m, f"early_{m}", **early) for m in (*YARDSTICKS, "adaptive")]
    return found


def run(job: Job) -> None:
    rows = [
        (
            case,
            one.name,
            *one.estimate,
            *((one.at_most, one.outcome) if one.group == "paper" else ()),
        )
        for case, runs in job.runs.by("case").items()
        for one in (*energy_parts(runs), *counting_parts(runs), *steering_parts(runs))
    ]
    columns = ["scenario", "measure", "percent", "low", "high", "target", "outcome"]
    job.write(pd.DataFrame(rows, columns=columns), digits=4)


def energy_parts(runs: Runs) -> Iterator[Part]:
    for reference, group in YARDSTICKS.items():
        percent = excess(runs["adaptive"], runs[reference], UP_TO_10)
        yield part(f"energy above {reference}", highest(percent), "%", at_most=0.5, group=group)
        if not runs["early_adaptive"].empty:
            early = 100 * (
                cost_of(runs["early_adaptive"]) / cost_of(runs[f"early_{reference}"]) - 1
            )
            yield part(f"early cost above {reference}", early, "%", at_most=2, group=group)


def cost_of(point: pd.DataFrame) -> np.ndarray:
    """backlog + price · energy, resampled."""
    return (means(point, "backlog") + point["value"].iloc[0] * means(point, "energy"))[:, 0]


def counting_parts(runs: Runs) -> Iterator[Part]:
    """At the one price that gives the longest delay, where an error in the counts costs most.

    The extra cost, over what the optimum pays for energy, is the extra energy at equal delay.
    """
    best, exact_counts, ours = (runs[f"end_{method}"] for method in AT_THE_END)
    paid = best["value"].iloc[0] * means(best, "energy")[:, 0]
    least, allowed, cost = map(cost_of, (best, exact_counts, ours))
    yield part("energy that the counts allow", 100 * (allowed - least) / paid, "%", group="aside")
    yield part("energy above that", 100 * (cost - allowed) / paid, "%", at_most=0.5)


def steering_parts(runs: Runs) -> Iterator[Part]:
    """A target is feasible when the long-run optimum meets it in the plotted range without loss."""
    frontier = runs["optimal_average"]
    for knob, column in (("budget", "energy"), ("delay", "delay")):
        steered = runs[f"adaptive_{knob}"]
        targets = np.sort(steered["value"].unique())
        if knob == "budget":
            feasible = targets >= np.fmin.reduce(energy_at(frontier, WHOLE_RANGE)[0])
        else:
            feasible = np.isfinite(energy_at(frontier, targets)[0])
        error = 100 * abs(means(steered, column) / targets - 1)
        yield part(f"{knob} missed by", highest(error[:, feasible]), "%", at_most=2)
        loss = 100 * means(steered, "loss")[:, feasible]
        yield part(f"loss under a {knob}", highest(loss), "%", at_most=100 * MAX_LOSS)
        fixed = energy_at(runs["adaptive"], means(steered, "delay")[0])
        extra = 100 * (means(steered, "energy") / fixed - 1)[:, feasible]
        yield part(f"energy spent on steering to a {knob}", highest(extra), "%", group="aside")
        single = steered[steered["value"].isin(targets[feasible])]
        within = 100 * (abs(single[column] / single["value"] - 1) <= 0.02).mean()
        yield Part(f"single runs within 2% of the {knob}", exact(within), "%", group="aside")
