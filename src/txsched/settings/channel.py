"""The channel's settings: its states, and how it moves between them."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from txsched import rayleigh
from txsched.chains import Matrix, check_chain
from txsched.settings.base import Settings
from txsched.settings.units import DECIBELS, from_db, reading

MAX_STATES = 64
DOPPLER_HZ = 5

TABLE2_EDGES = (0.0280, 0.0580, 0.0960, 0.1400, 0.1980, 0.2780, 0.4160)
TABLE2_GAINS = (0.0131, 0.0418, 0.0753, 0.1157, 0.1661, 0.2343, 0.3407, 0.6200)

Gain = Annotated[float, Field(ge=1e-15, le=1e15)]


class ChannelSettings(Settings):
    kind: Literal["markov", "iid", "moving_average"] = Field(
        "markov", description="How the state moves from slot to slot (paper)"
    )
    mean_gain: float = Field(0.14, ge=1e-15, le=1e15, description="Mean linear gain (paper)")
    mean_snr_db: float | None = Field(
        None,
        ge=-100,
        le=100,
        description="Moves the channel to this mean, by scaling `mean_gain`, `edges` and `gains`",
    )
    doppler_hz: float = Field(
        DOPPLER_HZ, gt=0, le=1e9, description="Doppler of the Markov channel (assumed)"
    )
    steps: int | None = Field(
        None,
        ge=1,
        le=10**12,
        description="Moves of the Markov chain in one slot, for a fast channel; unset, 1, or as "
        "many as the default Doppler needs",
    )
    taps: int = Field(10, ge=1, le=1000, description="Length of the moving average (assumed)")
    edges: tuple[Gain, ...] = Field(
        TABLE2_EDGES, description="Gains at which one state ends and the next begins (Table 2)"
    )
    gains: tuple[Gain, ...] = Field(
        TABLE2_GAINS,
        min_length=1,
        max_length=MAX_STATES,
        description="Linear gain of each state, ascending (Table 2)",
    )
    transition: Matrix | None = Field(
        None,
        description="Your own matrix, a row for each state, in place of `mean_gain` and "
        "`doppler_hz`. `edges` is then optional",
    )

    _read_decibels = reading(DECIBELS, "mean_snr_db")

    @property
    def thresholds(self) -> tuple[float, ...]:
        """`edges`, or the geometric midpoints of gains that came with their own matrix."""
        if self.edges == TABLE2_EDGES and self.transition and self.gains != TABLE2_GAINS:
            return tuple(math.sqrt(low * high) for low, high in pairwise(self.gains))
        return self.edges

    @property
    def mean_is_outside(self) -> bool:
        return not self.gains[0] <= self.mean_gain <= self.gains[-1]

    @model_validator(mode="wrap")
    @classmethod
    def _move_to_mean_snr(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        channel = validate(data)
        if channel.mean_snr_db is None or not isinstance(data, dict):
            return channel
        if "gains" in data and "mean_gain" not in data:
            raise ValueError("mean_snr_db moves your own gains only if mean_gain gives their mean")
        factor = from_db(channel.mean_snr_db) / channel.mean_gain
        if math.isclose(factor, 1):
            return channel
        moved = {
            "mean_gain": factor * channel.mean_gain,
            "edges": [factor * edge for edge in channel.thresholds],
            "gains": [factor * gain for gain in channel.gains],
        }
        return cls.model_validate(data | moved)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(low >= high for low, high in pairwise(self.gains)):
            raise ValueError(f"gains = {list(self.gains)} must ascend")
        if len(self.thresholds) != len(self.gains) - 1:
            raise ValueError(
                f"{len(self.gains)} gains need {len(self.gains) - 1} edges, not {len(self.edges)}; "
                "give edges or a transition matrix"
            )
        for edge, (low, high) in zip(self.thresholds, pairwise(self.gains), strict=True):
            if not low <= edge < high:
                raise ValueError(f"edges has {edge:g}, which is not between {low:g} and {high:g}")
        if self.transition is not None:
            if self.kind == "moving_average":
                raise ValueError("transition goes with kind markov or iid, not moving_average")
            check_chain(self.transition, len(self.gains), "gains")
            return self
        shares = rayleigh.region_probabilities(self.edges, self.mean_gain)
        if shares.min() < 1e-100 or (self.edges and self.mean_is_outside and shares.max() > 0.9):
            raise ValueError(
                f"mean_gain = {self.mean_gain:g} does not suit gains of {self.gains[0]:g} to "
                f"{self.gains[-1]:g}, and leaves some states unused; scale edges and gains with it"
            )
        return self
