"""One method in a race."""

from typing import NamedTuple

from txsched.methods.catalogue import METHODS
from txsched.methods.method import Method
from txsched.plots.theme import Style

AT_ONCE, POLICY = "at_once", "policy"
# A fixed rule like sending at once. The race solves for its table, and then gives it a factory.
TO_DEPLOY = METHODS[AT_ONCE]._replace(name=POLICY)


class Candidate(NamedTuple):
    name: str
    method: Method
    style: Style
    steers: bool = False  # to the target by itself, where others get their price after the fact

    @property
    def is_users(self) -> bool:
        return self.method.is_users

    @property
    def is_yardstick(self) -> bool:
        return self.method.is_yardstick

    @property
    def has_price(self) -> bool:
        """Whether it has a curve. The option that would sweep it may have been fixed."""
        return self.method.swept_by not in (None, *self.method.options)

    @property
    def batches(self) -> bool:
        """Whether its curve is swept by the packets that it waits for."""
        return self.has_price and self.method.swept_by == "k"

    @property
    def is_lone(self) -> bool:
        """Whether it is one point among the curves, and not the baseline."""
        return not self.has_price and self.name != AT_ONCE
