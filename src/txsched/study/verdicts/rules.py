"""How measurements become a verdict.

A claim is cut into parts, each a number that must lie within limits. A part holds when its whole
interval does, and fails when its whole interval lies outside; otherwise it is open. But a lead of
one method over another whose whole interval is within 1% is a tie.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from txsched.intervals import Estimate
from txsched.study.words import is_patchy, listed, more, number, span

Verdict = Literal["reproduced", "partly", "tie", "not reproduced", "inconclusive"]
Outcome = Literal["holds", "tie", "fails", "open"]
Row = dict[str, Any]
# Only the first sets the verdict. The next three get verdicts of their own, and an aside gets none.
Group = Literal["paper", "fair", "repaired", "practice", "aside"]
MOST_NAMED = 3
TIE = 1.0  # percent
LEAD: dict[str, Any] = {"at_least": 0, "may_tie": True}
UNMEASURED = "The curves share no range of delays in which they keep their data."


class Part(NamedTuple):
    name: str
    estimate: Estimate
    unit: str = ""
    at_least: float = -math.inf
    at_most: float = math.inf
    group: Group = "paper"
    note: str = ""  # why there is no number
    may_tie: bool = False

    @property
    def outcome(self) -> Outcome:
        _, low, high = self.estimate
        if self.may_tie and low >= -TIE and high <= TIE:
            return "tie"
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
    # `span` and `more` are the range of the parts, and `{0}`, `{1}`, … are each of them.
    ours: str = "{span}"
    # A sentence that stands alone, with the main reservation in it. It must suit any outcome.
    why: Callable[[list[Part]], str] | None = None
    topic: str = ""  # two words, for the grid of readings
    fair: str = ""  # the strongest fair baseline
    cause: str = ""  # of a theorem's failure
    repair: str = ""


def among(parts: Iterable[Part], group: Group = "paper", named: str = "") -> list[Part]:
    return [part for part in parts if part.group == group and named in part.name]


def values(parts: Iterable[Part], group: Group = "paper", named: str = "") -> list[float]:
    """Those that are known."""
    found = (part.estimate.value for part in among(parts, group, named))
    return [value for value in found if not math.isnan(value)]


def outcomes(parts: Iterable[Part], group: Group = "paper", named: str = "") -> list[Outcome]:
    return [part.outcome for part in among(parts, group, named)]


def verdict(parts: Iterable[Part], group: Group = "paper") -> Verdict | None:
    seen = set(outcomes(parts, group))
    if "holds" in seen and seen & {"fails", "tie"}:
        return "partly"
    ranked: dict[Outcome, Verdict] = {
        "fails": "not reproduced",
        "open": "inconclusive",
        "tie": "tie",
        "holds": "reproduced",
    }
    return next((ranked[outcome] for outcome in ranked if outcome in seen), None)


def judge(claim: Claim, evidence: Any) -> tuple[Row, list[Row]]:
    """The claim's row in the ledger, and a row for each part behind it."""
    parts = claim.parts(evidence)
    own, fair = among(parts), among(parts, "fair")
    alike = [part.estimate.value for part in own if part.unit == own[0].unit]
    each = (number(part.estimate.value, part.unit, 2 + (part.unit == "")) for part in own)
    ours = claim.ours.format(*each, span=span(alike, own[0].unit), more=more(alike))
    if ("{span}" in claim.ours or "{more}" in claim.ours) and is_patchy(alike):
        ours += ", where covered"
    row = {"id": claim.id, "claim": claim.claim, "paper": claim.paper, "ours": ours} | _summary(own)
    row |= {"reason": reason(claim, parts), "target": claim.target, "rule": claim.rule}
    if fair:
        row |= {f"fair_{name}": value for name, value in _summary(fair).items()}
    row |= {f"{group}_verdict": verdict(parts, group) for group in ("repaired", "practice")}
    return row, [_details(claim, part) for part in parts]


def reason(claim: Claim, parts: list[Part]) -> str:
    own = among(parts)
    failing, undecided = ([p.name for p in own if p.outcome == o] for o in ("fails", "open"))
    if claim.why and not values(own):
        return UNMEASURED
    if claim.why and verdict(own) == "inconclusive":
        unreached = all(part.note for part in own if part.outcome == "open")
        cause = (
            "We could not compare them without loss of data"
            if unreached
            else "It is too close to call"
        )
        return f"{claim.why(parts)} {cause} {_where(undecided, len(own))}."
    if claim.why:
        return claim.why(parts)
    verb = "Fails" if failing else "Undecided" if undecided else "Holds"
    return f"{verb} {_where(failing or undecided, len(own))}."


def _where(names: list[str], cases: int) -> str:
    if len(names) in (0, cases):
        return "in every case"
    return f"in {len(names)} of {cases} cases" if names[MOST_NAMED:] else f"for {listed(names)}"


def headline(parts: Sequence[Part]) -> Part:
    """The part that is least kind to the claim, among those in the first part's unit if it can."""
    rank = {"fails": 0, "tie": 1, "open": 2, "holds": 3}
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
    shown, seen = headline(parts), [part.outcome for part in parts]
    value, low, high = shown.estimate
    return {"measured": value, "low": low, "high": high, "unit": shown.unit, "of": shown.name} | {
        "verdict": verdict(parts, shown.group),
        **{outcome: seen.count(outcome) for outcome in ("holds", "fails", "open", "tie")},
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
