"""Fig. 6: what updating only every T slots costs."""

import numpy as np

from txsched.plots import theme
from txsched.plots.tradeoff import draw_band
from txsched.simulation.curves import excess_by_way_of
from txsched.study import drawing
from txsched.study.curve import Curve, curve
from txsched.study.figures.fig5 import references
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import (
    BANDS,
    DELAYS,
    WHOLE_RANGE,
    band_part,
    delays_of,
    over_range,
    part,
)
from txsched.study.verdicts.rules import Claim, Group, Part, values
from txsched.study.words import left_out, more, number

LIMIT = 10
CHEAP = 10  # from this period on. T = 1 is costly, but noisy too, and all are measured against it


def curves(study: Study) -> list[Curve]:
    return [*references(study), curve(study, "lyapunov", seeds=study.many_seeds)] + [
        curve(
            study,
            "learner",
            f"period_{period}",
            delta=study.fig6.delta,
            period=period,
            judged=period in (1, 40),
            seeds=study.seeds if 1 < period < CHEAP else study.many_seeds,
        )
        for period in study.fig6.periods
    ]


def above(runs: Runs, name: str, reference: str, delays: np.ndarray) -> np.ndarray:
    """Lyapunov's rule is the yardstick, since it is cheap and reaches every delay."""
    return excess_by_way_of(runs[name], runs[reference], (runs["lyapunov"],) * 2, delays)


def run(job: Job) -> None:
    runs = job.runs
    periods = {one.name: one.options.period or 0 for one in runs.where(method="learner").curves}
    points = drawing.with_paired_energy(drawing.points_of(runs), runs)
    job.write(points.assign(period=points["method"].map(periods)))
    work = {name: over_range(runs[name], "optimisations")[0].mean() for name in periods}
    learners = theme.shades({name: f"T = {period}" for name, period in periods.items()})
    often, rarely = min(periods, key=periods.__getitem__), max(periods, key=periods.__getitem__)
    figure, (left, *panels) = theme.subplots(1, 3, figsize=drawing.THREE_PANELS)
    drawing.energy_panel(left, points, theme.styles_of("optimal") | learners)
    costs = []
    for panel, (title, window) in zip(panels, drawing.both_windows(runs).items(), strict=True):
        for name, style in (learners | theme.styles_of("myopic")).items():
            if name != often:
                draw_band(panel, WHOLE_RANGE, above(window, name, often, WHOLE_RANGE), style)
        panel.axhline(0, color=learners[often].color)
        drawing.mark_limit(panel, LIMIT, f"The paper's {LIMIT}%")
        drawing.delay_axis(panel, f"Energy above T = {periods[often]} (%)")
        panel.set_title(title)
        costs.append([above(window, rarely, often, DELAYS[band])[0].mean() for band in BANDS])
    drawing.same_heights(panels)
    drawing.finish(job, figure, "Fig. 6: an update every T slots")
    job.explain(
        f"Going from T = {periods[often]} to T = {periods[rarely]} cuts the optimisations a slot "
        f"from {work[often]:.1f} to {work[rarely]:.2f}.",
        f"It needs {more(costs[0])} energy over a whole run, and {more(costs[1])} over its "
        f"second half{_short_only(costs[1])}.",
        left_out(*costs),
    )


def cost_of_period(runs: Runs) -> list[Part]:
    runs = runs.where(design="fig6")
    whole, late = drawing.both_windows(runs).values()

    def costs(window: Runs, label: str, group: Group) -> list[Part]:
        percent = {band: above(window, "period_40", "period_1", DELAYS[band]) for band in BANDS}
        return [
            band_part(delays_of(band) + label, percent[band], band, at_most=LIMIT, group=group)
            for band in BANDS
        ]

    work = over_range(runs["period_40"], "optimisations").mean(axis=1)
    counted = part("the optimisations a slot", work, at_most=1.255)
    return [*costs(whole, "", "paper"), counted, *costs(late, ", second half", "aside")]


def _short_only(by_band: list[float]) -> str:
    """In their second halves, runs at longer delays may lose data, and are then left out."""
    return " at delays below one slot" * bool(np.isfinite(by_band).sum() == 1)


def why(parts: list[Part]) -> str:
    whole, late = values(parts, named="delays"), values(parts, "aside")
    warm_up = bool(whole and late) and max(late) < max(whole) / 2
    return (
        f"T = 40 needs {more(whole)} energy than T = 1, at {number(parts[3].estimate.value)} "
        f"optimisations a slot; {'that is mostly warm-up, for ' * warm_up}in the second half of a "
        f"run it needs {more(late)}{_short_only(late)}."
    )


CLAIMS = [
    Claim(
        "3",
        "T = 40 costs under 10% more than T = 1, at 1.25 optimisations a slot",
        "under 10%; 1.25",
        "The extra energy at equal delay is under 10% in each band of delay, and the "
        "optimisations a slot round to 1.25 or less.",
        "fig6",
        cost_of_period,
        ours="{more}; {3}",
        why=why,
        topic="cost of T",
    )
]
