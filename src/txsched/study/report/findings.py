"""The mended learner, the search over readings, and the section on our own scheduler."""

from typing import Any

from txsched.schedulers.mended import Mending, fixed_breakpoints
from txsched.study.report.results import Results, badge, bullets, html_table
from txsched.study.verdicts.readings import FACTORS, settings_of
from txsched.study.words import estimate, more, number, variant

READINGS_SHOWN = 5
MEASURES = {
    "energy above optimal_average": "Energy above the long-run optimum",
    "energy that the counts allow": "The same for exact planning on the counts, at delay 10",
    "energy above that": "Energy above that planner",
    "early cost above optimal_average": "Cost of the first 1,000 slots, above its cost",
    "budget missed by": "Budget missed by",
    "loss under a budget": "Loss under a budget",
    "delay missed by": "Delay missed by",
    "loss under a delay": "Loss under a delay",
}
HIGHEST, LOWEST = slice(-1, None), slice(1)
# How a measure's name starts, which end is the worst, and what to say of that case.
WORST_CASES = (
    (
        "energy spent on steering",
        HIGHEST,
        "Steering to a {aim} takes up to {percent} more energy than the fixed price that gives "
        "the same delay, on <i>{place}</i>.",
    ),
    (
        "single runs",
        LOWEST,
        "Targets are judged on the mean over seeds. On <i>{place}</i>, {percent} of single runs "
        "end within 2% of the {aim}.",
    ),
)


def changes(results: Results) -> str:
    ours = Mending()
    x = fixed_breakpoints(results.study.link.buffer, ours.ratio)
    return bullets(
        [
            f"<b>(a) Fix the breakpoints</b> at {', '.join(map(str, x))}, so that they are dense "
            "where the queue is short. The one before B keeps the cost of overflow from bending V "
            "at shorter queues.",
            "<b>(b) Start from V = −x²</b>, which is Lyapunov's rule, and not from V = 0.",
            "Let the step size decay more slowly: at a channel state's n-th update it is "
            f"{ours.patience:g}/(n + {ours.patience - 1:g}), in place of 1/n.",
            "Drop the discount, since the aim is a long-run average. Only slopes decide, so "
            "subtracting V(0) after each update keeps V finite.",
        ]
    )


def on_other_links(results: Results) -> str:
    links = results.table("links")
    return (
        f"<p>On {links['link'].nunique()} links, the paper's and others with other traffic, "
        "fading, buffers and channel states, the mended learner needs at worst "
        f"{more([links['excess'].max()])} energy than the long-run optimum up to a delay of 10. "
        "Its one step size was tuned on these links, with other seeds.</p>"
    )


def readings(results: Results) -> str:
    """The best few, the default, and whether the best is the one that the study calls closest."""
    study, table = results.study, results.table("readings")
    counts, rows, names = table.filter(like="states_"), [], {}
    for rank, row in table.iterrows():
        reading = study.changed(settings_of(*row[FACTORS]))
        known = {"default": study, "closest": study.closest_reading}
        names[rank] = [
            name for name, one in known.items() if one.model_dump() == reading.model_dump()
        ]
        if rank < READINGS_SHOWN or names[rank]:
            states = ", ".join(f"{count:.1f}" for count in counts.loc[rank])
            percents = (number(row[column], "%", 2) for column in ("fig5", "fig6", "distance"))
            rows.append(
                (str(rank + 1), *row[FACTORS], states, *percents, " and ".join(names[rank]))
            )
    header = ["Rank", *map(str.capitalize, FACTORS), "States for δ = 5, 10, 20, 30"]
    header += ["Cost of δ = 30", "Cost of T = 40", "Distance", ""]
    stale = (
        '<p class="warning">With these settings another reading comes first than the one that '
        "<code>closest</code> names. The report uses the named one.</p>"
    )
    return html_table(header, rows) + stale * ("closest" not in names[0])


def targets_table(results: Results) -> str:
    targets = results.table("targets")
    limits = targets.groupby("measure")["target"].first()
    rows = [
        [
            "<i>Limit</i>",
            *(f"<i>{number(limits[m], '%')}</i>" * bool(limits[m] > 0) for m in MEASURES),
        ]
    ]
    for scenario, own in targets.groupby("scenario", sort=False):
        cells = {row.measure: _target_cell(row) for row in own.itertuples()}
        rows.append([variant(str(scenario)), *(cells.get(measure, "") for measure in MEASURES)])
    return html_table(["Scenario", *MEASURES.values()], rows)


def worst_cases(results: Results) -> str:
    targets = results.table("targets").dropna(subset="percent")
    lines = []
    ranked = targets.sort_values("percent", kind="stable")
    for start, end, sentence in WORST_CASES:
        for row in ranked[ranked["measure"].str.startswith(start)].iloc[end].itertuples():
            worst = {"percent": number(row.percent, "%"), "place": variant(row.scenario)}
            lines.append(sentence.format(aim=row.measure.split()[-1], **worst))
    return bullets(lines)


def _target_cell(row: Any) -> str:
    percent = number(round(row.percent, 2), "%")
    over = f"<b>{estimate(row.percent, row.low, row.high, '%')}</b>"
    shown = over if row.percent > row.target else percent
    return f"{shown} {badge(row.outcome) * (row.outcome != 'holds')}"
