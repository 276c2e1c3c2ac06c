"""The experimental claims again, with one unknown changed at a time, and the closest reading."""

import textwrap
from typing import get_args

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from txsched.plots import theme
from txsched.study.curve import Curve, key
from txsched.study.jobs.designs import paper_curves
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import whatever_is_lost
from txsched.study.verdicts.claims import CLOSEST, claims_in, under_closest_reading
from txsched.study.verdicts.rules import Outcome, judge
from txsched.study.words import listed, variant

COLUMNS = ["measured", "low", "high", "unit", "of", "verdict", "holds", "fails", "open", "tie"]
COLORS = {
    "reproduced": "#8ecae6",
    "partly": "#f3ecc8",
    "tie": "#d9d2e9",
    "not reproduced": "#f0a675",
    "inconclusive": "#e4e4e4",
}


CHEAP = 5  # times the seeds, for a curve that has many in the paper's figures
# A count of states changes slowly along a curve, and hardly at all between seeds.
COUNTING = {"points": 4, "seeds": 2}


def curves(study: Study) -> list[Curve]:
    """A curve that a variant leaves alone is the figure's own. The others are run more lightly."""
    usual, found, light = set(map(key, paper_curves(study))), [], study.sensitivity
    for name, reading in ({"baseline": study} | study.variants).items():
        needed = [one for one in paper_curves(reading) if one.judged]
        in_full = {key(one) for one in needed if not one.only_counted}
        for one in needed:
            seeds = light.seeds * (CHEAP if one.seeds > study.seeds else 1)
            lighter = {"seeds": min(seeds, one.seeds), "points": min(one.points, light.points)}
            lighter |= {"pilots": 1} | ({} if key(one) in in_full else COUNTING)
            changes = {} if key(one) in usual else lighter
            found.append(one.model_copy(update={"case": name} | changes))
    return found + under_closest_reading(study)


def run(job: Job) -> None:
    claims, rows = claims_in("figures"), []
    for name, runs in job.runs.by("case").items():
        judged = whatever_is_lost(runs) if name == CLOSEST else runs
        for row, parts in (judge(claim, judged) for claim in claims):
            failing = (p["part"] for p in parts if (p["group"], p["outcome"]) == ("paper", "fails"))
            rows.append({"variant": name} | row | {"failing": "; ".join(failing)})
    table = pd.DataFrame(rows)[["variant", "id", *COLUMNS, "failing", "fair_verdict"]]
    job.write(table, digits=4)
    theme.save(draw(table, {claim.id: claim.topic for claim in claims}), job.outputs)
    first = table["id"].map(table[table["variant"] == "baseline"].set_index("id")["verdict"])
    rescued = table[(table["verdict"] == "reproduced") & (first != "reproduced")]
    sound = table["id"].map(table[table["variant"] == "baseline"].set_index("id")["fails"]) == 0
    overturned = table[sound & (table["fails"] > 0)]
    job.explain(
        "The first row is the table of verdicts, and the last is the closest reading. Each of the "
        "others changes one thing that the paper leaves unsaid, and keeps the tuned multipliers. "
        "The curves that it changes have fewer seeds and points, so more parts stay open.",
        f"These come to hold in full: {_named(rescued)}.",
        f"These gain a failing part: {_named(overturned)}.",
    )


def _named(cells: pd.DataFrame) -> str:
    variants = cells["variant"].map(variant).groupby(cells["id"], sort=False)
    return "; ".join(f"claim {id} with {listed(names)}" for id, names in variants) or "none"


def draw(table: pd.DataFrame, topics: dict[str, str]) -> Figure:
    variants, claims = list(table["variant"].unique()), list(topics)
    figure, (panel,) = theme.subplots(figsize=(9.6, 1.9 + 0.3 * len(variants)))
    for cell in table.itertuples():
        x, y = claims.index(cell.id), variants.index(cell.variant)
        color = COLORS[cell.verdict]
        panel.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=color, edgecolor="white"))
        parts = sum(getattr(cell, outcome) for outcome in get_args(Outcome))
        text = f"{cell.holds}/{parts} {'=' * bool(cell.tie)}{'?' * bool(cell.open)}"
        panel.text(x, y, text.strip(), ha="center", va="center")
    panel.set(xlim=(-0.5, len(claims) - 0.5), ylim=(len(variants) - 0.5, -0.5))
    panel.set_xticks(range(len(claims)), [f"{c}\n{textwrap.fill(topics[c], 9)}" for c in claims])
    panel.set_yticks(range(len(variants)), map(variant, variants))
    panel.grid(False)
    panel.set_title("Parts of each claim that hold (=: a part is a tie; ?: a part is open)")
    handles = [
        Patch(color=COLORS[name], label=name) for name in COLORS if name in {*table["verdict"]}
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False)
    return figure
