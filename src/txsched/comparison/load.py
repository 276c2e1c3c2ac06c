"""How heavy the traffic is for the link. That sets the scale of prices, and a floor for energy."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.model.delivery import MAX_LOSS, MAX_UNSENT
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.problem import make_problem
from txsched.settings.scenario import Scenario

FLAW = f"loses over {MAX_LOSS:.1%} of the packets or ends with over {MAX_UNSENT:.0%} unsent"
# True gains are rounded up to this many steps a decade, so that a floor stays a floor.
STEPS_PER_DECADE = 200


class Load(NamedTuple):
    packets: float  # offered per slot
    least_energy: float  # per slot, to carry them with no regard for delay
    marginal_energy: float  # of one more packet then
    least_delivering_energy: float  # the least for as few of them as still counts as delivery


def find_load(scenario: Scenario, paths: Sequence[SamplePath], rate: float) -> Load:
    """From the paths themselves, since a trace has no law to ask."""
    if not rate:
        raise InputError("no packet arrives in the slots raced; raise --slots or the traffic")
    if scenario.own_keys:  # a cost of any shape has no water level
        return Load(rate, 0.0, math.nan, 0.0)
    if radio := scenario.radio:
        # Water-filling needs a convex cost. No slot draws less than the radio's thriftiest mode.
        sleeping = () if radio.sleep_mw is None else (radio.sleep_mw, radio.wake_mw)
        floor = min(radio.active_mw, radio.idle_mw, *sleeping)
        return Load(rate, floor, 1 / make_problem(scenario).natural_price, floor)
    link, occupancy = _as_seen(make_link(scenario), paths)
    if not np.isfinite(least := least_energy(link, occupancy, rate)):
        raise InputError(
            f"the traffic is more than this link can carry: {rate:,.4g} packets a slot, "
            f"and at most {link.energy.shape[1] - 1:,} can be sent. Raise link.buffer, "
            "link.packet_bits or link.symbol_rate, or check the traffic's unit"
        )
    barely = least_energy(link, occupancy, rate * (1 - MAX_LOSS - MAX_UNSENT))
    return Load(rate, least, marginal_energy(link, occupancy, rate), barely)


def delivers(points: Any) -> Any:
    """Whether a point, or each of a table's, saves its energy without giving up data."""
    return (points["loss"] <= MAX_LOSS) & (points["unsent"] <= MAX_UNSENT)


def _as_seen(link: Link, paths: Sequence[SamplePath]) -> tuple[Link, np.ndarray]:
    """The link with a state for each gain that the paths have, and the share of slots in each."""
    gains = np.concatenate([path.true_gains(link) for path in paths])
    if len(paths[0].gains):
        gains = 10 ** (np.ceil(np.log10(gains) * STEPS_PER_DECADE) / STEPS_PER_DECADE)
    seen, slots = np.unique(gains, return_counts=True)
    energy = link.energy[0] * link.gains[0] / seen[:, None]
    return link._replace(energy=energy, gains=seen), slots / slots.sum()
