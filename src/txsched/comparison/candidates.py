"""One method in a race."""

from typing import NamedTuple

from txsched.methods.catalogue import METHODS
from txsched.methods.method import Method
from txsched.plots.theme import Style

AT_ONCE, TODAY, POLICY = "at_once", "sleep_when_empty", "policy"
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
    def setting(self) -> str | None:
        """The whole number that sweeps a rule's curve, such as the packets that it waits for."""
        return self.method.swept_by if self.has_price and not self.method.needs_aim else None

    @property
    def is_baseline(self) -> bool:
        """Whether it sends at once, as radios do today."""
        return self.name in (AT_ONCE, TODAY)

    @property
    def is_lone(self) -> bool:
        """Whether it is one point among the curves, and not a baseline."""
        return not self.has_price and not self.is_baseline

    @property
    def is_deployable(self) -> bool:
        """Whether a sender could run it as it raced, with no price that was picked afterwards."""
        return not self.is_yardstick and (self.steers or not self.has_price or bool(self.setting))

    @property
    def never_sleeps(self) -> bool:
        return self.method.role == "paper" or self.name == AT_ONCE
