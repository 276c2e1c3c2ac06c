"""Where paths come from: a scenario's model, measured traces, or half of each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.model.channel import fit_chain
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.model.traffic import split_into_classes
from txsched.settings.arguments import ScenarioLike
from txsched.settings.inputs import scenario_under, trace_options
from txsched.settings.scenario import Scenario
from txsched.traces import ChannelTrace, TraceLike, TrafficTrace, read_channel, read_traffic


@dataclass(frozen=True)
class Inputs:
    scenario: Scenario  # fitted to the traces, if there are any
    channel: ChannelTrace | None = None
    traffic: TrafficTrace | None = None

    @property
    def traces(self) -> dict[str, ChannelTrace | TrafficTrace]:
        both = (("channel", self.channel), ("traffic", self.traffic))
        return {kind: trace for kind, trace in both if trace is not None}

    @property
    def measured(self) -> bool:
        """Then no model is true."""
        return bool(self.traces)

    @property
    def lengths(self) -> dict[str, int]:
        """Of each trace, in slots."""
        return {
            kind: len(trace.states if isinstance(trace, ChannelTrace) else trace.arrivals)
            for kind, trace in self.traces.items()
        }

    @property
    def slots(self) -> int | None:
        """The longest path that there is; a model has no end."""
        return min(self.lengths.values(), default=None)

    @property
    def warnings(self) -> list[str]:
        traces = self.traces.items()
        return [f"in the {kind} trace, {text}." for kind, one in traces for text in one.warnings]

    def path(self, slots: int, seed: int) -> SamplePath:
        """The model's path, with a trace in place of either half."""
        path = sample_path(self.scenario, slots, seed)
        if (channel := self.channel) is not None:
            path = path.with_channel(make_link(self.scenario), channel.states, channel.slot_gains)
        if self.traffic is not None:
            arrivals = split_into_classes(self.scenario, self.traffic.arrivals[:slots].copy(), seed)
            path = path._replace(arrivals=np.ascontiguousarray(arrivals))
        return path


def read_inputs(
    given: ScenarioLike,
    channel: TraceLike | None = None,
    traffic: TraceLike | None = None,
    levels: int = 8,
    max_power: float | str | None = None,
    filling: int | None = None,
    **keywords: Any,
) -> Inputs:
    """Read the traces, as keywords such as `channel_unit` say, and fit the scenario to them."""
    options = trace_options({"channel": channel, "traffic": traffic}, keywords)
    scenario = scenario_under(given, channel, max_power)
    link, seen, offered = scenario.link, None, None
    fitted: dict[str, Any] = {}
    if channel is not None and link.energy and link.energy.table:
        raise InputError(
            "a table in link.energy has rows for the scenario's gains, and a trace has others; "
            "give a form or a function"
        )
    if channel is not None:
        seen = read_channel(channel, options["channel"], slot_ms=link.slot_ms, levels=levels)
        fitted["channel"] = {
            "kind": "markov",
            "mean_snr_db": None,
            "gains": seen.gains,
            "edges": seen.edges,
            "transition": fit_chain(seen.states, len(seen.gains)),
        }
        if seen.achieved and scenario.radio:
            fitted["radio"] = {"gap_db": 0}
    if traffic is not None:
        sizes: Any = {"slot_ms": link.slot_ms, "packet_bits": link.packet_bits}
        offered = read_traffic(traffic, options["traffic"], filling=filling, **sizes)
        fitted["traffic"] = {
            "rate_mbps": offered.arrivals.mean() * link.packet_bits / (1000 * link.slot_ms),
            "distribution": None,
            "bytes": None,
            "every_s": None,
            "states": [],
            "transition": None,
        }
    try:
        return Inputs(scenario.changed(fitted), seen, offered)
    except InputError as error:
        raise InputError(f"the traces do not suit this link: {error}") from None
