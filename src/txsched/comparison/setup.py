"""The paths that every method runs on, and an account of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from txsched.comparison.length import Length, choose_length, longest_delay
from txsched.comparison.load import Load, find_load
from txsched.comparison.sparse import CHANNEL_SLOTS, sparse_path
from txsched.comparison.target import Target
from txsched.comparison.units import duration
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.problem import Problem, make_problem
from txsched.radio.skipping import SparsePath
from txsched.settings.arguments import ScenarioLike, seed_list, with_changes
from txsched.settings.radio import RadioSettings
from txsched.settings.scenario import Scenario
from txsched.settings.units import to_db
from txsched.simulation.grid import rounded
from txsched.simulation.inputs import Inputs, read_inputs
from txsched.traces import TraceLike
from txsched.traces.source import Description, counted, listing, printable


@dataclass(frozen=True)
class Setup:
    title: str
    inputs: Inputs
    seeds: list[int]
    length: Length
    paths: list[SamplePath]  # one for each seed
    sparse: list[SparsePath]  # these are raced if sleep is skipped, and `paths` are their heads
    load: Load

    @property
    def scenario(self) -> Scenario:
        return self.inputs.scenario

    @property
    def problem(self) -> Problem:
        return make_problem(self.scenario)

    @property
    def link(self) -> Link:
        return self.problem.link

    @property
    def slots(self) -> int:
        return self.length.slots

    @property
    def packets(self) -> int:
        """Offered on all paths."""
        return round(self.load.packets * self.slots * len(self.seeds))

    @property
    def longest_delay(self) -> float:
        """Where whole curves end."""
        return longest_delay(self.inputs)

    @property
    def assumed(self) -> dict[str, Any]:
        """The settings that are guesses, with their values."""
        sections = self.scenario.model_dump()
        keys = (key.partition(".") for key in self.scenario.assumed)
        values = {f"{part}.{key}": (sections.get(part) or {}).get(key) for part, _, key in keys}
        return {key: value for key, value in values.items() if value is not None}

    @property
    def has_classes(self) -> bool:
        return bool(self.scenario.traffic.classes)

    @property
    def is_own(self) -> bool:
        """Whether it has a utility or an energy of the user's, or real amounts."""
        return bool(self.scenario.own_keys)

    @property
    def first_price(self) -> float:
        """At which one more packet costs as much as a slot of waiting, or as its own worth."""
        if self.is_own:
            return rounded(self.problem.natural_price)
        return rounded((self.link.holding or self.link.rewards[0]) / self.load.marginal_energy)

    @property
    def sections(self) -> dict[str, Description]:
        """How the input was understood."""
        traces = self.inputs.traces.items()
        read = {f"{kind.capitalize()} trace": trace.description for kind, trace in traces}
        return read | {"Race": _describe(self)}


