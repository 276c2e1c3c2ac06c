"""The aim and the options of one scheduler."""

from typing import Literal, NamedTuple

from pydantic import Field

from txsched.settings.readings import Readings

Method = Literal[
    "adaptive",
    "learner",
    "learner_rescaled",
    "one_state",
    "lyapunov",
    "myopic",
    "priority",
    "optimal",
    "optimal_average",
]
Knob = Literal["price", "budget", "delay"]


class Aim(NamedTuple):
    """What picks the operating point: a price, energy per slot, or a mean delay in slots."""

    knob: Knob
    value: float


class Options(Readings):
    """Each method reads the options that concern it."""

    delta: float = Field(10, ge=0, description="δ of the sandwich; 0 updates every backlog")
    period: int = Field(10, ge=1, le=10**9, description="T: slots between two updates")
    weighted: bool = Field(True, description="Whether Lyapunov's drift weighs priority classes")
    horizon: Literal["average", "discounted"] = Field(
        "average", description="What `adaptive` plans for"
    )
    memory: float | None = Field(
        None, ge=100, description="Slots over which `adaptive` forgets; unset, it never does"
    )
    window: int = Field(
        10_000, ge=1, le=10**12, description="Slots over which `adaptive` meets a budget or a delay"
    )
