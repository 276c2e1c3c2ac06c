"""The first screen, the table of theorems, and the evidence under each claim."""

import math
from html import escape
from typing import Any

import pandas as pd

from txsched.study.report.results import Results, badge, html_table
from txsched.study.theorems.forms import GAP_ALONE
from txsched.study.verdicts.claims import claims_in
from txsched.study.verdicts.rules import ALWAYS
from txsched.study.words import estimate, listed, number, span

CLAIMS = {one.id: one for folder in ("figures", "beyond", "theorems") for one in claims_in(folder)}
TALLIED = {
    "reproduced": "hold",
    "partly": "hold in part",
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


def summary(results: Results) -> str:
    claims = results.table("claims")
    papers, theorems = claims[claims["id"].str.isdigit()], claims[claims["id"].str[0] == "T"]
    faulty = theorems[theorems["verdict"].isin(["partly", "not reproduced"])]
    causes = {CLAIMS[id].cause for id in faulty["id"]}
    control = results.parts("F1")["outcome"].value_counts()
    sentences = [
        f"Of the paper's {len(papers)} experimental claims, {_tally(papers['verdict'])}.",
        f"Steered to a budget, its learner needs {span(results.parts('10')['measured'], '%')} more "
        "energy than the discounted optimum, where both reach the delay. It beats a control that "
        f"never learns in {control.get('holds', 0)} of {control.sum()} comparisons.",
        "It leaves much unsaid; under the reading that comes closest to its Table 3, "
        f"{_tally(papers['closest_verdict'])}.",
        f"Of its {len(theorems)} theorems, {len(faulty)} fail as printed, from {len(causes)} "
        f"causes; {(faulty['repaired_verdict'] == 'reproduced').sum()} hold after a repair.",
    ]
    return f'<p id="summary">{" ".join(sentences)}</p>'


def verdict_table(results: Results) -> str:
    claims = results.table("claims")
    rows = [
        (
            _link(row.id),
            *map(escape, (row.claim, row.paper, row.ours)),
            badge(row.verdict),
            why(results, row.id),
        )
        for row in claims[claims["id"].str[0] != "T"].itertuples()
    ]
    return html_table(["", "Claim", "Paper", "Ours", "Verdict", "Why"], rows, "verdicts")


def why(results: Results, id: str) -> str:
    """The reason, and whether another reading or a fairer baseline overturns the verdict."""
    claim = results.claim(id)
    if claim.verdict != "reproduced":
        rescued = claim.closest_verdict == "reproduced"
        return escape(claim.reason + " It holds under the closest reading." * rescued)
    told = [claim.reason]
    if claim.fair_fails > 0:
        cases = claim.fair_holds + claim.fair_fails + claim.fair_open
        lost = f"Holds as we set it up, but loses {claim.fair_fails:.0f} of {cases:.0f}"
        told = [f"{lost} to {CLAIMS[id].fair}.", *[claim.reason] * (claim.reason != ALWAYS)]
    readings = results.table("sensitivity")
    if len(against := readings["variant"][(readings["id"] == id) & (readings["fails"] > 0)]):
        told.append(f"Other readings overturn it: {listed(against.str.replace('_', ' '))}.")
    return escape(" ".join(told))


def closest_table(results: Results) -> str:
    rows = [
        (
            *(_link(c.id), escape(c.claim), escape(c.ours), badge(c.verdict)),
            *(escape(c.closest_ours), badge(c.closest_verdict), escape(c.closest_reason)),
        )
        for c in results.table("claims").dropna(subset="closest_verdict").itertuples()
    ]
    return html_table(["", "Claim", "Default reading", "", "Closest reading", "", "Why"], rows)


def theorem_table(results: Results) -> str:
    rows = []
    for cause, ids in _by_cause().items():
        for row in map(results.claim, ids):
            repaired = HOLDS.get(row.repaired_verdict, "no repair known" if cause else "")
            shown = (HOLDS[row.verdict], repaired, _matters(results, row))
            heading = f"<b>{cause or 'None found'}</b>" if row.id == ids[0] else ""
            rows.append((heading, _link(row.id), escape(row.claim), *shown))
    header = ["Fault", "", "Theorem", "Holds as printed", "Holds after the repair"]
    return html_table([*header, "Matters at the paper's settings"], rows)


def theorems(results: Results) -> str:
    return "\n".join(
        f"<h3>{cause or 'No fault found'}</h3>{evidence(results, *ids)}"
        for cause, ids in _by_cause().items()
    )


def evidence(results: Results, *ids: str) -> str:
    """For each claim: what the paper says, our rule, and every number behind the verdict."""
    return "\n".join(_evidence(results, results.claim(id)) for id in ids)


def _evidence(results: Results, claim: Any) -> str:
    about, picture = CLAIMS[claim.id], ""
    parts = results.parts(claim.id, "paper", "repaired", "practice", "aside")
    header = ["Part", "Measured (95% interval)", "Needed", ""]
    rows = [[escape(p.part), _measured(p), _needed(p), _outcome(p)] for p in parts.itertuples()]
    notes = [f"<b>Rule.</b> {escape(claim.rule)}"]
    if about.fair:
        header += ["Against the fair baseline", ""]
        for row, part in zip(rows, results.parts(claim.id, "fair").itertuples(), strict=False):
            row += [_measured(part), _outcome(part)]
        notes.append(
            f"<b>The strongest fair baseline</b> is {about.fair}. Against it the verdict "
            f"{'stays' if claim.fair_verdict == claim.verdict else 'becomes'} "
            f"{badge(claim.fair_verdict)}."
        )
    if about.repair and claim.verdict != "reproduced":
        notes.append(f"<b>Repair.</b> {escape(about.repair)}")
    title = f"Claim {claim.id}: {claim.claim}" if claim.id.isdigit() else claim.claim
    if claim.id[0] == "T":
        picture = results.figure(claim.target)
    return (
        f'<section class="claim" id="claim-{claim.id}">'
        f"<h4>{escape(title)} {badge(claim.verdict)}</h4>"
        f"{''.join(f'<p>{note}</p>' for note in notes)}{picture}"
        f"{html_table(header, rows)}</section>"
    )


def _matters(results: Results, theorem: Any) -> str:
    """A theorem with two faults may show only the one that it inherits."""
    answer, asides = MATTERS.get(theorem.practice_verdict, ""), results.parts(theorem.id, "aside")
    alone = asides["outcome"][asides["part"].str.endswith(GAP_ALONE)]
    if answer == "yes" and set(alone) == {"holds"}:
        return "yes, but only together with the free overflow"
    return answer


def _by_cause() -> dict[str, list[str]]:
    causes: dict[str, list[str]] = {}
    for theorem in claims_in("theorems"):
        causes.setdefault(theorem.cause, []).append(theorem.id)
    return causes


def _tally(verdicts: pd.Series) -> str:
    counts = {words: (verdicts == verdict).sum() for verdict, words in TALLIED.items()}
    singular = {"hold": "holds", "do": "does", "are": "is"}

    def said(count: int, words: str) -> str:
        verb, *rest = words.split()
        return " ".join([str(count), singular[verb] if count == 1 else verb, *rest])

    return listed(said(count, words) for words, count in counts.items() if count)


def _link(id: str) -> str:
    return f'<a href="#claim-{id}">{id}</a>'


def _measured(part: Any) -> str:
    return escape(part.note) or estimate(part.measured, part.low, part.high, part.unit)


def _needed(part: Any) -> str:
    limits = (("≥", part.at_least), ("≤", part.at_most))
    return ", ".join(f"{sign} {number(limit)}" for sign, limit in limits if math.isfinite(limit))


def _outcome(part: Any) -> str:
    if not _needed(part):
        return ""
    remark = {"repaired": "after the repair", "practice": "in practice", "aside": "not judged"}
    return (
        badge(part.outcome)
        if part.counts
        else f"<small>{part.outcome}; {remark[part.group]}</small>"
    )
