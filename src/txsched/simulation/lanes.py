"""The slot loop for all the points of a curve at once, each in a lane of its own.

The points share a path, so a slot's work is a few short loops over the lanes, with no branch that
depends on a backlog. Only totals are kept. It serves the paper's link with one queue, and the tests
hold each rule to its readable scheduler, decision for decision.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from txsched.jit import kernel, tuple_method
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.schedulers.multiplier import SLOTS_PER_STEP


class Prices(NamedTuple):
    """A multiplier for each lane."""

    price: np.ndarray
    floor: np.ndarray
    budget: np.ndarray
    gain: np.ndarray
    falling: bool


class Lanes(NamedTuple):
    backlog: np.ndarray
    send: np.ndarray
    spent: np.ndarray  # energy in this slot
    # Totals so far.
    left: np.ndarray
    lost: np.ndarray
    energy: np.ndarray


class Rule(Protocol):
    """A scheduler in every lane."""

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None: ...

    def observe(self, state: int, next_state: int, arrivals: int, price: np.ndarray) -> None: ...


def make_prices(schedulers: Sequence[Any]) -> Prices:
    if not hasattr(schedulers[0], "multiplier"):  # a table has its price built in
        price, floor, budget, gain = np.zeros((4, len(schedulers)))
        return Prices(price, floor, budget, gain, False)
    multipliers = [one.multiplier for one in schedulers]
    price, floor, budget, gain = (
        np.array([one[name] for one in multipliers]) for name in Prices._fields[:-1]
    )
    return Prices(price, floor, budget, gain, bool(multipliers[0].falling))


def run_lanes(
    rule: Rule, prices: Prices, link: Link, path: SamplePath, stops: Sequence[int]
) -> np.ndarray:
    """Packets sent, left waiting and lost, and the energy, up to each stop: [stop, 4, lane]."""
    count, arrivals = len(prices.price), np.ascontiguousarray(path.arrivals[:, 0])
    backlog, send, left, lost = np.zeros((4, count), dtype=np.int64)
    lanes = Lanes(backlog, send, np.zeros(count), left, lost, np.zeros(count))
    prices, totals = prices._replace(price=prices.price.copy()), []
    for start, stop in zip([0, *stops], stops, strict=False):
        _slots(rule, prices, link.energy, link.buffer, path.states, arrivals, start, stop, lanes)
        totals.append(np.array([arrivals[:stop].sum() - lost - backlog, left, lost, lanes.energy]))
    return np.array(totals)


@kernel
def _slots(
    rule: Rule,
    prices: Prices,
    energy: np.ndarray,
    buffer: int,
    states: np.ndarray,
    arrivals: np.ndarray,
    start: int,
    stop: int,
    lanes: Lanes,
) -> None:
    backlog, send, spent = lanes.backlog, lanes.send, lanes.spent
    for t in range(start, stop):
        rule.choose(states[t], prices.price, lanes)
        c, a = energy[states[t]], arrivals[t]
        for n in range(len(backlog)):  # Eq. 1
            left = backlog[n] - send[n]
            backlog[n] = min(left + a, buffer)
            lanes.left[n] += left
            lanes.lost[n] += max(left + a - buffer, 0)
        for n in range(len(backlog)):
            spent[n] = c[np.uint64(send[n])]
            lanes.energy[n] += spent[n]
        if prices.gain[0]:
            _adapt(prices, 1 + t // SLOTS_PER_STEP if prices.falling else 1, spent)
        rule.observe(states[t], states[t + 1], a, prices.price)


@kernel
def _adapt(prices: Prices, steps: int, spent: np.ndarray) -> None:
    price, floor, budget, gain, _ = prices
    for n in range(len(price)):
        moved = price[n] + gain[n] / steps * (spent[n] - budget[n])
        price[n] = moved if moved > floor[n] else floor[n]


@tuple_method("choose")
def _choose(self: Any, state: int, price: np.ndarray, lanes: Lanes) -> Any:
    return self.instance_class.choose


@tuple_method("observe")
def _observe(self: Any, state: int, next_state: int, arrivals: int, price: np.ndarray) -> Any:
    return self.instance_class.observe
