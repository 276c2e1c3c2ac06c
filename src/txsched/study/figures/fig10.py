"""Fig. 10: the learner after a short run against the one-state learner after a long one."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import draw_band
from txsched.simulation.curves import excess, excess_by_way_of
from txsched.study import drawing
from txsched.study.curve import Curve, curve
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import (
    BANDS,
    DELAYS,
    WHOLE_RANGE,
    band_part,
    by_band,
    delays_of,
    part,
)
from txsched.study.verdicts.rules import LEAD, Claim, Part, outcomes, values
from txsched.study.words import more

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
        curve(study, "optimal", slots=short, seeds=study.many_seeds),
        curve(study, "optimal", "optimal_long", slots=long),
        curve(study, "myopic", slots=short, judged=False, seeds=study.many_seeds),
        curve(study, "myopic", "myopic_long", slots=long, judged=False),
    ]
    for name, (method, given) in learners(study).items():
        given = given | {"judged": name != "learner_every_slot"}
        given["seeds"] = study.many_seeds if name == "learner" else study.seeds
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
    job.write(points := drawing.with_paired_energy(drawing.points_of(runs), runs))
    about = {one.name: one for one in runs.curves}
    slots = {name: f"{one.slots:,} slots" for name, one in about.items()}
    period = about["learner"].options.period
    styles = {
        "learner": Style(f"Learner, T = {period}, {slots['learner']}", theme.BLUE, "o"),
        "one_state": theme.STYLES["one_state"]._replace(label=f"One-state, {slots['one_state']}"),
    }
    figure, (left, *panels) = theme.subplots(1, 3, figsize=drawing.THREE_PANELS)
    drawing.energy_panel(left, points, theme.styles_of("optimal") | styles)
    styles["learner_every_slot"] = Style(f"Learner, T = 1, {slots['learner']}", theme.SKY, "p")
    for panel, suffix in zip(panels, ("", "_tuned"), strict=True):
        drawn = {name + suffix: style for name, style in styles.items()}
        for name, style in (drawn | theme.styles_of("myopic")).items():
            percent = excess(runs[name], reference(runs, name, "optimal"), WHOLE_RANGE)
            draw_band(panel, WHOLE_RANGE, percent, style)
        panel.axhline(0, color="black", linewidth=1.2)
        drawing.delay_axis(panel, drawing.ABOVE_OPTIMUM)
    panels[0].set_title(f"With the step {STEP_NAMES[about['learner'].options.step]}")
    panels[1].set_title("Each with its best of three steps")
    drawing.finish(job, figure, "Fig. 10: updating every backlog against updating one")
    slow, fast = (
        more(lead(runs, name, "one_state", band)[0].mean() for band in BANDS)
        for name in ("learner", "learner_every_slot")
    )
    names = {"learner": "The learner", "one_state": "The one-state learner"}
    job.explain(
        f"The one-state learner needs {slow} energy than the learner with T = {period}, and "
        f"{fast} than with T = 1; the paper does not say which T it used.",
        *(
            f"{label} at its best step is within {DISGUISE:g}% of not learning at all."
            for name, label in names.items()
            if from_control(runs, f"{name}_tuned") < DISGUISE
        ),
    )


def lead(runs: Runs, learner: str, baseline: str, band: str) -> np.ndarray:
    """The baseline's extra energy in percent, each against the optimum on its own paths."""
    optima = reference(runs, baseline, "optimal"), reference(runs, learner, "optimal")
    return excess_by_way_of(runs[baseline], runs[learner], optima, DELAYS[band])


def learns_faster(runs: Runs) -> list[Part]:
    runs = runs.where(design="fig10")
    pairs = {
        ("paper", ""): ("learner", "one_state"),
        ("fair", ""): ("learner_tuned", "one_state_tuned"),
        ("aside", ", T = 1"): ("learner_every_slot", "one_state"),
    }
    parts = [
        band_part(delays_of(band) + label, lead(runs, *pair, band), band, group=group, **LEAD)
        for (group, label), pair in pairs.items()
        for band in BANDS
    ]
    distance = np.full(3, from_control(runs, "one_state_tuned"))
    name = "The tuned one-state learner's largest distance from not learning"
    return [*parts, part(name, distance, "%", at_most=DISGUISE, group="aside")]


def why(parts: list[Part]) -> str:
    fair, turned = values(parts, "fair"), "fails" in outcomes(parts, "fair")
    return (
        f"The one-state learner needs {more(values(parts))} energy than the learner"
        + f", {'but' if turned else 'and'} {more(fair)} once both step sizes are tuned" * bool(fair)
        + "; its best step barely moves V from 0" * (turned and parts[-1].outcome == "holds")
        + "."
    )


CLAIMS = [
    Claim(
        "7",
        "5,000 slots of the learner beat 50,000 of the one-state learner",
        "outperforms",
        "In each band of delay the one-state learner is further above the optimum, each on its "
        "own paths.",
        "fig10",
        learns_faster,
        ours="one-state needs {more}",
        why=why,
        topic="learns faster",
        fair="an equally tuned one-state learner",
    )
]
