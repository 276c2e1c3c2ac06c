"""The tables of verdicts."""

from html import escape
from typing import Any

import pandas as pd

from txsched.study.report.results import Results, badge, html_table
from txsched.study.theorems.forms import GAP_ALONE
from txsched.study.verdicts.claims import CLOSEST, MENDED, claims_in
from txsched.study.words import listed, variant

CLAIMS = {one.id: one for folder in ("figures", "beyond", "theorems") for one in claims_in(folder)}
TALLIED = {
    "reproduced": "hold",
    "partly": "hold in part",
    "tie": "are a tie",
    "not reproduced": "do not hold",
    "inconclusive": "are undecided",
}
HOLDS = {
    "reproduced": "yes",
    "partly": "in part",
    "not reproduced": "no",
    "inconclusive": "unclear",
}
MATTERS = {"reproduced": "no", "partly": "yes", "not reproduced": "yes", "inconclusive": "unclear"}


def verdict_table(results: Results) -> str:
    return _table(results, "", "verdicts")


def closest_table(results: Results) -> str:
    return _table(results, f"{CLOSEST}_")


def mended_table(results: Results) -> str:
    return _table(results, f"{MENDED}_")


def _table(results: Results, prefix: str, id: str | None = None) -> str:
    claims = results.table("claims").query("id.str.isdigit()").dropna(subset=f"{prefix}verdict")
    columns = claims[["id", "claim", f"{prefix}verdict", f"{prefix}reason"]]
    rows = [
        (link(number), escape(claim), badge(verdict), escape(reason))
        for number, claim, verdict, reason in columns.itertuples(index=False)
    ]
    return html_table(["", "The paper's claim", "Verdict", "What we found"], rows, id)


def robustness(results: Results) -> str:
    """Whether another reading of the paper overturns a claim that has no failing part."""
    claims, grid = results.table("claims").query("id.str.isdigit()"), results.table("sensitivity")
    failing = grid[(grid["fails"] > 0) & (grid["variant"] != CLOSEST)]
    overturned = failing[failing["id"].isin(claims["id"][claims["fails"] == 0])]
    study = results.study
    holding = claims["id"][claims["closest_verdict"] == "reproduced"]
    told = [
        f"A part of claim {id} is reversed with {listed(map(variant, names), last='or')}."
        for id, names in overturned.groupby("id", sort=False)["variant"]
    ]
    return (
        "<p>These verdicts rest on our reading of what the paper leaves unsaid, such as packets of "
        f"{study.link.packet_bits:,g} bits. {escape(' '.join(told))} Another reading, with packets "
        f"of {study.closest_reading.link.packet_bits:,g} bits, comes closer to the paper's Table 3 "
        f"and Figs. 5 and 6. There the claims that hold are {listed(holding)}, if we count points "
        "at which data is lost.</p>"
    )


def theorem_table(results: Results) -> str:
    rows = []
    for cause, ids in by_cause().items():
        for row in map(results.claim, ids):
            repaired = HOLDS.get(row.repaired_verdict, "no repair known" if cause else "")
            shown = (HOLDS[row.verdict], repaired, _matters(results, row))
            heading = f"<b>{cause or 'None found'}</b>" if row.id == ids[0] else ""
            rows.append((heading, link(row.id), escape(row.claim), *shown))
    header = ["Fault", "", "Theorem", "Holds as printed", "Holds after the repair"]
    return html_table([*header, "Matters at the paper's settings"], rows)


def _matters(results: Results, theorem: Any) -> str:
    """A theorem with two faults may show only the one that it inherits."""
    answer, asides = MATTERS.get(theorem.practice_verdict, ""), results.parts(theorem.id, "aside")
    alone = asides["outcome"][asides["part"].str.endswith(GAP_ALONE)]
    if answer == "yes" and set(alone) == {"holds"}:
        return "only if lost packets are free too"
    return answer


def by_cause() -> dict[str, list[str]]:
    causes: dict[str, list[str]] = {}
    for theorem in claims_in("theorems"):
        causes.setdefault(theorem.cause, []).append(theorem.id)
    return causes


def tally(verdicts: pd.Series) -> str:
    counts = {words: (verdicts == verdict).sum() for verdict, words in TALLIED.items()}
    singular = {"hold": "holds", "do": "does", "are": "is"}

    def said(count: int, words: str) -> str:
        verb, *rest = words.split()
        return " ".join([str(count), singular[verb] if count == 1 else verb, *rest])

    return listed(said(count, words) for words, count in counts.items() if count)


def link(id: str) -> str:
    return f'<a href="#claim-{id}">{id}</a>'
