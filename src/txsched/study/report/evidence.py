"""The appendix: each claim's rule, and every number behind its verdict."""

import math
from html import escape
from typing import Any

from txsched.study.report.results import Results, badge, html_table
from txsched.study.report.verdicts import CLAIMS, by_cause, link
from txsched.study.words import estimate, number

HEADER = ["Part", "Measured (95% interval)", "Needed", ""]
REMARKS = {"repaired": "after the repair", "practice": "in practice", "aside": "not judged"}


def of_claims(results: Results, *ids: str) -> str:
    return "\n".join(_section(results, results.claim(id)) for id in ids)


def of_theorems(results: Results) -> str:
    return of_claims(results, *(id for ids in by_cause().values() for id in ids))


def of_case(results: Results, case: str) -> str:
    """The parts that set the verdicts under the closest reading, or with the mended learner."""
    parts = results.table(f"{case}_parts").query("group == 'paper'")
    return html_table(["Claim", *HEADER], ([link(p.id), *_cells(p)] for p in parts.itertuples()))


def _section(results: Results, claim: Any) -> str:
    about, parts = CLAIMS[claim.id], results.parts(claim.id, "paper", *REMARKS)
    header, rows = [*HEADER], [_cells(part) for part in parts.itertuples()]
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
    picture = results.figure(claim.target) if claim.id[0] == "T" else ""
    return (
        f'<section class="claim" id="claim-{claim.id}">'
        f"<h4>{escape(title)} {badge(claim.verdict)}</h4>"
        f"{''.join(f'<p>{note}</p>' for note in notes)}{picture}"
        f"{html_table(header, rows)}</section>"
    )


def _cells(part: Any) -> list[str]:
    return [escape(part.part), _measured(part), _needed(part), _outcome(part)]


def _measured(part: Any) -> str:
    return escape(part.note) or estimate(part.measured, part.low, part.high, part.unit)


def _needed(part: Any) -> str:
    limits = (("≥", part.at_least), ("≤", part.at_most))
    return ", ".join(f"{sign} {number(limit)}" for sign, limit in limits if math.isfinite(limit))


def _outcome(part: Any) -> str:
    if not _needed(part):
        return ""
    aside = f"<small>{part.outcome}; {REMARKS.get(part.group)}</small>"
    return badge(part.outcome) if part.counts else aside