def make_setup(
    given: ScenarioLike,
    channel: TraceLike | None = None,
    traffic: TraceLike | None = None,
    *,
    target: Target | None = None,
    slots: int | None = None,
    seeds: Any = None,
    rules_only: bool = True,
    changes: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Setup:
    """`rules_only` says that the user asked for no method but the simple rules."""
    timed = target is not None and target.knob != "budget"
    filling = max(int(target.aim.value / 2), 1) if target and timed else None
    inputs = read_inputs(with_changes(given, changes), channel, traffic, filling=filling, **reading)
    listed = None if seeds is None else seed_list(seeds)
    length = choose_length(inputs, target, slots, len(listed) if listed else None, rules_only)
    seeds, problem = listed or list(range(length.seeds)), make_problem(inputs.scenario)
    head = min(CHANNEL_SLOTS, inputs.slots or CHANNEL_SLOTS) if length.skips else length.slots
    paths = [inputs.path(head, seed) for seed in seeds]
    sparse = [sparse_path(inputs, problem, length.slots, one) for one in paths if length.skips]
    packets = sum(len(one.came) for one in sparse) or sum(one.arrivals.sum() for one in paths)
    load = find_load(inputs.scenario, paths, packets / (length.slots * len(seeds)))
    files = [Path(one) for one in (given, channel, traffic) if isinstance(one, str | PathLike)]
    title = " + ".join(printable(file.name) for file in files) or (
        "The paper's link" if inputs.scenario == Scenario() else "Your link"
    )
    title += "".join(printable(f", {key}={value}") for key, value in (changes or {}).items())
    return Setup(title, inputs, seeds, length, paths, sparse, load)


def _describe(setup: Setup) -> Description:
    link, lengths, slots = setup.scenario.link, setup.inputs.lengths, setup.slots
    packets = setup.load.packets
    lines = [
        (
            "link",
            f"slots of {link.slot_ms:g} ms, packets of {link.packet_bits:g} bits, "
            f"{link.symbol_rate:,.10g} symbols/s, a buffer of {link.buffer:,} packets",
        ),
        ("channel", _channel(setup)),
        (
            "traffic",
            f"{_traffic(setup)}, {packets:.4g} packets a slot, or "
            f"{packets * link.bits_per_symbol:.3g} bits a symbol",
        ),
        (
            "paths",
            f"{len(setup.seeds)} of {slots:,} slots ({duration(slots * link.slot_ms)}), with "
            f"{setup.packets:,} packets in all; the same for every method",
        ),
    ]
    if radio := setup.scenario.radio:
        lines.insert(1, ("radio", _radio(radio)))
    if setup.is_own:
        lines.insert(1, ("your own", ", ".join(setup.scenario.own_keys)))
    if assumed := setup.assumed:
        shown = (f"{k}={v:.7g}" if isinstance(v, float) else f"{k}={v}" for k, v in assumed.items())
        lines.append(("assumed", f"{', '.join(shown)}. Give your own with --set KEY=VALUE"))
    if setup.seeds != list(range(len(setup.seeds))):
        lines.append(("seeds", listing(map(str, setup.seeds))))
    if classes := setup.scenario.traffic.classes:
        weights = ("your own" if one.utility else f"{one.weight:g}" for one in classes)
        lines.append(("classes", "weights " + ", ".join(weights)))
    for kind, length in lengths.items():
        if length < slots:
            lines.append(("repeated", f"the {length:,} {kind} slots, over and over"))
        if length > slots:
            why = "the other trace ends there" if slots in lengths.values() else "see --slots"
            lines.append(("cut", f"only the first {slots:,} of {length:,} {kind} slots; {why}"))
    return lines


def _radio(radio: RadioSettings) -> str:
    def power(mw: float) -> str:
        return f"{mw:.4g} mW ({to_db(mw):.3g} dBm)"

    parts = [
        f"the channel's SNR is at {power(radio.reference_mw)} radiated",
        radio.max_mw and f"the cap is {power(radio.max_mw)}",
        f"it draws {radio.active_mw:g} mW plus radiated / {radio.efficiency:g} to send, "
        f"{radio.idle_mw:g} mW idle",
        radio.sleep_mw is not None and f"{radio.sleep_mw:g} mW asleep",
        radio.sleep_mw is not None and f"a tail of {radio.tail_ms:g} ms before it may sleep",
        radio.error_rate and f"{100 * radio.error_rate:g}% of the packets fail",
    ]
    return "; ".join(part for part in parts if isinstance(part, str))


def _channel(setup: Setup) -> str:
    channel, path = setup.scenario.channel, setup.paths[0]
    if setup.inputs.channel is None:
        low, high = 10 * np.log10([channel.gains[0], channel.gains[-1]])
        levels = counted(len(channel.gains), "level")
        return f"{channel.kind} model, {levels}, {low:.1f} to {high:.1f} dB"
    low, high = 10 * np.log10([path.gains.min(), path.gains.max()])
    if np.isclose(low, high):
        return f"the trace, constant at {low:.1f} dB"
    levels = counted(len(np.unique(path.states % setup.link.levels)), "level")
    span = f"{low:.1f} to {high:.1f} dB"
    return f"the trace, {span}, each slot charged at its own gain; {levels} to plan with"


def _traffic(setup: Setup) -> str:
    traffic = setup.scenario.traffic
    if setup.inputs.traffic is not None:
        return "the trace"
    if traffic.bytes and traffic.every_s:
        return f"{traffic.bytes:g} bytes every {duration(1000 * traffic.every_s)}"
    if traffic.states:
        return f"Markov, {counted(len(traffic.states), 'state')}"
    return "Poisson" if traffic.distribution is None else "your distribution"
