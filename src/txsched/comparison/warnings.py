"""What a reader must know before trusting a race: its warnings, each with what to change."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.comparison.candidates import AT_ONCE, Candidate
from txsched.comparison.length import packets_needed, slots_needed
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.comparison.units import Units
from txsched.model.delivery import MAX_LOSS, MAX_UNSENT
from txsched.simulation.curves import select
from txsched.simulation.scoring import why_missed

# 1024-QAM. Beyond it the model's energy still has a value, but hardly a radio has the mode.
PLAUSIBLE_BITS_PER_SYMBOL = 10
# A channel that moves by less than this is as good as constant.
FLAT_DB = 0.01
# A race should reach this mean delay, in slots, with most of its methods.
EXPECTED_DELAY = 2


def about_setup(setup: Setup) -> list[str]:
    return [*setup.inputs.warnings, *_constant(setup), *_overload(setup)]


def about_radio(setup: Setup, points: pd.DataFrame) -> list[str]:
    if (radio := setup.scenario.radio) is None:
        return []
    warnings, at_once = [], select(points, AT_ONCE).iloc[0]
    if radio.model_fields_set == {"max_mw"}:
        warnings.append(
            "the radio has only a cap, so the power is that radiated by an ideal code, and the "
            "channel's SNR is taken to be at 1 mW. For the power that a real radio draws, name a "
            "preset, such as 5g, or a scenario with a `radio` section."
        )
    if not at_once["delivered"]:
        warnings.append(
            "the radio cannot carry this traffic: even sending at once loses "
            f"{at_once['loss']:.1%} of it, and ends with {at_once['unsent']:.1%} unsent. Raise "
            "its cap on power, link.symbol_rate or link.buffer, and check radio.reference_mw."
        )
    return warnings


def about_length(setup: Setup, target: Target | None, units: Units) -> list[str]:
    """If the run is too short for what it reports."""
    traffic = setup.inputs.traffic
    packets = setup.packets // (len(setup.seeds) if traffic else 1)
    end = setup.inputs.lengths.get("traffic") if setup.sparse else setup.inputs.slots
    remedy = "Give a longer trace." if setup.slots == end else "Raise --slots."
    if packets < (needed := packets_needed(target)):
        shown = "to rely on"
        if target and target.late:
            shown = f"to show that {100 * (1 - target.late):.10g}% are in time"
        return [
            f"the run has {packets:,} packets, too few {shown}; that takes {needed:,}. {remedy}"
        ]
    if target and setup.slots < slots_needed(target):
        return [
            f"the run lasts {units.delay(setup.slots)}, which is short beside a {target.knob} of "
            f"{units.delay(target.aim.value)}. What still waits at its end is never paid for, so "
            f"savings may be overstated; {units.delay(slots_needed(target))} would do. {remedy}"
        ]
    return []


def about_deadline(
    setup: Setup, candidates: Sequence[Candidate], target: Target, points: pd.DataFrame
) -> list[str]:
    """If it is impossible, or no method but sending at once keeps it."""
    online = [one.name for one in candidates if one.method.role != "bound" and one.name != AT_ONCE]
    late = points.set_index("method")["late"]
    if target.deadline is None or not (reached := late[online].min()) > target.late:
        return []
    return [why_missed(setup.scenario, target.deadline, target.late, reached, late[AT_ONCE]) + "."]


def about_reach(setup: Setup, swept: dict[str, pd.DataFrame]) -> list[str]:
    """Why the table is nearly empty, if most of these curves stop delivering early."""
    if not swept or _overload(setup):
        return []
    points = pd.concat(swept.values())
    reach = [curve["delay"][curve["delivered"]].max() for curve in swept.values()]
    if np.median(np.nan_to_num(reach)) >= EXPECTED_DELAY or points["delivered"].all():
        return []
    failed = points[~points["delivered"]].sort_values("delay").groupby("method").first()
    if (failed["loss"] > MAX_LOSS).mean() > 0.5:
        return [
            "the table is nearly empty, since most methods overflow the buffer of "
            f"{setup.link.buffer:,} packets as soon as they wait. Raise link.buffer, or "
            "link.overflow_penalty, which makes a lost packet dearer."
        ]
    whole_trace = setup.slots == setup.inputs.slots
    return [
        f"the {'trace' if whole_trace else 'run'} is too short for longer delays: with only "
        f"{setup.slots:,} slots, a method that waits ends with over {MAX_UNSENT:.0%} of the "
        f"packets unsent. {'Give a longer trace' if whole_trace else 'Raise --slots'}."
    ]


def _constant(setup: Setup) -> list[str]:
    """The trace as a whole is not, or it would have been refused."""
    gains = setup.paths[0].gains
    if (
        setup.inputs.channel is None
        or setup.sparse
        or 10 * math.log10(gains.max() / gains.min()) > FLAT_DB
    ):
        return []
    cut_by_traffic = setup.slots == setup.inputs.lengths.get("traffic")
    return [
        f"the raced part of the channel is constant, at {10 * math.log10(gains[0]):.4g} dB in all "
        f"of its {setup.slots:,} slots, so there is no better moment to wait for. "
        + ("Give a longer traffic trace." if cut_by_traffic else "Raise --slots.")
    ]


def _overload(setup: Setup) -> list[str]:
    link, radio, warnings = setup.scenario.link, setup.scenario.radio, []
    if radio and (radio.max_mw or radio.snr_db or radio.max_bits_per_symbol):
        return []  # it has limits of its own, which `about_radio` judges it by
    if (bits := setup.load.packets * link.bits_per_symbol) > PLAUSIBLE_BITS_PER_SYMBOL:
        warnings.append(
            f"the traffic is more than this link can plausibly carry: it needs {bits:,.3g} bits a "
            f"symbol on average, and radios stop at about {PLAUSIBLE_BITS_PER_SYMBOL}. The "
            "energies will be astronomical. Raise link.symbol_rate, or check the traffic's unit."
        )
    arrivals = np.concatenate([path.arrivals for path in setup.paths])
    sure_loss = np.maximum(arrivals - link.buffer, 0).sum() / max(arrivals.sum(), 1)
    if sure_loss > MAX_LOSS:
        warnings.append(
            f"{sure_loss:.1%} of the traffic is lost whatever the scheduler does, since more "
            f"than the buffer's {link.buffer:,} packets arrive in one slot. Raise link.buffer."
        )
    return warnings or _burst(setup)


def _burst(setup: Setup) -> list[str]:
    """A stretch that overflows the buffer even if every slot sends at the plausible peak rate."""
    link, arrivals = setup.scenario.link, setup.paths[0].arrivals.sum(axis=1)
    surplus = np.append(0, np.cumsum(arrivals - PLAUSIBLE_BITS_PER_SYMBOL / link.bits_per_symbol))
    queue = surplus - np.minimum.accumulate(surplus)  # Lindley's recursion
    end = int(queue.argmax())
    if queue[end] - link.buffer * setup.link.queues <= MAX_LOSS * arrivals.sum():
        return []
    start = int(surplus[:end].argmin())
    packets, seconds = int(arrivals[start:end].sum()), link.slot_ms / 1000
    bits = packets / (end - start) * link.bits_per_symbol
    return [
        f"a burst overloads the link: {packets:,} packets arrive from {start * seconds:g} s to "
        f"{end * seconds:g} s, which is {bits:,.3g} bits a symbol, and radios stop at about "
        f"{PLAUSIBLE_BITS_PER_SYMBOL}. Methods drop it or spend astronomically on it. Raise "
        f"link.symbol_rate to {link.symbol_rate * bits / PLAUSIBLE_BITS_PER_SYMBOL:,.0f}, or for "
        f"long delays raise link.buffer to {packets:,} and link.overflow_penalty with it."
    ]
