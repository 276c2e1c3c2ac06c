"""One method in a race."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from txsched.methods.catalogue import SOLVERS
from txsched.methods.plugin import takes_price
from txsched.plots.theme import Style
from txsched.policy.table import Policy
from txsched.simulation.scoring import Contender

AT_ONCE, POLICY = "at_once", "policy"


class Candidate(NamedTuple):
    name: str
    method: Contender
    style: Style
    options: Mapping[str, Any] = {}
    is_users: bool = False
    steers: bool = False  # to the target by itself, where others get their price after the fact

    @property
    def is_yardstick(self) -> bool:
        return self.method in ("hindsight", *SOLVERS)

    @property
    def batches(self) -> bool:
        """Whether its curve is swept by the packets that it waits for."""
        return self.method == "sleep_until" and "k" not in self.options

    @property
    def has_price(self) -> bool:
        if not isinstance(self.method, str):
            return not isinstance(self.method, Policy) and takes_price(self.method)
        return self.method != AT_ONCE and (self.batches or self.method != "sleep_until")

    @property
    def is_lone(self) -> bool:
        """Whether it is one point among the curves, and not the baseline."""
        return not self.has_price and self.name != AT_ONCE
