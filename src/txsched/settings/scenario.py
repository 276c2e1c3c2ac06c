"""The scenario: a link, its traffic, channel and radio. The defaults are the paper's Section VI."""

import math
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, field_validator, model_validator

from txsched import rayleigh
from txsched.chains import occupancy, stochastic
from txsched.errors import InputError
from txsched.settings.base import Settings, read_yaml
from txsched.settings.presets import locate
from txsched.settings.radio import MAX_WAKE_SLOTS, RadioSettings
from txsched.settings.units import DECIBELS, convert, from_db

MAX_BUFFER = 100_000
MAX_STATES = 64
MAX_TRAFFIC_STATES = 16
MAX_JOINT_STATES = 256
MAX_ARRIVALS = 10_000
MAX_CLASSES = 16
SUM_TOLERANCE = 1e-6
DOPPLER_HZ = 5

TABLE2_EDGES = (0.0280, 0.0580, 0.0960, 0.1400, 0.1980, 0.2780, 0.4160)
TABLE2_GAINS = (0.0131, 0.0418, 0.0753, 0.1157, 0.1661, 0.2343, 0.3407, 0.6200)

Gain = Annotated[float, Field(ge=1e-15, le=1e15)]
Matrix = tuple[tuple[float, ...], ...]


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


class Source(Settings):
    """One law of arrivals."""

    rate_mbps: float = Field(1.5, ge=0, description="Mean of the Poisson traffic, Mbit/s")
    distribution: tuple[NonNegativeFloat, ...] | None = Field(
        None,
        max_length=MAX_ARRIVALS + 1,
        description="Probabilities of 0, 1, 2, … packets a slot, in place of `rate_mbps`",
    )

    def load(self, link: LinkSettings) -> float:
        """Mean packets offered in a slot."""
        if self.distribution is not None:
            return sum(count * p for count, p in enumerate(self.distribution))
        return self.rate_mbps * 1000 * link.slot_ms / link.packet_bits

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        if self.distribution is not None:
            _require_sum_of_one(self.distribution, "distribution")
        return self


class TrafficSettings(Source):
    rate_mbps: float = Field(1.5, gt=0, description="Mean of the Poisson traffic, Mbit/s (paper)")
    states: tuple[Source, ...] = Field(
        (),
        max_length=MAX_TRAFFIC_STATES,
        description="Markov traffic (footnote 2): states that the sender sees, each with its own "
        "`rate_mbps` or `distribution`, in place of the two above",
    )
    transition: Matrix | None = Field(
        None, description="How the traffic moves between its `states`, a row for each"
    )
    classes: tuple[PriorityClass, ...] = Field(
        (),
        max_length=MAX_CLASSES,
        description="Priority classes, highest `weight` first, each with its `share` of the "
        "traffic. With them the utility is weighted throughput (Section VI.B)",
    )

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
        if bool(self.states) != (self.transition is not None):
            raise ValueError("states and transition go together; give both or neither")
        if self.transition is not None:
            _check_chain(self.transition, len(self.states), "states")
        weights = [priority.weight for priority in self.classes]
        if weights != sorted(weights, reverse=True):
            raise ValueError(f"classes have weights {weights}; list the highest weight first")
        return self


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

    @property
    def thresholds(self) -> tuple[float, ...]:
        """`edges`, or the geometric midpoints of gains that came with their own matrix."""
        if self.edges == TABLE2_EDGES and self.transition and self.gains != TABLE2_GAINS:
            return tuple(math.sqrt(low * high) for low, high in pairwise(self.gains))
        return self.edges

    @field_validator("mean_snr_db", mode="before")
    @classmethod
    def _read_decibels(cls, value: Any) -> Any:
        return convert(value, DECIBELS)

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
            _check_chain(self.transition, len(self.gains), "gains")
            return self
        shares = rayleigh.region_probabilities(self.edges, self.mean_gain)
        if shares.min() < 1e-100 or (self.edges and _mean_is_outside(self) and shares.max() > 0.9):
            raise ValueError(
                f"mean_gain = {self.mean_gain:g} does not suit gains of {self.gains[0]:g} to "
                f"{self.gains[-1]:g}, and leaves some states unused; scale edges and gains with it"
            )
        return self


def _mean_is_outside(channel: ChannelSettings) -> bool:
    return not channel.gains[0] <= channel.mean_gain <= channel.gains[-1]


class Scenario(Settings):
    """A link, its traffic and its channel. Give only what differs from the paper's."""

    link: LinkSettings = LinkSettings()
    traffic: TrafficSettings = TrafficSettings()
    channel: ChannelSettings = ChannelSettings()
    radio: RadioSettings | None = Field(None, description="A real radio; unset, the paper's link")

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a YAML file, or a preset by its name."""
        data = read_yaml(locate(path))
        try:
            return cls.parse(data)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    @property
    def load_per_slot(self) -> float:
        """Mean packets offered in a slot, over all classes."""
        loads = [source.load(self.link) for source in self.traffic.sources]
        return float(self.traffic.shares @ loads)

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
        if not 1e-6 <= self.load_per_slot <= MAX_ARRIVALS:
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
                f"in a slot, or channel.kind: iid{hint * _mean_is_outside(channel)}"
            )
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
        if (slots := radio.wake_slots(self.link.slot_ms)) > MAX_WAKE_SLOTS:
            raise ValueError(
                f"radio.wake_ms = {radio.wake_ms:g} is {slots:,} slots; {MAX_WAKE_SLOTS} is the "
                "most, so lengthen link.slot_ms"
            )
        if (radio.max_bits_per_symbol or math.inf) < self.link.bits_per_symbol:
            raise ValueError(
                f"radio.max_bits_per_symbol = {radio.max_bits_per_symbol:g} carries no packet in "
                f"a slot, which takes {self.link.bits_per_symbol:.3g}; lower link.packet_bits"
            )
        return self


def _check_chain(matrix: Matrix, states: int, noun: str) -> None:
    if len(matrix) != states:
        raise ValueError(f"transition has {len(matrix)} rows; {states} {noun} need {states}")
    for number, row in enumerate(matrix, start=1):
        if len(row) != states:
            raise ValueError(f"transition row {number} has {len(row)} entries, not {states}")
        if min(row) < 0:
            raise ValueError(f"transition row {number} has a negative entry, {min(row):g}")
        _require_sum_of_one(row, f"transition row {number}")
    reach = [{j for j, p in enumerate(row) if p > 0} | {i} for i, row in enumerate(matrix)]
    for _ in range(states.bit_length()):
        reach = [set().union(*(reach[j] for j in near)) for near in reach]
    for number, near in enumerate(reach, start=1):
        if len(near) < states:
            missing = min(set(range(states)) - near) + 1
            raise ValueError(
                f"transition row {number} never leads to state {missing}; "
                "every state must be reachable from every other"
            )


def _require_sum_of_one(probabilities: tuple[float, ...], name: str) -> None:
    if abs(sum(probabilities) - 1) > SUM_TOLERANCE:
        raise ValueError(f"{name} sums to {sum(probabilities):.8g}; it must sum to 1")
