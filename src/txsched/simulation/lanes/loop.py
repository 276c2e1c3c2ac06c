"""The slot loop (Eq. 1) over lanes."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from txsched.jit import kernel, tuple_methods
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


class Move(NamedTuple):
    """What a slot brings to every lane."""

    state: int
    next_state: int
    arrivals: int


class Rule(Protocol):
    """A scheduler in every lane."""

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None: ...

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None: ...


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
    """Packets sent, left, lost and offered, and the energy, up to each stop: [stop, 5, lane]."""
    count, arrivals = len(prices.price), np.ascontiguousarray(path.arrivals[:, 0])
    backlog, send, left, lost = np.zeros((4, count), dtype=np.int64)
    lanes = Lanes(backlog, send, np.zeros(count), left, lost, np.zeros(count))
    prices, totals = prices._replace(price=prices.price.copy()), np.empty((len(stops), 5, count))
    _slots(
        rule,
        prices,
        link.energy,
        link.buffer,
        path.states,
        arrivals,
        np.array(stops),
        lanes,
        totals,
    )
    return totals


@kernel
def _slots(
    rule: Rule,
    prices: Prices,
    energy: np.ndarray,
    buffer: int,
    states: np.ndarray,
    arrivals: np.ndarray,
    stops: np.ndarray,
    lanes: Lanes,
    totals: np.ndarray,
) -> None:
    backlog, send, spent = lanes.backlog, lanes.send, lanes.spent
    stop = offered = 0
    for t in range(stops[-1]):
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
        rule.observe(Move(states[t], states[t + 1], a), prices.price, lanes)
        offered += a
        if t + 1 == stops[stop]:
            _note(lanes, offered, totals[stop])
            stop += 1


@kernel
def _note(lanes: Lanes, offered: int, totals: np.ndarray) -> None:
    for n in range(len(lanes.left)):
        totals[0, n] = offered - lanes.lost[n] - lanes.backlog[n]
        totals[1, n], totals[2, n] = lanes.left[n], lanes.lost[n]
        totals[3, n], totals[4, n] = offered, lanes.energy[n]


@kernel
def _adapt(prices: Prices, steps: int, spent: np.ndarray) -> None:
    price, floor, budget, gain, _ = prices
    for n in range(len(price)):
        moved = price[n] + gain[n] / steps * (spent[n] - budget[n])
        price[n] = moved if moved > floor[n] else floor[n]


tuple_methods(Rule.choose, Rule.observe)
