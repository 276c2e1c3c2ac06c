"""Claims and their parts as rows of a table."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from txsched.study.analysis.verdicts import Claim, Part, headline, verdict

Row = dict[str, Any]


def judge(claim: Claim, evidence: pd.DataFrame) -> tuple[Row, list[Row]]:
    """The claim's row in the ledger, and a row for each part behind it."""
    parts = claim.parts(evidence)
    row = {"id": claim.id, "claim": claim.claim, "paper": claim.paper} | _summary(parts)
    row |= {"target": claim.target, "rule": claim.rule}
    details = list(_details(claim, "paper", parts))
    if claim.fair_parts:
        fair = claim.fair_parts(evidence)
        row |= {f"fair_{key}": value for key, value in _summary(fair).items()}
        details += _details(claim, "fair", fair)
    return row, details


def is_failing(part: Row) -> bool:
    """Whether a part's row counts against the claim, on the paper's own terms."""
    return part["baseline"] == "paper" and part["counts"] and part["outcome"] == "fails"


def _summary(parts: list[Part]) -> Row:
    shown = headline(parts)
    outcomes = [part.outcome for part in parts if part.counts]
    value, low, high = shown.estimate
    return {"measured": value, "low": low, "high": high, "unit": shown.unit, "of": shown.name} | {
        "verdict": verdict(parts),
        **{outcome: outcomes.count(outcome) for outcome in ("holds", "fails", "open")},
    }


def _details(claim: Claim, baseline: str, parts: list[Part]) -> Iterator[Row]:
    for part in parts:
        limits = {"at_least": part.at_least, "at_most": part.at_most}
        yield {
            "id": claim.id,
            "baseline": baseline,
            "part": part.name,
            **dict(zip(("measured", "low", "high"), part.estimate, strict=True)),
            "unit": part.unit,
            **{key: limit if math.isfinite(limit) else math.nan for key, limit in limits.items()},
            "outcome": part.outcome,
            "counts": part.counts,
        }
