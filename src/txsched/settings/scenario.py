"""The scenario: a link, its traffic, channel and radio. The defaults are the paper's Section VI."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from txsched import rayleigh
from txsched.errors import InputError
from txsched.settings.base import Settings, merge
from txsched.settings.channel import DOPPLER_HZ, ChannelSettings
from txsched.settings.files import locate, read_yaml
from txsched.settings.functions import MAX_OWN_BUFFER, Energy, Utility
from txsched.settings.link import LinkSettings
from txsched.settings.radio import RadioSettings
from txsched.settings.traffic import MAX_ARRIVALS, TrafficSettings

MAX_JOINT_STATES = 256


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
        """Each queue's utility by its key: the user's, or else the paper's."""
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
        """How often in a slot the Rayleigh chain leaves the state that it leaves soonest."""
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
    def _check_load(self) -> Self:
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
                f"in a slot, or channel.kind: iid{hint * channel.mean_is_outside}"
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
        if any(key.startswith("traffic.") for key in given):  # it replaces the assumed rate
            given.add("traffic.rate_mbps")
        merged["assumed"] = [key for key in assumed if str(key) not in given]
    return merged
