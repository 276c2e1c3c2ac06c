"""The one operating point that a race may be run for."""

from typing import Any, NamedTuple

from txsched.settings.arguments import the_knob, to_aim, to_options
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import NO_AIM, Aim

MEASURES = {"delay": "delay", "budget": "energy", "deadline": "late"}
# A mean delay or a budget counts as met when it is this close.
TOLERANCE = 0.02
# In slots. Only the simple rules can race for a deadline of more than `MAX_DEADLINE`.
LONGEST_DEADLINE = 10**10


class Target(NamedTuple):
    aim: Aim
    late: float = 0.0  # the share of the packets that may miss a deadline
    typed: str = ""  # the aim as the user gave it

    @property
    def in_ms(self) -> bool:
        """Whether the user spoke of time, and not of slots."""
        return self.knob != "budget" and self.typed[-1:].isalpha() and "slot" not in self.typed

    @property
    def knob(self) -> str:
        return self.aim.knob

    @property
    def deadline(self) -> int | None:
        return int(self.aim.value) if self.knob == "deadline" else None

    @property
    def measure(self) -> str:
        """Which figure must stay within `limit`."""
        return MEASURES[self.knob]

    @property
    def limit(self) -> float:
        return self.late if self.knob == "deadline" else self.aim.value

    def is_met(self, points: Any) -> Any:
        """By a point, or by each of a table's."""
        spare = 1e-9 if self.knob == "deadline" else TOLERANCE
        return points[self.measure] <= self.limit * (1 + spare)


def to_target(scenario: Scenario, late: Any, **knobs: Any) -> Target | None:
    aim, typed = NO_AIM, None
    if any(value is not None for value in knobs.values()):
        knob, typed = the_knob(**knobs)
        aim = to_aim(knob, typed, scenario, LONGEST_DEADLINE)
    share = to_options({} if late is None else {"late": late}, aim).late
    return None if typed is None else Target(aim, share, str(typed).strip())
