"""The experimental claims again, with one unknown changed at a time, and the closest reading."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from txsched.plots import theme
from txsched.study.curve import Curve
from txsched.study.figures.fig5 import CLOSEST
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.claims import claims_in, judged_curves
from txsched.study.verdicts.rules import judge
from txsched.study.words import listed

COLUMNS = ["measured", "low", "high", "unit", "of", "verdict", "holds", "fails", "open"]
COLORS = {
    "reproduced": "#8ecae6",
    "partly": "#f3ecc8",
    "not reproduced": "#f0a675",
    "inconclusive": "#e4e4e4",
}


def curves(study: Study) -> list[Curve]:
    found = []
    for name, reading in ({"baseline": study} | study.variants).items():
        found += judged_curves(study, reading, name, study.sensitivity.seeds)
    return found + judged_curves(study, study.closest_reading, CLOSEST, study.seeds)


def run(job: Job) -> None:
    claims, rows = claims_in("figures"), []
    for variant, runs in job.runs.by("case").items():
        for row, parts in (judge(claim, runs) for claim in claims):
            failing = (p["part"] for p in parts if (p["group"], p["outcome"]) == ("paper", "fails"))
            rows.append({"variant": variant} | row | {"failing": "; ".join(failing)})
    table = pd.DataFrame(rows)[["variant", "id", *COLUMNS, "failing", "fair_verdict"]]
    job.write(table, digits=4)
    theme.save(draw(table, {claim.id: claim.topic for claim in claims}), job.outputs)
    first = table["id"].map(table[table["variant"] == "baseline"].set_index("id")["verdict"])
    rescued = table[(table["verdict"] == "reproduced") & (first != "reproduced")]
    overturned = table[(table["fails"] > 0) & first.isin(["reproduced", "inconclusive"])]
    job.explain(
        "Each row changes one thing that the paper leaves unsaid, and keeps the tuned multipliers; "
        "the last is the reading closest to Table 3.",
        f"With {job.curves[0].seeds} seeds and fewer points more parts stay open, so compare the "
        "rows with the first.",
        f"Hold in full, unlike in the first: {_named(rescued)}.",
        f"Have a failing part, unlike in the first: {_named(overturned)}.",
    )


def _named(cells: pd.DataFrame) -> str:
    variants = cells["variant"].str.replace("_", " ").groupby(cells["id"], sort=False)
    return "; ".join(f"claim {id} with {listed(names)}" for id, names in variants) or "none"


def draw(table: pd.DataFrame, topics: dict[str, str]) -> Figure:
    variants, claims = list(table["variant"].unique()), list(topics)
    figure, (panel,) = theme.subplots(figsize=(9.6, 1.9 + 0.3 * len(variants)))
    for cell in table.itertuples():
        x, y = claims.index(cell.id), variants.index(cell.variant)
        color = COLORS[cell.verdict]
        panel.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=color, edgecolor="white"))
        text = f"{cell.holds}/{cell.holds + cell.fails + cell.open} {'?' * bool(cell.open)}"
        panel.text(x, y, text.strip(), ha="center", va="center")
    panel.set(xlim=(-0.5, len(claims) - 0.5), ylim=(len(variants) - 0.5, -0.5))
    panel.set_xticks(range(len(claims)), [f"{c}\n{textwrap.fill(topics[c], 9)}" for c in claims])
    panel.set_yticks(range(len(variants)), [name.replace("_", " ") for name in variants])
    panel.grid(False)
    panel.set_title(
        "Parts of each claim that hold (?: a part is too close to call, or not covered)"
    )
    handles = [
        Patch(color=COLORS[name], label=name) for name in COLORS if name in {*table["verdict"]}
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    return figure
