"""Fig. 5: what the approximation threshold δ costs."""

import pandas as pd

from txsched.plots import theme
from txsched.study import drawing
from txsched.study.curve import Curve, curve
from txsched.study.figures import breakpoints
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS, band_excess, delays_of, excess_part
from txsched.study.verdicts.rules import Claim, Part, outcomes, values
from txsched.study.words import more

LIMIT = 5
COMPARED = (0, 30)  # the δ of claim 2
ALIKE = "δ = 30 over δ = 5"


def curves(study: Study) -> list[Curve]:
    return references(study) + [
        curve(study, "learner", f"delta_{d:g}", delta=d, period=1, only_counted=d not in COMPARED)
        for d in study.fig5.deltas
    ]


def references(study: Study) -> list[Curve]:
    """They are cheap, and it takes many seeds to tell how far they get without losing data."""
    return [curve(study, m, judged=False, seeds=study.many_seeds) for m in ("optimal", "myopic")]


def deltas_in(runs: Runs) -> dict[str, float]:
    return {one.name: one.options.delta for one in runs.curves if one.method == "learner"}


def run(job: Job) -> None:
    runs, deltas, found = job.runs, deltas_in(job.runs), job.read("breakpoints.csv")
    points = drawing.with_paired_energy(drawing.points_of(runs), runs)
    job.write(points.assign(delta=points["method"].map(deltas)))
    learners = theme.shades({name: f"δ = {delta:g}" for name, delta in deltas.items()})
    finest = min(deltas, key=deltas.__getitem__)
    figure, (left, middle, right) = theme.subplots(1, 3, figsize=drawing.THREE_PANELS)
    drawing.energy_panel(left, points, theme.styles_of("optimal") | learners)
    above = f"Energy above δ = {deltas[finest]:g} (%)"
    drawing.excess_panel(middle, runs, learners | theme.styles_of("myopic"), finest, above)
    drawing.mark_limit(middle, LIMIT, f"The paper's {LIMIT}%")
    middle.set_title("The differences")
    breakpoints.draw(right, found, learners)
    drawing.finish(
        job, figure, "Fig. 5: the approximation threshold δ, with an update in every slot"
    )
    costs = (band_excess(runs[name], runs[finest], "small")[0] for name in deltas if name != finest)
    job.explain(
        f"At {delays_of('small')} the coarser approximations need {more(costs)} energy than the "
        "finest.",
        why_curves_coincide(found),
    )


def why_curves_coincide(found: pd.DataFrame) -> str:
    if found.empty or found["backlog"].between(1, found["usual_backlog"]).any():
        return "On the right are the last breakpoints of one run; only those in the grey matter."
    return (
        "Their curves lie on top of each other, because the queue hardly ever leaves the first "
        "segment of V (right, from one run): a smaller δ only adds breakpoints further out."
    )


def cost_of_delta(runs: Runs) -> list[Part]:
    exact, fine, coarse = (runs.where(design="fig5")[f"delta_{delta}"] for delta in (0, 5, 30))
    return [
        *(excess_part(delays_of(band), coarse, exact, band, at_most=LIMIT) for band in BANDS),
        excess_part(ALIKE, coarse, fine, "small", at_least=-0.5, at_most=0.5, group="aside"),
    ]


def why(parts: list[Part]) -> str:
    small, later = values(parts[:1]), values(parts[1:])
    alike = outcomes(parts, "aside", ALIKE) == ["holds"] and parts[0].outcome == "fails"
    return (
        f"δ = 30 needs {more(small)} energy than δ = 0 at delays below one slot"
        + f", and {more(later)} at longer ones" * bool(later)
        + "; δ = 5 costs just as much, since neither puts a breakpoint where the queue is" * alike
        + "."
    )


CLAIMS = [
    Claim(
        "2",
        "δ = 30 costs under 5% more energy than δ = 0",
        "under 5%",
        "The extra energy at equal delay is under 5% in each band of delay.",
        "fig5",
        cost_of_delta,
        ours="{more}",
        why=why,
        topic="cost of δ",
    )
]
