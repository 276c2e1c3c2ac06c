"""The paths that every method runs on: sampled from a scenario, measured, or half of each."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.model.channel import fit_chain
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.model.traffic import split_into_classes
from txsched.race.load import Load, find_load, load_warnings
from txsched.settings.arguments import ScenarioLike, to_scenario, whole
from txsched.settings.scenario import Scenario
from txsched.simulation.scoring import MAX_QUEUE_SLOTS, check_hindsight_size, check_size
from txsched.traces import MIN_SLOTS, TraceOptions, read_channel, read_traffic
from txsched.traces.source import Description, counted, printable

MODEL_SLOTS, MODEL_SEEDS = 10_000, 5
# Unless told otherwise, a trace is raced for as long as keeps the hindsight bound to this much
# work, in slots times buffer, and within these lengths.
TRACE_WORK, TRACE_SLOTS = 50_000_000, (10_000, 100_000)


class TraceFile(NamedTuple):
    path: Path
    options: TraceOptions


@dataclass(frozen=True)
class Course:
    title: str
    scenario: Scenario  # fitted to the traces, if there are any
    paths: list[SamplePath]
    measured: bool  # then no model is true
    load: Load
    sections: dict[str, Description]  # how the input was understood
    warnings: list[str]

    @property
    def link(self) -> Link:
        return make_link(self.scenario)

    @property
    def has_classes(self) -> bool:
        return bool(self.scenario.traffic.classes)


def lay_out(
    given: ScenarioLike,
    channel: TraceFile | None = None,
    traffic: TraceFile | None = None,
    *,
    levels: int = 8,
    slots: int | None = None,
    seeds: int | None = None,
) -> Course:
    scenario, traces, sections = _read(given, channel, traffic, levels)
    lengths = {kind: len(trace) for kind, trace in traces.items()}
    slots, seeds = _size(scenario, lengths, slots, seeds)
    paths = [_path(scenario, traces, slots, seed) for seed in range(seeds)]
    link = make_link(scenario)
    load = find_load(link, paths)
    sections["Race"] = _describe(scenario, lengths, slots, seeds, load)
    files = [Path(given)] if isinstance(given, str | PathLike) else []
    files += [trace.path for trace in (channel, traffic) if trace]
    title = " + ".join(printable(file.name) for file in files) or (
        "The paper's link" if scenario == Scenario() else "Your scenario"
    )
    warnings = load_warnings(scenario, load)
    return Course(title, scenario, paths, bool(traces), load, sections, warnings)


def _read(
    given: ScenarioLike, channel: TraceFile | None, traffic: TraceFile | None, levels: int
) -> tuple[Scenario, dict[str, np.ndarray], dict[str, Description]]:
    """The scenario with the traces' statistics in it, their values by slot, and their reading."""
    # A Doppler that does not suit the slot is no fault when a trace replaces that channel.
    scenario = to_scenario(given, {"channel": {"kind": "iid"}} if channel else None)
    link, traces, sections = scenario.link, {}, {}
    fitted: dict[str, Any] = {}
    if channel:
        seen = read_channel(*channel, slot_ms=link.slot_ms, levels=levels)
        traces["channel"], sections["Channel trace"] = seen.states, seen.description
        chain = fit_chain(seen.states, len(seen.gains))
        fitted["channel"] = {
            "kind": "markov",
            "gains": seen.gains,
            "edges": seen.edges,
            "transition": chain,
        }
    if traffic:
        offered = read_traffic(*traffic, slot_ms=link.slot_ms, packet_bits=link.packet_bits)
        traces["traffic"], sections["Traffic trace"] = offered.arrivals, offered.description
        mbps = offered.arrivals.mean() * link.packet_bits / (1000 * link.slot_ms)
        fitted["traffic"] = {"rate_mbps": mbps, "distribution": None}
    try:
        return scenario.changed(fitted), traces, sections
    except InputError as error:
        raise InputError(f"the traces do not suit this link: {error}") from None


def _size(
    scenario: Scenario, lengths: dict[str, int], slots: int | None, seeds: int | None
) -> tuple[int, int]:
    link = make_link(scenario)
    if slots is None:
        slots = int(np.clip(TRACE_WORK // link.buffer, *TRACE_SLOTS)) if lengths else MODEL_SLOTS
    if seeds is None:
        seeds = 1 if lengths else MODEL_SEEDS
    slots, seeds = check_size(scenario, min([slots, *lengths.values()]), seeds)
    whole("slots", slots, MIN_SLOTS, MAX_QUEUE_SLOTS)
    if len(lengths) == 2 and seeds > 1:
        raise InputError("two traces make one path, so there is nothing for --seeds to vary")
    if slots * seeds * link.queues > MAX_QUEUE_SLOTS:
        raise InputError(f"slots × seeds × classes may be {MAX_QUEUE_SLOTS:,} at most")
    if lengths and link.holding:
        check_hindsight_size(link, slots)
    return slots, seeds


def _path(scenario: Scenario, traces: dict[str, np.ndarray], slots: int, seed: int) -> SamplePath:
    """The model's path, with a trace in place of either half."""
    states, arrivals, _ = sample_path(scenario, slots, seed)
    if "channel" in traces:
        # The move that ends the last slot bears on no decision, so it may be made up.
        states = np.pad(traces["channel"][:slots], (0, 1), mode="edge")
    if "traffic" in traces:
        arrivals = split_into_classes(scenario, traces["traffic"][:slots].copy(), seed)
    return SamplePath(states, np.ascontiguousarray(arrivals))


def _describe(
    scenario: Scenario, lengths: dict[str, int], slots: int, seeds: int, load: Load
) -> Description:
    link, channel = scenario.link, scenario.channel
    decibels = 10 * np.log10(channel.gains)
    low, high = decibels[[0, -1]]
    source = "the trace" if "channel" in lengths else f"{channel.kind} model"
    traffic = "Poisson" if scenario.traffic.distribution is None else "your distribution"
    lines = [
        (
            "link",
            f"slots of {link.slot_ms:g} ms, packets of {link.packet_bits:g} bits, "
            f"{link.symbol_rate:,.10g} symbols/s, a buffer of {link.buffer:,} packets",
        ),
        ("channel", f"{source}, {counted(len(decibels), 'level')}, {low:.1f} to {high:.1f} dB"),
        (
            "traffic",
            f"{'the trace' if 'traffic' in lengths else traffic}, {load.packets:.4g} packets a "
            f"slot, or {load.packets * link.bits_per_symbol:.3g} bits a symbol",
        ),
        ("paths", f"{seeds} of {slots:,} slots, the same for every method"),
    ]
    if classes := scenario.traffic.classes:
        lines.append(("classes", "weights " + ", ".join(f"{c.weight:g}" for c in classes)))
    for kind, length in lengths.items():
        if length > slots:
            why = "the other trace ends there" if slots in lengths.values() else "see --slots"
            lines.append(("cut", f"only the first {slots:,} of {length:,} {kind} slots; {why}"))
    return lines
