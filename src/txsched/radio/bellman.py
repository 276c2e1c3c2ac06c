"""The Bellman operator of a radio, in costs. Tables are indexed [mode, state, backlog].

W is the cost of ending a slot in that mode with that backlog: this slot's waiting, and all that
follows. It need not be convex, so every send that could repay its power is tried. The mean of W
after y packets, each of which fails with chance e, needs no binomial sum:

    E_y(x) = e · E_{y−1}(x) + (1 − e) · E_{y−1}(x − 1),    E_0 = W.
"""

from typing import NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.planning.bellman import add_shifts, mix_rows
from txsched.radio.power import ASLEEP, AWAKE, Radio, drawn, fits, may_sleep, onward, packet_power
from txsched.schedulers.interface import SLEEP


class Goal(NamedTuple):
    price: float
    discount: float  # 1 for the long-run average
    overflow_penalty: float


class Tables(NamedTuple):
    gains: np.ndarray  # of each state
    transition: np.ndarray
    W: np.ndarray
    J: np.ndarray  # the cost of starting a slot there; it has room for arrivals past the buffer
    rows: np.ndarray  # two, to work in


def make_tables(
    radio: Radio, gains: np.ndarray, transition: np.ndarray, buffer: int, largest_arrival: int
) -> Tables:
    shape, room = (radio.modes, len(gains)), buffer + 1 + largest_arrival
    W, J = np.zeros((*shape, buffer + 1)), np.zeros((*shape, room))
    return Tables(gains, transition, W, J, np.zeros((2, room)))


def first_slope(radio: Radio, best_gain: float, goal: Goal) -> float:
    """To start W with, since a slope takes as many sweeps to build up as it is steep."""
    unsent = 1 / (1 - goal.discount) if goal.discount < 1 else goal.overflow_penalty
    return min(1 + goal.price * packet_power(radio, best_gain), unsent)


@kernel
def sweep(
    radio: Radio,
    tables: Tables,
    laws: np.ndarray,
    largest: int,
    goal: Goal,
    size: int,
) -> None:
    """Renew the first `size` backlogs of W, beyond which the buffer is taken to end.

    `laws` gives the chances of up to `largest` arrivals, in a row for each state or run of states.
    """
    minimise(radio, tables, goal.price, size)
    mixed = tables.rows[0, : size + largest]
    for mode in range(radio.modes):
        for state in range(len(tables.gains)):
            mix_rows(tables.transition[state], tables.J[mode], mixed[:size])
            extend(mixed, size, goal.overflow_penalty)
            W = tables.W[mode, state, :size]
            W[:] = 0.0
            add_shifts(W, laws[state * len(laws) // len(tables.gains), : largest + 1], mixed)
            for x in range(size):
                W[x] = np.int32(x) + goal.discount * W[x]


@kernel
def extend(row: np.ndarray, size: int, slope: float) -> None:
    last, beyond = row[size - 1], row[size:]
    for x in range(len(beyond)):
        beyond[x] = last + slope * np.int32(x + 1)


@kernel
def minimise(radio: Radio, tables: Tables, price: float, size: int) -> None:
    """J from W, for the first `size` backlogs."""
    W, J = tables.W, tables.J
    for state, gain in enumerate(tables.gains):
        for mode in range(-radio.tail, radio.waking + 1):
            asleep, onwards = W[ASLEEP % radio.modes, state], W[onward(radio, mode), state]
            stay_silent(radio, price, mode, asleep, onwards, J[mode, state, :size])
        sending = J[-radio.tail, state, :size]
        _send(radio, price, gain, W[-radio.tail, state, :size], sending, tables.rows)
        # A send costs the same in every mode that is awake, and silence costs most just after one.
        for mode in range(1 - radio.tail, AWAKE + 1):
            lower(J[mode, state, :size], 0.0, sending)


@kernel
def stay_silent(
    radio: Radio, price: float, mode: int, asleep: np.ndarray, onwards: np.ndarray, J: np.ndarray
) -> None:
    """One mode's J if nothing is sent, from the W of sleeping and of the mode that is `onward`."""
    cost = price * (radio.idle if mode <= AWAKE else radio.wake)
    for x in range(len(J)):
        J[x] = cost + onwards[x]
    if may_sleep(radio, mode):
        lower(J, price * (radio.idle if mode == AWAKE else radio.sleep), asleep[: len(J)])


@kernel
def _send(
    radio: Radio, price: float, gain: float, W: np.ndarray, J: np.ndarray, rows: np.ndarray
) -> None:
    size, fail, floor = len(W), radio.error_rate, least(radio, W)
    start, after = 0, W  # `after` is E_y, from the backlog y on
    for sent in range(1, size):
        if not fits(radio, sent, gain):
            return
        cost, start = price * drawn(radio, sent, gain), max(start, sent)
        while start < size and J[start] <= cost + floor:
            start += 1
        if start == size:
            return
        if fail:
            same, fewer, after, best = after[1:], after, rows[sent & 1, : size - sent], J[sent:]
            for x in range(len(after)):
                mean = after[x] = fail * same[x] + (1 - fail) * fewer[x]
                best[x] = min(best[x], cost + mean)
        else:
            lower(J[start:], cost, W[start - sent : size - sent])


@kernel
def least(radio: Radio, W: np.ndarray) -> float:
    """The least of W. That is an empty queue's, unless to send draws less than to stay silent."""
    floor = W[0]
    for x in range(len(W) * (radio.active < radio.idle)):
        floor = min(floor, W[x])
    return floor


@kernel
def lower(best: np.ndarray, cost: float, after: np.ndarray) -> None:
    for x in range(len(after)):
        best[x] = min(best[x], cost + after[x])


@kernel
def best_action(
    radio: Radio, price: float, gain: float, W: np.ndarray, mode: int, x: int, means: np.ndarray
) -> int:
    """The action of least cost, for W[mode, backlog] of this slot's state.

    `means` is room for x + 1 numbers. Ties go to staying awake, and to sending less.
    """
    if mode > AWAKE:
        waking = price * radio.wake + W[onward(radio, mode), x]
        return SLEEP if mode == ASLEEP and price * radio.sleep + W[ASLEEP, x] < waking else 0
    action, best = 0, price * radio.idle + W[onward(radio, mode), x]
    if may_sleep(radio, mode) and W[ASLEEP, x] < W[AWAKE, x]:
        action, best = SLEEP, price * radio.idle + W[ASLEEP, x]
    fail, after = radio.error_rate, W[-radio.tail, : x + 1]
    means[0], floor = after[x], least(radio, after)
    for sent in range(1, x + 1):
        if not fits(radio, sent, gain):
            break
        cost = price * drawn(radio, sent, gain)
        if best <= cost + floor:
            break
        mean = means[sent] = after[x - sent]
        if fail:  # means[k] becomes E_{sent − k}(x − k)
            for k in range(sent - 1, -1, -1):
                mean = means[k] = fail * means[k] + (1 - fail) * mean
        if cost + mean < best:
            action, best = sent, cost + mean
    return action
