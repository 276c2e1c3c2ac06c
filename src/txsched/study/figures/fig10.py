"""Fig. 10: the learner after a short run against the one-state learner after a long one."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import draw_band
from txsched.simulation.curves import energy_at, excess, shared_seeds
from txsched.study.curve import Curve, curve
from txsched.study.drawing import ABOVE_OPTIMUM, delay_axis, energy_panel, finish, points_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS, DELAYS, WHOLE_RANGE, band_part, by_band, part
from txsched.study.verdicts.rules import Claim, Part
from txsched.study.words import listed, span

# Each learner's best of the same three steps, by `snakemake tune`.
TUNED_STEPS = {"learner": "per_slot", "learner_every_slot": "per_state", "one_state": "per_slot"}
STEP_NAMES = {"per_state": "1/n", "per_slot": "1/t", "rescaled": "rescaled"}
# A learner that is within this many percent of the control, in every band that both cover, has
# learnt nothing.
DISGUISE = 2.0


def learners(study: Study) -> dict[str, tuple[str, dict[str, Any]]]:
    short = study.fig10.model_dump(exclude={"one_state_slots"})
    return {
        "learner": ("learner", short),
        "learner_every_slot": ("learner", short | {"period": 1}),
        "one_state": ("one_state", {"slots": study.fig10.one_state_slots}),
    }


def curves(study: Study) -> list[Curve]:
    short, long = study.fig10.slots, study.fig10.one_state_slots
    found = [
        curve(study, "optimal", slots=short, seeds=study.close_seeds),
        curve(study, "optimal", "optimal_long", slots=long),
        curve(study, "myopic", slots=short, judged=False, seeds=study.close_seeds),
        curve(study, "myopic", "myopic_long", slots=long, judged=False),
    ]
    for name, (method, given) in learners(study).items():
        given = given | {"judged": name != "learner_every_slot"}
        given["seeds"] = study.close_seeds if name == "learner" else study.seeds
        found.append(curve(study, method, name, **given))
        found.append(curve(study, method, f"{name}_tuned", step=TUNED_STEPS[name], **given))
    return found


def reference(runs: Runs, name: str, method: str) -> pd.DataFrame:
    """The optimum or the control, on paths as long as those of the curve `name`."""
    return runs[method + "_long" * name.startswith("one_state")]


def from_control(runs: Runs, name: str) -> float:
    return np.fmax.reduce(np.abs(by_band(runs[name], reference(runs, name, "myopic"))))


def run(job: Job) -> None:
    runs = job.runs
    job.write(points_of(runs))
    about = {one.name: one for one in runs.curves}
    slots = {name: f"{one.slots:,} slots" for name, one in about.items()}
    period = about["learner"].options.period
    styles = {
        "learner": Style(f"Learner, T = {period}, {slots['learner']}", theme.BLUE, "o"),
        "learner_every_slot": Style(f"Learner, T = 1, {slots['learner']}", theme.SKY, "p"),
        "one_state": theme.STYLES["one_state"]._replace(label=f"One-state, {slots['one_state']}"),
    }
    references = theme.styles_of("optimal", "myopic")
    figure, (left, *panels) = theme.subplots(1, 3, figsize=(12, 4.4))
    energy_panel(left, runs, references | styles)
    left.set_title(f"Step {STEP_NAMES[about['learner'].options.step]}")
    for panel, suffix in zip(panels, ("", "_tuned"), strict=True):
        drawn = {name + suffix: style for name, style in styles.items()}
        for name, style in (drawn | {"myopic": references["myopic"]}).items():
            percent = excess(runs[name], reference(runs, name, "optimal"), WHOLE_RANGE)
            draw_band(panel, WHOLE_RANGE, percent, style)
        panel.axhline(0, color="black", linewidth=1.2)
        delay_axis(panel, ABOVE_OPTIMUM)
    steps = ", ".join(STEP_NAMES[step] for step in TUNED_STEPS.values())
    panels[0].set_title(left.get_title())
    panels[1].set_title(f"Each with its best step ({steps})")
    disguised = [
        styles[name.removesuffix("_tuned")].label.rpartition(", ")[0].lower().replace("t =", "T =")
        + " with its best step" * name.endswith("_tuned")
        for name in about
        if name.removesuffix("_tuned") in styles and from_control(runs, name) < DISGUISE
    ]
    if disguised:
        note = "The control in disguise:\n" + "\n".join(disguised)
        panels[1].text(0.03, 0.97, note, transform=panels[1].transAxes, fontsize="small", va="top")
    finish(job, figure, "Fig. 10: updating every backlog against updating one")
    slow, fast = (
        span((lead(runs, name, "one_state", band)[0].mean() for band in BANDS), "%")
        for name in ("learner", "learner_every_slot")
    )
    job.explain(
        f"By band of delay the one-state learner needs {slow} more energy than the learner with "
        f"T = {period}, and {fast} more than with T = 1; the paper does not say which T it used.",
        "On the right each has the best of the same three steps, chosen on other seeds.",
        f"Within {DISGUISE:g}% of not learning at all, and so the control in disguise: "
        f"{listed(disguised)}.",
    )


def lead(runs: Runs, learner: str, baseline: str, band: str) -> np.ndarray:
    """The baseline's extra energy in percent, resampled.

    Runs of two lengths cannot be paired, so each is measured against the optimum on its own paths.
    The two may have different numbers of seeds, which are pooled into as many groups.
    """
    if runs[learner].empty or runs[baseline].empty:
        return np.full((1, len(DELAYS[band])), np.nan)
    groups, ratios = shared_seeds(runs[learner], runs[baseline]), []
    for name in (baseline, learner):
        both = runs[name], reference(runs, name, "optimal")
        own, best = (energy_at(one, DELAYS[band], shared_seeds(*both), groups) for one in both)
        ratios.append(own / best)
    return 100 * (ratios[0] / ratios[1] - 1)


def learns_faster(runs: Runs) -> list[Part]:
    runs = runs.where(design="fig10")
    pairs = {
        ("paper", ""): ("learner", "one_state"),
        ("fair", ""): ("learner_tuned", "one_state_tuned"),
        ("aside", ", T = 1"): ("learner_every_slot", "one_state"),
    }
    parts = [
        band_part(f"{band} delay{label}", lead(runs, *pair, band), band, at_least=0, group=group)
        for (group, label), pair in pairs.items()
        for band in BANDS
    ]
    distance = from_control(runs, "one_state_tuned")
    name = "The tuned one-state learner's largest distance from the control"
    says = "At its best step, the one-state learner is the control in disguise."
    alike = part(name, np.full(3, distance), "%", at_most=DISGUISE, group="aside", says=says)
    return [*parts, alike]


CLAIMS = [
    Claim(
        "7",
        "5,000 slots of the learner beat 50,000 of the one-state learner",
        "outperforms",
        "In each band of delay the one-state learner is further above the optimum, each on its "
        "own paths.",
        "fig10",
        learns_faster,
        ours="one-state needs {span} more",
        topic="learns faster",
        fair="an equally tuned one-state learner",
    )
]
