"""How measurements become a verdict.

A claim is cut into parts, each a number that must lie within limits. A part holds when its whole
interval does, and fails when its whole interval lies outside; otherwise it is open. A claim is
reproduced when every part holds, not reproduced when none does, and partly reproduced otherwise.
"""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import pandas as pd

from txsched.simulation.intervals import Estimate

Verdict = Literal["reproduced", "partly", "not reproduced"]
Outcome = Literal["holds", "fails", "open"]


class Part(NamedTuple):
    name: str
    estimate: Estimate
    unit: str = ""
    at_least: float = -math.inf
    at_most: float = math.inf
    counts: bool = True  # False for a number that is shown beside the verdict, but does not set it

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
    target: str  # the workflow's rule that produces the evidence
    parts: Callable[[pd.DataFrame], list[Part]]  # from that evidence
    fair_parts: Callable[[pd.DataFrame], list[Part]] | None = None  # against the best baseline


def verdict(parts: Sequence[Part]) -> Verdict:
    holding = [part.outcome == "holds" for part in parts if part.counts]
    return "not reproduced" if not any(holding) else "reproduced" if all(holding) else "partly"


def headline(parts: Sequence[Part]) -> Part:
    """The part that is least kind to the claim, among those in the first part's unit if it can."""
    rank = {"fails": 0, "open": 1, "holds": 2}
    counted = [part for part in parts if part.counts]
    return min(
        counted,
        key=lambda part: (
            math.isnan(part.estimate.value),
            rank[part.outcome],
            part.unit != counted[0].unit,
            part.margin,
        ),
    )
