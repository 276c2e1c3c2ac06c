"""How measurements become a verdict.

A claim is cut into parts, each a number that must lie within limits. A part holds when its whole
interval does, and fails when its whole interval lies outside; otherwise it is open.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from txsched.intervals import Estimate
from txsched.study.words import is_patchy, listed, number, span

Verdict = Literal["reproduced", "partly", "not reproduced", "inconclusive"]
Outcome = Literal["holds", "fails", "open"]
Row = dict[str, Any]
# Only the first sets the verdict. The next three get verdicts of their own, and an aside gets none.
Group = Literal["paper", "fair", "repaired", "practice", "aside"]
MOST_NAMED = 3
ALWAYS = "Holds in every case."


class Part(NamedTuple):
    name: str
    estimate: Estimate
    unit: str = ""
    at_least: float = -math.inf
    at_most: float = math.inf
    group: Group = "paper"
    note: str = ""  # why there is no number
    says: str = ""  # a cause, which is told only if this part holds

    @property
    def outcome(self) -> Outcome:
        _, low, high = self.estimate
        if self.at_least <= low and high <= self.at_most:
            return "holds"
        return "fails" if high < self.at_least or low > self.at_most else "open"

    @property
    def margin(self) -> float:
        """How far inside its limits the value lies."""
        value = self.estimate.value
        return math.inf if math.isnan(value) else min(value - self.at_least, self.at_most - value)


class Claim(NamedTuple):
    id: str
    claim: str
    paper: str  # the paper's own figure or word
    rule: str
    target: str  # the workflow's rules that show the evidence
    parts: Callable[[Any], list[Part]]  # from the runs, or from a theorem's table
    ours: str = "{span}"  # `span` is the range of the parts, and `{0}`, `{1}`, … are each of them
    why: Callable[[list[Part]], str] | None = None  # in place of the usual `reason`
    topic: str = ""  # two words, for the grid of readings
    fair: str = ""  # the strongest fair baseline
    cause: str = ""  # of a theorem's failure
    repair: str = ""


def verdict(parts: Iterable[Part], group: Group = "paper") -> Verdict | None:
    outcomes = {part.outcome for part in parts if part.group == group}
    if "fails" in outcomes:
        return "partly" if "holds" in outcomes else "not reproduced"
    return "inconclusive" if "open" in outcomes else "reproduced" if outcomes else None


def judge(claim: Claim, evidence: Any) -> tuple[Row, list[Row]]:
    """The claim's row in the ledger, and a row for each part behind it."""
    parts = claim.parts(evidence)
    own, fair = ([part for part in parts if part.group == group] for group in ("paper", "fair"))
    alike = [part.estimate.value for part in own if part.unit == own[0].unit]
    each = (number(part.estimate.value, part.unit, 2 + (part.unit == "")) for part in own)
    ours = claim.ours.format(*each, span=span(alike, own[0].unit))
    if "{span}" in claim.ours and is_patchy(alike):
        ours += ", where covered"
    row = {"id": claim.id, "claim": claim.claim, "paper": claim.paper, "ours": ours} | _summary(own)
    row |= {"reason": (claim.why or reason)(parts), "target": claim.target, "rule": claim.rule}
    if fair:
        row |= {f"fair_{name}": value for name, value in _summary(fair).items()}
    row |= {f"{group}_verdict": verdict(parts, group) for group in ("repaired", "practice")}
    return row, [_details(claim, part) for part in parts]


def reason(parts: Sequence[Part]) -> str:
    """Where the claim fails or is open, and the causes that the measurements bear out."""
    own = [part for part in parts if part.group == "paper"]
    failing, undecided = ([p.name for p in own if p.outcome == o] for o in ("fails", "open"))
    uncovered = all(part.note for part in own if part.outcome == "open")
    verb = "Fails" if failing else "Not covered" if uncovered else "Undecided"
    names, sentences = failing or undecided, []
    if 0 < len(names) < len(own):
        where = f"in {len(names)} of {len(own)} cases" if names[MOST_NAMED:] else ""
        sentences.append(f"{verb} {where or 'for ' + listed(names)}.")
    causes = (part.says for part in parts if part.says and part.outcome == "holds")
    sentences += dict.fromkeys(causes)
    return " ".join(sentences) or (f"{verb} in every case." if names else ALWAYS)


def headline(parts: Sequence[Part]) -> Part:
    """The part that is least kind to the claim, among those in the first part's unit if it can."""
    rank = {"fails": 0, "open": 1, "holds": 2}
    return min(
        parts,
        key=lambda part: (
            math.isnan(part.estimate.value),
            rank[part.outcome],
            part.unit != parts[0].unit,
            part.margin,
        ),
    )


def _summary(parts: list[Part]) -> Row:
    shown, outcomes = headline(parts), [part.outcome for part in parts]
    value, low, high = shown.estimate
    return {"measured": value, "low": low, "high": high, "unit": shown.unit, "of": shown.name} | {
        "verdict": verdict(parts, shown.group),
        **{outcome: outcomes.count(outcome) for outcome in ("holds", "fails", "open")},
    }


def _details(claim: Claim, part: Part) -> Row:
    limits = {"at_least": part.at_least, "at_most": part.at_most}
    return {
        "id": claim.id,
        "baseline": "fair" if part.group == "fair" else "paper",
        "part": part.name,
        **dict(zip(("measured", "low", "high"), part.estimate, strict=True)),
        "unit": part.unit,
        **{name: limit if math.isfinite(limit) else math.nan for name, limit in limits.items()},
        "outcome": part.outcome,
        "counts": part.group in ("paper", "fair"),
        "group": part.group,
        "note": part.note,
    }
