"""The traffic's settings: how packets arrive, and their priority classes."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from txsched.chains import Matrix, check_chain, occupancy, require_sum_of_one, stochastic
from txsched.settings.base import Settings
from txsched.settings.functions import Utility
from txsched.settings.link import LinkSettings
from txsched.settings.units import BYTES, MEGABITS_A_SECOND, SECONDS, reading

MAX_TRAFFIC_STATES = 16
MAX_ARRIVALS = 10_000
MAX_CLASSES = 16


class PriorityClass(Settings):
    weight: float = Field(gt=0, le=1e6, description="Utility of one packet sent")
    share: float = Field(1, gt=0, description="Part of the traffic, relative to other classes")
    utility: Utility | None = Field(None, description="Its own u(x, y), in place of weight · y")

    @model_validator(mode="before")
    @classmethod
    def _utility_needs_no_weight(cls, given: Any) -> Any:
        """Lyapunov's drift still weighs each class."""
        has_utility = isinstance(given, Mapping) and given.get("utility") is not None
        return {"weight": 1, **given} if has_utility else given


class Source(Settings):
    """One law of arrivals."""

    rate_mbps: float = Field(1.5, ge=0, description="Mean of the Poisson traffic, Mbit/s")
    distribution: tuple[NonNegativeFloat, ...] | None = Field(
        None,
        max_length=MAX_ARRIVALS + 1,
        description="Probabilities of 0, 1, 2, … packets a slot, in place of `rate_mbps`",
    )

    _read_rate = reading(MEGABITS_A_SECOND, "rate_mbps")

    def load(self, link: LinkSettings) -> float:
        """Mean packets offered in a slot."""
        if self.distribution is not None:
            return sum(count * p for count, p in enumerate(self.distribution))
        return self.rate_mbps * 1000 * link.slot_ms / link.packet_bits

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        if self.distribution is not None:
            require_sum_of_one(self.distribution, "distribution")
        return self


class TrafficSettings(Source):
    rate_mbps: float = Field(1.5, gt=0, description="Mean of the Poisson traffic, Mbit/s (paper)")
    bytes: float | None = Field(
        None, gt=0, le=1e12, description="A sensor's reading, in place of the two above"
    )
    every_s: float | None = Field(None, ge=1e-6, le=1e8, description="Time between two readings")
    states: tuple[Source, ...] = Field(
        (),
        max_length=MAX_TRAFFIC_STATES,
        description="Markov traffic (footnote 2): states that the sender sees, each with its own "
        "`rate_mbps` or `distribution`, in place of those above",
    )
    transition: Matrix | None = Field(
        None, description="How the traffic moves between its `states`, a row for each"
    )
    classes: tuple[PriorityClass, ...] = Field(
        (),
        max_length=MAX_CLASSES,
        description="Priority classes, highest `weight` first, each with its `share` of the "
        "traffic. With them the utility is weighted throughput (Section VI.B), but for a class "
        "that has a `utility` like `link.utility`",
    )

    _read_size = reading(BYTES, "bytes")
    _read_time = reading(SECONDS, "every_s")

    def readings(self, link: LinkSettings) -> tuple[int, float] | None:
        """A sensor's whole packets in a reading, and the slots between two."""
        if self.bytes is None or self.every_s is None:
            return None
        packets = math.ceil(8 * self.bytes / link.packet_bits * (1 - 1e-12))
        return packets, 1000 * self.every_s / link.slot_ms

    def load(self, link: LinkSettings) -> float:
        sensor = self.readings(link)
        return sensor[0] / sensor[1] if sensor else super().load(link)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.states or (self,)

    @property
    def shares(self) -> np.ndarray:
        """How much of the time each of `sources` is at work."""
        return occupancy(stochastic(self.transition)) if self.states else np.ones(1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.distribution is not None and not any(self.distribution[1:]):
            raise ValueError("distribution never lets a packet arrive")
        if (self.bytes is None) != (self.every_s is None):
            raise ValueError("bytes and every_s go together; give both or neither")
        if self.bytes and (self.states or self.distribution):
            raise ValueError("bytes and every_s cannot go with states or a distribution")
        if bool(self.states) != (self.transition is not None):
            raise ValueError("states and transition go together; give both or neither")
        if self.transition is not None:
            check_chain(self.transition, len(self.states), "states")
        weights = [priority.weight for priority in self.classes if not priority.utility]
        if weights != sorted(weights, reverse=True):
            raise ValueError(f"classes have weights {weights}; list the highest weight first")
        return self
