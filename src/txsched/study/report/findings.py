"""The summary, and the section on our own scheduler."""

from html import escape
from typing import Any, get_args

import numpy as np
import pandas as pd

from txsched.plots.theme import CHANNELS, STYLES
from txsched.simulation.curves import BANDS, extra_energy, select
from txsched.study.analysis.learning import settles
from txsched.study.analysis.targets import RIVALS
from txsched.study.analysis.verdicts import Verdict
from txsched.study.report.results import (
    Results,
    badge,
    bullets,
    estimate,
    html_table,
    listed,
    number,
    span,
)

RECOVERED = 0.25  # percent above the new link's optimum
MEASURES = {
    "energy above optimal": "Energy above the optimal policy",
    "early cost above optimal": "Cost of the first 1,000 slots, above its cost",
    "budget missed by": "Budget missed by",
    "loss under a budget": "Loss under a budget",
    "delay missed by": "Delay missed by",
    "loss under a delay": "Loss under a delay",
}
OUTCOMES = {"holds": "", "open": "open", "fails": "fails"}
HIGHEST, LOWEST = slice(-1, None), slice(1)
# How a measure's name starts, which end is the worst, and what to say of that case.
WORST_CASES = (
    (
        "energy above optimal_average",
        HIGHEST,
        "Against the long-run average optimum it is up to {percent} above, on <i>{place}</i>.",
    ),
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


def summary(results: Results) -> str:
    """Five sentences."""
    claims, targets = results.table("claims"), results.table("targets")
    is_theorem = claims["id"].str.startswith("T")
    lead, fair_lead = (results.parts("4", baseline)["measured"] for baseline in ("paper", "fair"))
    above = results.parts("10")["measured"]
    ratio, ceiling = results.parts("8")["measured"]
    home = targets[targets["scenario"].isin(CHANNELS)]
    ours = home["percent"][home["measure"] == "energy above optimal"].max()
    sentences = [
        f"Of the paper's {(~is_theorem).sum()} experimental claims, {_tally(claims[~is_theorem])}.",
        f"Of its {is_theorem.sum()} theorems, taken as printed, {_tally(claims[is_theorem])}.",
        f"At equal delay its learner, adapting its price, needs {span(above, '%')} more energy "
        "than the optimal policy; Lyapunov's energy differs from the learner's by "
        f"{span(lead, '%')} with a virtual queue, and by {span(fair_lead, '%')} with a fixed "
        "weight.",
        f"With priority classes the paper reports {results.claim('8').paper} Lyapunov's utility; "
        f"we measure {number(ratio, '×')} at best, and against our Lyapunov no scheduler could "
        f"pass {number(ceiling, '×')}.",
        f"Our own scheduler, which is told as little, is at worst {number(round(ours, 2), '%')} "
        "above the optimal policy on the i.i.d. and Markov channels.",
    ]
    return f'<p id="summary">{" ".join(sentences)}</p>'


def targets_table(results: Results) -> str:
    targets = results.table("targets")
    limits = targets.groupby("measure")["target"].first()
    rows = [["<i>Target</i>", *(f"<i>{number(limits[m], '%')}</i>" for m in MEASURES)]]
    for scenario, own in targets.groupby("scenario", sort=False):
        cells = {row.measure: _target_cell(row) for row in own.itertuples()}
        rows.append([_place(str(scenario)), *(cells.get(measure, "") for measure in MEASURES)])
    return html_table(["Scenario", *MEASURES.values()], rows)


def where_it_loses(results: Results) -> str:
    targets = results.table("targets").dropna(subset="percent")
    lines = [
        f"On <i>{_place(row.scenario)}</i> it misses a target. {MEASURES[row.measure]}: "
        f"{estimate(row.percent, row.low, row.high, '%')}, against {number(row.target, '%')}."
        for row in targets[targets["percent"] > targets["target"]].itertuples()
    ]
    ranked = targets.sort_values("percent", kind="stable")
    for start, end, sentence in WORST_CASES:
        for row in ranked[ranked["measure"].str.startswith(start)].iloc[end].itertuples():
            worst = {"percent": number(row.percent, "%"), "place": _place(row.scenario)}
            lines.append(sentence.format(aim=row.measure.split()[-1], **worst))
    lines.append(
        f"Online methods that need less energy in some band of delay: {_beaten_by(results)}."
    )
    effort = results.table("table1").set_index("method")
    stored, work = (effort.loc[["adaptive", "learner"], c] for c in ("stored", "optimisations"))
    lines.append(
        f"It stores {number(stored.iloc[0])} numbers and makes {number(work.iloc[0])} "
        f"optimisations a slot, where the paper's learner has {number(stored.iloc[1])} and "
        f"{number(work.iloc[1])}."
    )
    return bullets(lines)


def position_on_the_curve(results: Results) -> str:
    """A good curve is not enough: a price should also land where the optimum's does."""
    learning = results.table("learning").query("channel == 'markov'")
    slots = learning["slots"].max()
    last = learning[learning["slots"] == slots].sort_values("excess")
    labels = {name: style.label for name, style in STYLES.items()}
    labels["optimal"] = "Discounted optimum"
    rows = [(escape(labels[row.method]), number(row.excess, "%")) for row in last.itertuples()]
    return html_table(["Markov channel", f"Excess cost over {slots:,} slots"], rows)


def recovery(results: Results) -> str:
    after = results.table("recovery").query("slots_since_change > 0")
    names = {
        "optimal_average": "Keeping the old link's optimum",
        "adaptive": "Never forgetting",
        "adaptive_forgetting": f"A memory of {results.study.beyond.memory:,g} slots",
    }
    rows = []
    for method, name in names.items():
        ends, excess = select(after, method)[["slots_since_change", "excess"]].to_numpy().T
        slots = settles(ends, excess, RECOVERED)
        waited = number(slots) if np.isfinite(slots) else f"over {number(ends.max())}"
        rows.append((name, number(excess.mean(), "%"), waited))
    header = ["", "Mean excess after the change", f"Slots until it stays within {RECOVERED:g}%"]
    return html_table(header, rows)


def _target_cell(row: Any) -> str:
    percent = number(round(row.percent, 2), "%")
    shown = f"<b>{percent}</b>" if row.percent > row.target else percent
    return f"{shown} {badge(OUTCOMES.get(row.outcome))}"


def _tally(claims: pd.DataFrame) -> str:
    whole, partly, not_at_all = ((claims["verdict"] == word).sum() for word in get_args(Verdict))
    return f"we reproduce {whole} in full, {partly} in part and {not_at_all} not at all"


def _place(scenario: str) -> str:
    return CHANNELS.get(scenario, scenario.replace("_", " "))


def _beaten_by(results: Results) -> str:
    return listed(
        f"{STYLES[rival].label} ({CHANNELS[str(channel)]}, {band} delay)"
        for channel, points in results.table("beyond").groupby("channel")
        for rival in RIVALS
        for band in BANDS
        if extra_energy(points, rival, "adaptive", band) < 0
    )
