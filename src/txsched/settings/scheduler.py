"""The aim and the options of one scheduler."""

import math
from typing import Literal, NamedTuple

from pydantic import Field

from txsched.settings.readings import Readings
from txsched.settings.units import SHARE, reading

Knob = Literal["price", "budget", "delay", "deadline"]


class Aim(NamedTuple):
    """What picks the operating point: a price, energy per slot, or a mean or longest delay."""

    knob: Knob
    value: float


# Of a rule that has nothing to aim with.
NO_AIM = Aim("price", math.nan)


class Options(Readings):
    """Each method reads the options that concern it."""

    delta: float = Field(10, ge=0, description="δ of the sandwich; 0 updates every backlog")
    period: int | None = Field(
        None,
        ge=1,
        le=10**9,
        description="T: slots between two updates. Unset, it is 10, or 1 for `learner_mended`",
    )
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
    late: float = Field(
        0, ge=0, lt=1, description="Share of the packets that may miss a deadline, as 0.01 or `1%`"
    )
    k: int = Field(4, ge=1, le=10**9, description="Packets that `sleep_until` waits for")
    cycle: int = Field(10, ge=1, le=10**12, description="Slots between `wake_cycle`'s turns")

    _read_share = reading(SHARE, "late")
