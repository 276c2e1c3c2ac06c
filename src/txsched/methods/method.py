"""What the library needs to know of a method, whether it is ours, a table or a user's class."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from txsched.errors import InputError
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.problem import Problem
from txsched.schedulers.interface import Scheduler
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Knob, Options


class Request(NamedTuple):
    """All that a factory may build on."""

    problem: Problem
    aim: Aim
    options: Options
    due: int | None = None  # a packet that has waited so many slots is sent regardless
    path: SamplePath | None = None  # if it is known beforehand


Factory = Callable[[Request], Scheduler]
OnLink = Callable[[Link, Aim, Options], Scheduler]
Role = Literal[
    "optimum",  # solved on the model
    "bound",  # knows the whole path
    "paper",  # online, on the paper's model: of a radio it knows only the amplifier
    "ours",  # online, and knows the radio
    "baseline",  # a fixed rule
    "table",  # a policy of the user's
    "class",  # a scheduler of the user's
]


class Method(NamedTuple):
    name: str
    make: Factory
    role: Role
    aims: tuple[Knob, ...] = ("price", "budget")  # those that it can be given
    swept_by: str | None = "price"  # or one of its options; with neither, its curve is one point
    takes: tuple[str, ...] = ()  # of a problem's `features`
    assumes: tuple[str, ...] = ()  # the keys of a problem's `faults` that can mislead it
    average: bool = False  # whether an optimum is the long-run one
    raced: Callable[[Scenario], bool] = lambda scenario: True  # by `compare`, unasked
    options: Mapping[str, Any] = {}  # as the user set them
    source: Any = None  # the user's class or policy

    @property
    def needs_aim(self) -> bool:
        return self.swept_by == "price"

    @property
    def is_yardstick(self) -> bool:
        return self.role in ("optimum", "bound")

    @property
    def is_users(self) -> bool:
        return self.role in ("table", "class")

    def suits(self, problem: Problem) -> bool:
        return problem.features <= set(self.takes)

    def check_aim(self, aim: Aim) -> None:
        if aim.knob in self.aims:
            return
        if not self.needs_aim:
            raise InputError(f"{self.name} is a fixed rule, and cannot steer to a {aim.knob}")
        hint = f"; only adaptive steers to a {aim.knob}" * (aim.knob != "budget")
        raise InputError(f"{self.name} cannot steer to a {aim.knob}, so give it a price{hint}")


def online(make: OnLink, real: OnLink | None = None) -> Factory:
    """Of a method that is given the link alone: nothing of how the channel or the traffic move.

    `real` makes it for real amounts, if that takes another factory.
    """

    def factory(r: Request) -> Scheduler:
        chosen = real if real and "divisible" in r.problem.features else make
        return r.problem.fit(chosen(r.problem.link, r.aim, r.options), r.due)

    return factory
