"""The verdict table, and the evidence under each claim."""

import math
from html import escape
from typing import Any

import pandas as pd

from txsched.study.analysis.ledger import is_failing
from txsched.study.analysis.theorem_claims import CAPTIONS, REPAIRS
from txsched.study.report.results import (
    Results,
    badge,
    bullets,
    estimate,
    html_table,
    listed,
    number,
)

ABOUT_A_LIMIT = "T4"
FAIR_BASELINES = (
    dict.fromkeys("456", "Lyapunov with a fixed weight")
    | {"7": "the one-state learner with the best of three step sizes"}
    | dict.fromkeys("89", "Lyapunov with a fixed weight that also weighs the classes")
)


def verdict_table(results: Results) -> str:
    rows = [
        (
            f'<a href="#claim-{row.id}">{row.id}</a>',
            escape(row.claim),
            escape(row.paper),
            f"{estimate(row.measured, row.low, row.high, row.unit)}<small>{escape(row.of)}</small>",
            f"{badge(row.verdict)}<small>{standing(results, row)}</small>",
            badge(row.fair_verdict),
        )
        for row in results.table("claims").itertuples()
    ]
    header = ["", "Claim", "Paper", "Least favourable part", "Verdict", "Against the best baseline"]
    return html_table(header, rows, "verdicts")


def standing(results: Results, claim: Any) -> str:
    """Whether a claim is false, or only cannot be determined from the paper."""
    readings = _other_readings(results, claim.id)
    holding, tried = (readings["verdict"] == "reproduced").sum(), len(readings)
    if claim.id == ABOUT_A_LIMIT:
        return "The runs agree with a limit" if claim.holds else "The runs do not suggest a limit"
    if claim.verdict == "reproduced":
        return f"Also under {holding} of {tried} other readings" if tried else ""
    if not claim.fails:
        elsewhere = f"; holds under {holding} of {tried} other readings" if holding else ""
        return f"Undecided: no part clearly fails{elsewhere}"
    own = [part["part"] for part in results.parts(claim.id).to_dict("records") if is_failing(part)]
    failing = max(sum(name in cell.split("; ") for cell in readings["failing"]) for name in own)
    if failing < tried:
        return (
            "Cannot be determined from the paper: what fails here fails under "
            f"{failing} of {tried} other readings"
        )
    false = "False in part" if claim.holds or claim.open else "False"
    return f"{false}, also under all {tried} other readings" if tried else f"{false} as printed"


def evidence(results: Results, *ids: str) -> str:
    """For each claim: what the paper says, our rule, and every number behind the verdict."""
    return "\n".join(_evidence(results, results.claim(id)) for id in ids)


def theorems(results: Results) -> str:
    claims = results.table("claims")
    return evidence(results, *claims["id"][claims["id"].str.startswith("T")])


def dependence(results: Results) -> str:
    """Which verdicts move with the unknowns."""
    grid = results.table("sensitivity").pivot(index="variant", columns="id", values="verdict")
    moved = (grid != grid.loc["baseline"]).any()
    ids = sorted(grid.columns, key=int)
    rescued = {id: grid.index[grid[id] == "reproduced"] for id in ids}
    lines = [
        f"Claims whose verdict is the same under every reading: "
        f"{listed(id for id in ids if not moved[id])}.",
        f"Claims whose verdict depends on the reading: {listed(id for id in ids if moved[id])}.",
        *(
            f"Claim {id} holds in full with: {listed(n.replace('_', ' ') for n in names)}."
            for id, names in rescued.items()
            if len(names) and grid.loc["baseline", id] != "reproduced"
        ),
    ]
    for claim in results.table("claims").query("fails > 0").itertuples():
        spared = [
            f"{row.variant.replace('_', ' ')}, {_measured(row)}"
            for row in _other_readings(results, claim.id).query("fails == 0").itertuples()
        ]
        if spared:
            lines.append(
                f"Claim {claim.id} has a failing part, but none with: {'; '.join(spared)}."
            )
    return bullets(lines)


def _other_readings(results: Results, id: str) -> pd.DataFrame:
    return results.table("sensitivity").query(f"id == '{id}' and variant != 'baseline'")


def _evidence(results: Results, claim: Any) -> str:
    parts, fair = results.parts(claim.id), results.parts(claim.id, "fair")
    header = ["Part", "Measured (95% interval)", "Needed", ""]
    rows = [[escape(p.part), _measured(p), _needed(p), _outcome(p)] for p in parts.itertuples()]
    found = f"Parts that hold: {claim.holds}; that fail: {claim.fails}; open: {claim.open}. "
    found += standing(results, claim)
    notes = [f"<b>Rule.</b> {escape(claim.rule)}", f"<b>We find.</b> {found.strip().rstrip('.')}."]
    if len(fair):
        header += ["Against the best baseline", ""]
        for row, part in zip(rows, fair.itertuples(), strict=True):
            row += [_measured(part), _outcome(part)]
        notes.append(
            f"<b>The strongest fair baseline</b> is {FAIR_BASELINES[claim.id]}. Against it the "
            f"verdict {'stays' if claim.fair_verdict == claim.verdict else 'becomes'} "
            f"{badge(claim.fair_verdict)}."
        )
    if claim.id in REPAIRS and claim.verdict != "reproduced":
        notes.append(f"<b>Repair.</b> {escape(REPAIRS[claim.id])}")
    caption = CAPTIONS.get(claim.target)
    picture = results.figure(claim.target, caption) if caption else ""
    title = claim.claim if claim.id[0] == "T" else f"Claim {claim.id}: {claim.claim}"
    return (
        f'<section class="claim" id="claim-{claim.id}">'
        f"<h4>{escape(title)} {badge(claim.verdict)}</h4>"
        f"{''.join(f'<p>{note}</p>' for note in notes)}{picture}"
        f"{html_table(header, rows)}</section>"
    )


def _measured(part: Any) -> str:
    return estimate(part.measured, part.low, part.high, part.unit)


def _needed(part: Any) -> str:
    limits = (("≥", part.at_least), ("≤", part.at_most))
    return ", ".join(f"{sign} {number(limit)}" for sign, limit in limits if math.isfinite(limit))


def _outcome(part: Any) -> str:
    if pd.isna(part.at_least) and pd.isna(part.at_most):
        return ""
    return badge(part.outcome) if part.counts else f"<small>{part.outcome}; not judged</small>"
