"""The scenario: a link, its traffic, channel and radio. The defaults are the paper's Section VI."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from txsched import rayleigh
from txsched.chains import occupancy, stochastic
from txsched.errors import InputError
from txsched.settings.base import Settings, merge, read_yaml
from txsched.settings.channel import (
    DOPPLER_HZ,
    ChannelSettings,
    Matrix,
    check_chain,
    mean_is_outside,
    require_sum_of_one,
)
from txsched.settings.functions import MAX_OWN_BUFFER, Energy, Utility
from txsched.settings.presets import locate
from txsched.settings.radio import RadioSettings
from txsched.settings.units import BITS, BYTES, MEGABITS_A_SECOND, MILLISECONDS, SECONDS, reading

MAX_BUFFER = 100_000
MAX_TRAFFIC_STATES = 16
MAX_JOINT_STATES = 256
MAX_ARRIVALS = 10_000
MAX_CLASSES = 16


class LinkSettings(Settings):
    buffer: int = Field(500, ge=1, le=MAX_BUFFER, description="B, packets a queue holds (paper)")
    discount: float = Field(0.95, ge=0, le=0.9999, description="α (paper)")
    slot_ms: float = Field(10, ge=1e-3, le=1e7, description="Slot length in ms (paper)")
    packet_bits: float = Field(5000, ge=1, le=1e12, description="Bits in a packet (assumed)")
    symbol_rate: float = Field(500_000, ge=1, le=1e12, description="Symbols a second (assumed)")
    overflow_penalty: float | None = Field(
        None,
        ge=0,
        le=1e9,
        description="Cost of a lost packet; unset, 1/(1 − α), or 0 with classes (ours)",
    )
    utility: Utility | None = Field(None, description="Your own u(x, y); unset, −(x − y)")
    energy: Energy | None = Field(None, description="Your own c(gain, y); unset, Shannon's")
    divisible: bool = Field(False, description="Whether backlogs and sends are real numbers")

    _read_time = reading(MILLISECONDS, "slot_ms")
    _read_size = reading(BITS, "packet_bits")

    @property
    def bits_per_symbol(self) -> float:
        """κ: the spectral efficiency that one packet a slot needs."""
        return self.packet_bits / (self.symbol_rate * self.slot_ms / 1000)

    @model_validator(mode="after")
    def _a_packet_fits_a_slot(self) -> Self:
        if not 1e-6 <= self.bits_per_symbol <= 50:
            raise ValueError(
                f"packet_bits = {self.packet_bits:g}, symbol_rate = {self.symbol_rate:g} and "
                f"slot_ms = {self.slot_ms:g} make one packet a slot {self.bits_per_symbol:.3g} "
                "bits a symbol; 1e-06 to 50 is allowed"
            )
        return self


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


class Scenario(Settings):
    """A link, its traffic and its channel. Give only what differs from the paper's."""

    link: LinkSettings = LinkSettings()
    traffic: TrafficSettings = TrafficSettings()
    channel: ChannelSettings = ChannelSettings()
    radio: RadioSettings | None = Field(None, description="A real radio; unset, the paper's link")
    assumed: tuple[str, ...] = Field(
        (),
        description="Keys whose values are guesses, such as `radio.wake_ms`. `compare` names those "
        "that are still in use",
    )

    def changed(self, changes: Mapping[str, Any]) -> Self:
        return self.parse(replaced(self.model_dump(exclude_unset=True), changes))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a YAML file, or a preset by its name."""
        data = read_yaml(locate(path))
        try:
            return cls.parse(data)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    @property
    def terms(self) -> dict[str, Utility | Energy]:
        """The utilities and the energy that are the user's own, by their keys."""
        terms = {"link.utility": self.link.utility, "link.energy": self.link.energy}
        for number, one in enumerate(self.traffic.classes, start=1):
            terms[f"traffic.classes[{number}].utility"] = one.utility
        return {key: term for key, term in terms.items() if term is not None}

    @property
    def utilities(self) -> dict[str, Utility]:
        """Of each queue, be it the user's or the paper's."""
        return {
            f"traffic.classes[{number}].utility": one.utility
            or Utility(holding=0, reward=one.weight)
            for number, one in enumerate(self.traffic.classes, start=1)
        } or {"link.utility": self.link.utility or Utility()}

    @property
    def own_keys(self) -> list[str]:
        """The settings that make this a problem of the user's own."""
        return [*self.terms, *["link.divisible"] * self.link.divisible]

    @property
    def load_per_slot(self) -> float:
        """Mean packets offered in a slot, over all classes."""
        loads = [source.load(self.link) for source in self.traffic.sources]
        return float(self.traffic.shares @ loads)

    @property
    def can_sleep(self) -> bool:
        return self.radio is not None and self.radio.sleep_mw is not None

    @property
    def tail_slots(self) -> int:
        return self.radio.tail_slots(self.link.slot_ms) if self.radio else 0

    @property
    def energy_unit(self) -> str:
        return "mW" if self.radio else "per slot"

    @property
    def channel_steps(self) -> int:
        """Moves of the Rayleigh chain in one slot."""
        ours = self.channel.doppler_hz == DOPPLER_HZ  # the user is not to blame for our default
        return self.channel.steps or (max(math.ceil(self._moves_a_slot), 1) if ours else 1)

    @property
    def _moves_a_slot(self) -> float:
        """Out of the Rayleigh chain's most fleeting state."""
        channel = self.channel
        fastest = rayleigh.move_rates(channel.edges, channel.mean_gain).sum(axis=1).max()
        return float(fastest * channel.doppler_hz * self.link.slot_ms / 1000)

    @model_validator(mode="after")
    def _check_traffic_states(self) -> Self:
        states, levels = self.traffic.states, len(self.channel.gains)
        if len(states) * levels > MAX_JOINT_STATES:
            raise ValueError(
                f"{len(states)} traffic states times {levels} channel states is too many; "
                f"{MAX_JOINT_STATES} is the most"
            )
        loads = [state.load(self.link) for state in states]
        if loads and (max(loads) > MAX_ARRIVALS or self.load_per_slot < 1e-6):
            raise ValueError(
                f"traffic.states bring up to {max(loads):g} packets a slot; {MAX_ARRIVALS:,} is "
                "allowed in each, and their mean must be 1e-06 or more"
            )
        return self

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if sensor := self.traffic.readings(self.link):
            if (most := sensor[0] * math.ceil(1 / sensor[1])) > MAX_ARRIVALS:
                raise ValueError(
                    f"traffic.bytes and traffic.every_s bring {most:,} packets in a slot; "
                    f"{MAX_ARRIVALS:,} is the most, so raise link.packet_bits"
                )
        elif not 1e-6 <= self.load_per_slot <= MAX_ARRIVALS:
            raise ValueError(
                f"traffic.rate_mbps = {self.traffic.rate_mbps:g} is {self.load_per_slot:g} packets "
                f"a slot; 1e-06 to {MAX_ARRIVALS:,} is allowed, so change link.packet_bits"
            )
        return self

    @model_validator(mode="after")
    def _check_doppler(self) -> Self:
        channel = self.channel
        if channel.kind != "markov" or channel.transition is not None:
            return self
        if (needed := self._moves_a_slot) > self.channel_steps:
            hint = ". mean_gain lies outside the gains: scale edges and gains with it"
            raise ValueError(
                f"channel.doppler_hz = {channel.doppler_hz:g} is not allowed: with this slot, "
                "mean gain and edges the chain's probabilities pass 1 above "
                f"{channel.doppler_hz * self.channel_steps / needed:.3g} Hz. For a channel this "
                f"fast set channel.steps: {math.ceil(needed)}, which moves the chain that often "
                f"in a slot, or channel.kind: iid{hint * mean_is_outside(channel)}"
            )
        return self

    @model_validator(mode="after")
    def _check_own_problem(self) -> Self:
        link, keys = self.link, self.own_keys
        if keys and self.radio:
            raise ValueError(
                f"a radio cannot go with {keys[0]}: its model has whole packets, the paper's "
                "utility and a power of its own. Put the cost of sending in link.energy instead"
            )
        if keys and link.buffer > MAX_OWN_BUFFER:
            raise ValueError(
                f"link.buffer = {link.buffer:,} cannot go with {keys[0]}, since u is then kept for "
                f"every backlog and send; {MAX_OWN_BUFFER:,} is the most"
            )
        if self.traffic.classes and link.utility:
            raise ValueError("link.utility is for one queue; give each class its own `utility`")
        if self.traffic.classes and link.divisible:
            raise ValueError(
                "link.divisible cannot go with traffic.classes: real amounts are for one queue"
            )
        for key, term in self.terms.items():
            if link.divisible and term.table is not None:
                raise ValueError(
                    f"link.divisible cannot go with a table in {key}, which has no values between "
                    "whole packets; give a form or a function"
                )
            term.check_table(key, len(self.channel.gains) if term is link.energy else link.buffer)
        return self

    @model_validator(mode="after")
    def _check_radio(self) -> Self:
        if (radio := self.radio) is None:
            return self
        if self.traffic.classes:
            raise ValueError(
                "a radio cannot go with traffic.classes: their scheduler splits the cost class by "
                "class, which needs a convex cost, and a radio's is not"
            )
        radio.check_slots(self.link.slot_ms)
        if (radio.max_bits_per_symbol or math.inf) < self.link.bits_per_symbol:
            raise ValueError(
                f"radio.max_bits_per_symbol = {radio.max_bits_per_symbol:g} carries no packet in "
                f"a slot, which takes {self.link.bits_per_symbol:.3g}; lower link.packet_bits"
            )
        return self


def replaced(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's data with some keys changed, which are then no longer assumed."""
    merged = merge(data, changes)
    if isinstance(assumed := data.get("assumed"), list | tuple) and "assumed" not in changes:
        given = {
            f"{section}.{key}".replace("_dbm", "_mw")
            for section, keys in changes.items()
            if isinstance(keys, Mapping)
            for key in keys
        }
        given |= {"traffic.rate_mbps" for key in given if key.startswith("traffic.")}
        merged["assumed"] = [key for key in assumed if str(key) not in given]
    return merged
