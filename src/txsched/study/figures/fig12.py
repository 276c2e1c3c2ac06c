"""Fig. 12: each class's delay against energy, where all the traffic is carried."""

from itertools import product

import numpy as np
import pandas as pd

from txsched.model.delivery import MAX_LOSS
from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import draw_curve
from txsched.simulation.curves import at_energy, means
from txsched.study.curve import Curve, curve, peak_of
from txsched.study.drawing import PAPERS, THREE_PANELS, finish, points_of
from txsched.study.figures import fig11
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import part
from txsched.study.verdicts.rules import Claim, Group, Part
from txsched.study.words import OUT_OF_REACH, listed, number

FULL_SERVICE = (1, 4)  # multiples of the least energy that carries the traffic
SHOWN_DELAYS = (0.005, 1000)
# Added to delays before they are divided, so that two delays near 0 count as equal.
NEGLIGIBLE_DELAY = 0.01
HALF = 0.55
LINES = {1: "-", 2: "--"}


def curves(study: Study) -> list[Curve]:
    peak = peak_of(study, min(study.priorities.peaks))
    return [
        *fig11.contenders(study, FULL_SERVICE),
        *fig11.under_a_peak(study, FULL_SERVICE, peak),
        curve(study, "optimal", judged=False),  # of one queue that holds both classes
    ]


def delay_ratios(ours: pd.DataFrame, theirs: pd.DataFrame) -> list[np.ndarray]:
    """Each class's delay over the baseline's, and class 1's over class 2's, resampled.

    They are geometric means over the energies at which both carry all the traffic. In overload a
    class may be starved, and then has no delay to speak of.
    """
    ours, theirs = fig11.on_shared_seeds(ours, theirs)
    energies = fig11.energies_of(ours, theirs)
    for one in (ours, theirs):
        carrying = means(one, "energy")[0][means(one, "loss")[0] <= MAX_LOSS]
        energies = energies[energies >= carrying.min(initial=np.inf)]
    if not len(energies):
        return [np.array([np.nan])] * 3

    def level(one: pd.DataFrame, priority: int) -> np.ndarray:
        shifted = one.assign(shifted=one[f"delay_class{priority}"] + NEGLIGIBLE_DELAY)
        return np.exp(np.log(at_energy(shifted, "shifted", energies)).mean(axis=1))

    first, second = level(ours, 1), level(ours, 2)
    return [first / level(theirs, 1), second / level(theirs, 2), first / second]


def run(job: Job) -> None:
    runs, [peak] = job.runs, fig11.peaks_in(job.runs)
    classes = Runs((one, rows) for one, rows in runs.entries if one.name != "optimal")
    points = points_of(classes, ["energy", "delay", "delay_class1", "delay_class2"])
    job.write(pd.concat([points, optimum := points_of(runs.where(name="optimal"))]))
    capped = f"priority_{peak}", f"literal_queue_{peak}"
    styles = fig11.STYLES | {
        capped[0]: fig11.STYLES["priority"],
        capped[1]: Style("Untuned virtual queue", theme.PURPLE, "D"),
    }
    pairs = {
        PAPERS: ("priority", "lyapunov_queue"),
        "Against a fixed weight": ("priority", "lyapunov"),
        f"With at most {peak} packets a slot": capped,
    }
    figure, panels = theme.subplots(1, 3, figsize=THREE_PANELS, sharey=True)
    mean = Style("Least mean delay of both classes", "black")
    draw_curve(panels[0], optimum[["energy", "delay", "loss"]], mean, "energy", "delay")
    for panel, (title, names) in zip(panels, pairs.items(), strict=True):
        for name, priority in product(names, LINES):
            own, style = points[points["method"] == name], styles[name]
            shown = own[["energy", "loss"]].assign(delay=own[f"delay_class{priority}"])
            style = style._replace(label=f"{style.label}: class {priority}")
            draw_curve(panel, shown, style._replace(linestyle=LINES[priority]), "energy", "delay")
        panel.set(yscale="log", ylim=SHOWN_DELAYS, xlabel=theme.ENERGY, title=title)
        theme.plain_log_ticks(panel.yaxis)
    panels[0].set_ylabel(theme.DELAY)
    finish(job, figure, "Fig. 12: the delay of each priority class")
    tuned, literal = (
        [number(ratio[0], digits=2) for ratio in delay_ratios(runs[ours], runs[theirs])]
        for ours, theirs in (("priority", "lyapunov_queue"), capped)
    )
    job.explain(
        f"Where both carry all the traffic, class 1 waits {tuned[0]} times as long under "
        f"Algorithm 2 as under the tuned virtual queue, and class 2 "
        f"waits {tuned[1]} times as long.",
        "That queue treats the classes alike, so its two curves coincide.",
        f"Against the untuned queue, under a peak of {peak}, the ratios are {listed(literal[:2])}."
        if OUT_OF_REACH not in literal
        else f"Untuned, with a cap of {peak}, it loses data at all these energies.",
    )


def class_delays(runs: Runs) -> list[Part]:
    runs, parts = runs.where(design="fig12"), []
    pairs: dict[tuple[Group, str], tuple[str, str]] = {
        ("paper", ""): ("priority", "lyapunov_queue"),
        ("fair", ""): ("priority", "lyapunov"),
    }
    for peak in fig11.peaks_in(runs):
        pairs["aside", f", untuned queue, peak {peak}"] = (
            f"priority_{peak}",
            f"literal_queue_{peak}",
        )
    limits = {"class 1's delay": HALF, "class 2's delay": HALF, "class 1 over class 2": 1.0}
    for (group, label), (ours, theirs) in pairs.items():
        ratios = delay_ratios(runs[ours], runs[theirs])
        for (name, limit), ratio in zip(limits.items(), ratios, strict=True):
            parts.append(part(name + label, ratio, "×", at_most=limit, group=group))
    return parts


def why(parts: list[Part]) -> str:
    first, second = (number(part.estimate.value, digits=2) for part in parts[:2])
    moved = parts[0].estimate.high < 1 < parts[1].estimate.low
    return (
        f"Class 1 waits {first} times as long as under Lyapunov, and class 2 {second} times as long"
        + ", so priority moves the waiting from one class to the other" * moved
        + "."
    )


CLAIMS = [
    Claim(
        "9",
        "Class 1 waits less than class 2, and each class's delay is halved",
        "0.5× each",
        "As geometric means over the equal energies at which both methods carry all the traffic, "
        "class 1's delay is below class 2's, and each class's delay over Lyapunov's rounds to "
        "0.5 or less.",
        "fig12",
        class_delays,
        ours="{0} and {1}",
        why=why,
        topic="class delays",
        fair=fig11.FAIR,
    )
]
