"""The one operating point that a race may be run for."""

from typing import Any, NamedTuple

from txsched.settings.arguments import the_knob, to_aim, to_options
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import NO_AIM, Aim

MEASURES = {"delay": "delay", "budget": "energy", "deadline": "late"}


class Target(NamedTuple):
    aim: Aim
    late: float = 0.0  # the share of the packets that may miss a deadline
    in_ms: bool = False  # whether the user spoke of time that way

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


def to_target(scenario: Scenario, late: Any, **knobs: Any) -> Target | None:
    aim, typed = NO_AIM, None
    if any(value is not None for value in knobs.values()):
        knob, typed = the_knob(**knobs)
        aim = to_aim(knob, typed, scenario)
    share = to_options({} if late is None else {"late": late}, aim).late
    in_ms = isinstance(typed, str) and typed.rstrip().endswith("s") and "slot" not in typed
    return None if typed is None else Target(aim, share, in_ms)
