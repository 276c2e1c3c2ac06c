"""The aim and the options of one scheduler."""

from typing import Literal, NamedTuple

from pydantic import Field

from txsched.settings.base import Settings

Method = Literal[
    "adaptive",
    "learner",
    "learner_rescaled",
    "one_state",
    "lyapunov",
    "priority",
    "optimal",
    "optimal_average",
]
Step = Literal["per_state", "per_slot", "rescaled"]
Gap = Literal["perpendicular", "vertical"]
Knob = Literal["price", "budget", "delay"]


class Aim(NamedTuple):
    """What picks the operating point: a price, energy per slot, or a mean delay in slots."""

    knob: Knob
    value: float


class Readings(Settings):
    """What the paper leaves open about its methods."""

    step: Step = Field(
        "per_state",
        description="β: `per_state` is 1/n counted per channel state, `per_slot` is 1/t, and "
        "`rescaled` is 1/(1 + (1 − α)(n − 1))",
    )
    gap: Gap = Field("perpendicular", description="The sandwich's gap: Eq. 27's, or vertical")
    # The two scales are the best of `snakemake tune`.
    subgradient_scale: float = Field(
        0.05, gt=0, description="Gain of the learner's price update, times the budget squared"
    )
    queue_scale: float = Field(
        0.1, gt=0, description="Gain of Lyapunov's virtual queue, times the budget squared"
    )
    scaled: bool = Field(True, description="False gives both multiplier updates a gain of 1")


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
