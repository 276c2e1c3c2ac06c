"""How heavy the traffic is for the link. That sets the scale of prices, and may need a warning."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.settings.scenario import Scenario
from txsched.simulation.curves import MAX_LOSS

# Packets left at the end were never paid for. The hindsight bound, above all, plans on that.
MAX_UNSENT = 0.02
# 1024-QAM. Beyond it the model's energy still has a value, but hardly a radio has the mode.
PLAUSIBLE_BITS_PER_SYMBOL = 10


class Load(NamedTuple):
    packets: float  # offered per slot
    least_energy: float  # per slot, to carry them with no regard for delay
    marginal_energy: float  # of one more packet then
    least_delivering_energy: float  # the least for as few of them as still counts as delivery
    sure_loss: float  # the share that comes in bursts larger than the buffer


def find_load(link: Link, paths: Sequence[SamplePath]) -> Load:
    """From the paths themselves, since a trace has no law to ask."""
    slots = sum(len(path.arrivals) for path in paths)
    offered = sum(int(path.arrivals.sum()) for path in paths)
    if not offered:
        raise InputError("no packet arrives in the slots raced; raise --slots or the traffic")
    visits = sum(np.bincount(path.states[:-1], minlength=link.states) for path in paths)
    excess = sum(int(np.maximum(path.arrivals - link.buffer, 0).sum()) for path in paths)
    occupancy, rate = np.asarray(visits) / slots, offered / slots
    if not np.isfinite(least := least_energy(link, occupancy, rate)):
        raise InputError(
            f"the traffic is more than this link can carry: {rate:,.4g} packets a slot, "
            f"and at most {link.energy.shape[1] - 1:,} can be sent. Raise link.buffer, "
            "link.packet_bits or link.symbol_rate, or check the traffic's unit"
        )
    barely = least_energy(link, occupancy, rate * (1 - MAX_LOSS - MAX_UNSENT))
    return Load(rate, least, marginal_energy(link, occupancy, rate), barely, excess / offered)


def delivers(points: Any) -> Any:
    """Whether a point, or each of a table's, saves its energy without giving up data."""
    return (points["loss"] <= MAX_LOSS) & (points["unsent"] <= MAX_UNSENT)


def load_warnings(scenario: Scenario, load: Load) -> list[str]:
    link, warnings = scenario.link, []
    if (bits := load.packets * link.bits_per_symbol) > PLAUSIBLE_BITS_PER_SYMBOL:
        warnings.append(
            f"the traffic is more than this link can plausibly carry: it needs {bits:,.3g} bits a "
            f"symbol on average, and radios stop at about {PLAUSIBLE_BITS_PER_SYMBOL}. The "
            "energies will be astronomical. Raise link.symbol_rate, or check the traffic's unit."
        )
    if load.sure_loss > MAX_LOSS:
        warnings.append(
            f"{load.sure_loss:.1%} of the traffic is lost whatever the scheduler does, since more "
            f"than the buffer's {link.buffer:,} packets arrive in one slot. Raise link.buffer."
        )
    return warnings
