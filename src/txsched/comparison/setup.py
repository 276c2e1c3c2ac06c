"""The paths that every method runs on, and an account of them."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from txsched.comparison.load import Load, find_load
from txsched.errors import InputError
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath
from txsched.problem import Problem, make_problem
from txsched.settings.arguments import ScenarioLike, whole
from txsched.settings.inputs import FEWEST_SLOTS
from txsched.settings.radio import RadioSettings
from txsched.settings.scenario import Scenario
from txsched.settings.units import to_db
from txsched.simulation.grid import rounded
from txsched.simulation.inputs import Inputs, read_inputs
from txsched.simulation.scoring import MAX_QUEUE_SLOTS
from txsched.simulation.sweep import seed_list
from txsched.traces import TraceLike
from txsched.traces.source import Description, counted, listing, printable

MODEL_SLOTS, MODEL_SEEDS = 10_000, 5
# Unless told otherwise, a trace is raced for as long as keeps the hindsight bound to this much
# work, in slots times buffer, and within these lengths.
TRACE_WORK, TRACE_SLOTS = 50_000_000, (10_000, 100_000)


@dataclass(frozen=True)
class Setup:
    title: str
    inputs: Inputs
    seeds: list[int]
    paths: list[SamplePath]  # one for each seed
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
        return len(self.paths[0].arrivals)

    @property
    def has_classes(self) -> bool:
        return bool(self.scenario.traffic.classes)

    @property
    def first_price(self) -> float:
        """At which one more packet costs as much as a slot of waiting, or as its own worth."""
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
    slots: int | None = None,
    seeds: Any = None,
    **reading: Any,
) -> Setup:
    inputs = read_inputs(given, channel, traffic, **reading)
    seeds = seed_list((1 if inputs.measured else MODEL_SEEDS) if seeds is None else seeds)
    slots = _length(inputs, slots, len(seeds))
    paths = [inputs.path(slots, seed) for seed in seeds]
    files = [Path(one) for one in (given, channel, traffic) if isinstance(one, str | PathLike)]
    title = " + ".join(printable(file.name) for file in files) or (
        "The paper's link" if inputs.scenario == Scenario() else "Your link"
    )
    return Setup(title, inputs, seeds, paths, find_load(inputs.scenario, paths))


def _length(inputs: Inputs, slots: int | None, seeds: int) -> int:
    link = make_link(inputs.scenario)
    if slots is None:
        longest = int(np.clip(TRACE_WORK // link.buffer, *TRACE_SLOTS))
        slots = longest if inputs.measured else MODEL_SLOTS
    slots = whole("slots", min(slots, inputs.slots or slots), FEWEST_SLOTS, MAX_QUEUE_SLOTS)
    errs = inputs.scenario.radio and inputs.scenario.radio.error_rate
    if len(inputs.traces) == 2 and seeds > 1 and not errs:
        raise InputError("two traces make one path, so there is nothing for --seeds to vary")
    if slots * seeds * link.queues > MAX_QUEUE_SLOTS:
        raise InputError(f"slots × seeds × classes may be {MAX_QUEUE_SLOTS:,} at most")
    if inputs.measured and link.holding:
        make_problem(inputs.scenario).check_hindsight(slots)
    return slots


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
        ("paths", f"{len(setup.seeds)} of {slots:,} slots, the same for every method"),
    ]
    if radio := setup.scenario.radio:
        lines.insert(1, ("radio", _radio(radio)))
    if setup.seeds != list(range(len(setup.seeds))):
        lines.append(("seeds", listing(map(str, setup.seeds))))
    if classes := setup.scenario.traffic.classes:
        lines.append(("classes", "weights " + ", ".join(f"{c.weight:g}" for c in classes)))
    for kind, length in lengths.items():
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
    if traffic.states:
        return f"Markov, {counted(len(traffic.states), 'state')}"
    return "Poisson" if traffic.distribution is None else "your distribution"
