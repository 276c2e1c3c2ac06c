"""Fig. 5: what the approximation threshold δ costs, under our reading and the closest one."""

import pandas as pd
from matplotlib.axes import Axes

from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.study.curve import Curve, curve, lighter
from txsched.study.drawing import energy_panel, excess_panel, finish, mark_limit, points_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS, band_excess, excess_part, part
from txsched.study.verdicts.rules import Claim, Part
from txsched.study.words import span

CLOSEST = "closest reading"
READINGS = {"": "Default reading", CLOSEST: "Reading closest to Table 3"}
LIMIT = 5


def curves(study: Study) -> list[Curve]:
    return own_curves(study) + lighter(
        own_curves(study.closest_reading), study, CLOSEST, study.seeds
    )


def references(study: Study) -> list[Curve]:
    """They are cheap, and it takes many seeds to tell how far they get without losing data."""
    return [curve(study, m, judged=False, seeds=study.close_seeds) for m in ("optimal", "myopic")]


def own_curves(study: Study) -> list[Curve]:
    return references(study) + [
        curve(study, "learner", f"delta_{delta:g}", delta=delta, period=1)
        for delta in study.fig5.deltas
    ]


def deltas_in(runs: Runs) -> dict[str, float]:
    return {one.name: one.options.delta for one in runs.curves if one.method == "learner"}


def run(job: Job) -> None:
    points, deltas = points_of(job.runs), deltas_in(job.runs)
    job.write(points.assign(delta=points["method"].map(deltas)))
    learners = theme.shades({name: f"Learner, δ = {delta:g}" for name, delta in deltas.items()})
    finest, coarsest = min(deltas, key=deltas.__getitem__), max(deltas, key=deltas.__getitem__)
    ends = theme.styles_of("optimal", "myopic") | {n: learners[n] for n in (finest, coarsest)}
    breakpoints, costs = job.read("breakpoints.csv").fillna({"case": ""}), {}
    figure, panels = theme.subplots(3, 2, figsize=(9.6, 8.6), height_ratios=[3, 3, 1.5])
    for (case, title), (top, middle, bottom) in zip(
        READINGS.items(), panels.reshape(3, 2).T, strict=True
    ):
        runs = job.runs.where(case=case)
        energy_panel(top, runs, ends)
        excess_panel(middle, runs, learners, finest, f"Energy above δ = {deltas[finest]:g} (%)")
        mark_limit(middle, LIMIT, f"The paper's {LIMIT}%")
        draw_breakpoints(bottom, breakpoints[breakpoints["case"] == case], learners)
        top.set_title(title)
        coarser = (runs[name] for name in deltas if name != finest)
        costs[case] = span((band_excess(one, runs[finest], "small")[0] for one in coarser), "%")
    finish(
        job, figure, "Fig. 5: the approximation threshold δ, with an update in every slot", learners
    )
    job.explain(
        f"At small delay the coarser approximations cost {costs['']} more energy than the finest "
        f"under the default reading, and {costs[CLOSEST]} under the closest.",
        why_curves_coincide(breakpoints[breakpoints["case"] == ""]),
        "One update's count of breakpoints can be far from Table 3's mean.",
    )


def draw_breakpoints(panel: Axes, breakpoints: pd.DataFrame, styles: dict[str, Style]) -> None:
    rows = breakpoints.groupby("delta")
    for row, (delta, own) in enumerate(rows):
        color = styles[f"delta_{delta:g}"].color
        panel.barh(row, own["usual_backlog"].max(), 0.8, color="0.85", linewidth=0)
        panel.plot(own["backlog"], [row] * len(own), "|", color=color, markersize=9, mew=1.8)
    panel.set_yticks(range(len(rows)), [f"δ = {delta:g}" for delta, _ in rows])
    panel.set(xlabel="Backlog (packets)", xlim=(-5, None))
    panel.set_title(
        "One run's last breakpoints; grey holds its queue 99% of the time", size="small"
    )
    panel.grid(False)


def why_curves_coincide(breakpoints: pd.DataFrame) -> str:
    inside = breakpoints[breakpoints["backlog"].between(1, breakpoints["usual_backlog"])]
    if len(inside) or breakpoints.empty:
        return "The bottom row shows which breakpoints fall where the queue is, and so matter."
    return (
        "Under the default reading the curves for δ > 0 lie on top of each other, because the "
        "queue hardly ever leaves the first segment (bottom row): every δ acts on the same "
        "straight line, and the extra breakpoints go to the end of the buffer."
    )


def cost_of_delta(runs: Runs) -> list[Part]:
    exact, fine, coarse = (runs.where(design="fig5")[f"delta_{delta}"] for delta in (0, 5, 30))
    alike = part(
        "δ = 30 over δ = 5, small delay",
        band_excess(coarse, fine, "small"),
        "%",
        at_least=-0.5,
        at_most=0.5,
        group="aside",
        says="Every δ > 0 costs the same: the queue stays on V's first segment.",
    )
    return [*(excess_part(f"{b} delay", coarse, exact, b, at_most=LIMIT) for b in BANDS), alike]


CLAIMS = [
    Claim(
        "2",
        "δ = 30 costs under 5% more energy than δ = 0",
        "under 5%",
        "The extra energy at equal delay is under 5% in each band of delay.",
        "fig5",
        cost_of_delta,
        topic="cost of δ",
    )
]
