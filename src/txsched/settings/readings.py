"""What the paper leaves open about its methods, and how we read it."""

from typing import Literal

from pydantic import Field

from txsched.settings.base import Settings

Step = Literal["per_state", "per_slot", "rescaled"]
Gap = Literal["perpendicular", "vertical"]
PastBuffer = Literal["lost", "continued"]


class Readings(Settings):
    step: Step = Field(
        "per_state",
        description="β: `per_state` is 1/n counted per channel state, `per_slot` is 1/t, and "
        "`rescaled` is 1/(1 + (1 − α)(n − 1))",
    )
    gap: Gap = Field("perpendicular", description="The sandwich's gap: Eq. 27's, or vertical")
    past_buffer: PastBuffer = Field(
        "lost",
        description="What `learner` makes of a backlog over B: packets `lost` at the overflow "
        "penalty, or V `continued` along its last slope",
    )
    # The floor and the two scales are the winners of `snakemake tune`.
    price_floor: float = Field(
        0.3, ge=0, description="First and least price of both multiplier updates, times the budget"
    )
    subgradient_scale: float = Field(
        0.2, gt=0, description="Gain of the learner's price update, times the budget squared"
    )
    queue_scale: float = Field(
        0.05, gt=0, description="Gain of Lyapunov's virtual queue, times the budget squared"
    )
    scaled: bool = Field(True, description="False gives both multiplier updates a gain of 1")
