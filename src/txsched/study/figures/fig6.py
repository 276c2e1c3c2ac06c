"""Fig. 6: what updating only every T slots costs."""

from txsched.plots import theme
from txsched.study.curve import Curve, curve
from txsched.study.drawing import WIDE, energy_panel, excess_panel, finish, mark_limit, points_of
from txsched.study.figures.fig5 import references
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS, by_band, excess_part, over_range, part
from txsched.study.verdicts.rules import Claim, Part
from txsched.study.words import left_out, span

LIMIT = 10
NOISY = 20  # from this period on, a few early updates decide a run, so it takes more seeds


def curves(study: Study) -> list[Curve]:
    return references(study) + [
        curve(
            study,
            "learner",
            f"period_{period}",
            delta=study.fig6.delta,
            period=period,
            judged=period in (1, 40),
            seeds=study.close_seeds if period == 1 or period >= NOISY else study.seeds,
        )
        for period in study.fig6.periods
    ]


def run(job: Job) -> None:
    runs, points = job.runs, points_of(job.runs)
    periods = {one.name: one.options.period for one in runs.where(method="learner").curves}
    job.write(points.assign(period=points["method"].map(periods)))
    work = {name: over_range(runs[name], "optimisations")[0].mean() for name in periods}
    labels = {name: f"T = {T}: {work[name]:.2f} opt./slot" for name, T in periods.items()}
    learners = theme.shades(labels)
    often, rarely = min(periods, key=periods.__getitem__), max(periods, key=periods.__getitem__)
    figure, (left, right) = theme.subplots(1, 2, figsize=WIDE)
    ends = {name: learners[name] for name in (often, rarely)}
    energy_panel(left, runs, theme.styles_of("optimal", "myopic") | ends)
    excess_panel(right, runs, learners, often, f"Energy above T = {periods[often]} (%)")
    mark_limit(right, LIMIT, f"The paper's {LIMIT}%")
    finish(
        job,
        figure,
        "Fig. 6: the learner's update period T, and its optimisations per slot",
        learners,
    )
    cost, gain = (by_band(runs[rarely], runs[name]) for name in (often, "myopic"))
    job.explain(
        f"Going from T = {periods[often]} to T = {periods[rarely]} cuts the "
        f"optimisations a slot from {work[often]:.1f} to {work[rarely]:.2f}, and costs "
        f"{span(cost, '%')} more energy, by band of delay.",
        f"That is {span(gain, '%')} more than never updating.",
        left_out(cost, gain),
    )


def cost_of_period(runs: Runs) -> list[Part]:
    often, rarely = (runs.where(design="fig6")[f"period_{period}"] for period in (1, 40))
    work = over_range(rarely, "optimisations").mean(axis=1)
    return [
        *(excess_part(f"{band} delay", rarely, often, band, at_most=LIMIT) for band in BANDS),
        part("the optimisations a slot", work, at_most=1.255),
    ]


CLAIMS = [
    Claim(
        "3",
        "T = 40 costs under 10% more than T = 1, at 1.25 optimisations a slot",
        "under 10%; 1.25",
        "The extra energy at equal delay is under 10% in each band of delay, and the "
        "optimisations a slot round to 1.25 or less.",
        "fig6",
        cost_of_period,
        ours="{span}; {3}",
        topic="cost of T",
    )
]
