"""The simple rules over hours or years: a run that jumps over the slots in which nothing changes.

It gives just what the slot loop gives for `at_once`, `sleep_when_empty`, `sleep_until` and
`wake_cycle`, in a time that grows with the packets and not with the slots.
"""

from typing import NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.radio.power import AWAKE, Radio, step
from txsched.radio.sender import NEVER_DUE
from txsched.schedulers.interface import SLEEP


class SparsePath(NamedTuple):
    slots: int
    came: np.ndarray  # for each packet, the slot at whose end it arrives
    gains: np.ndarray  # for each slot; these and the luck repeat if the run is longer
    luck: np.ndarray


class Rule(NamedTuple):
    """It empties the queue when k packets wait at one of its turns, or when a packet is due."""

    k: int = 1
    cycle: int = 1  # slots between two turns
    due: int = NEVER_DUE
    rest: int = SLEEP


class Outcome(NamedTuple):
    waits: np.ndarray  # of the packets admitted, in order, up to the end of the run
    sent: int  # the first so many of them got through
    power: float
    peak: float


def run(radio: Radio, buffer: int, rule: Rule, path: SparsePath) -> Outcome:
    queue, went = np.zeros_like(path.came), np.full_like(path.came, path.slots)
    sent, admitted, energy, peak = _run(radio, buffer, rule, path, queue, went)
    return Outcome((went - queue - 1)[:admitted], sent, energy / path.slots, peak)


@kernel
def _run(
    radio: Radio, buffer: int, rule: Rule, path: SparsePath, queue: np.ndarray, went: np.ndarray
) -> tuple[int, int, float, float]:
    """`queue[head:tail]` holds the slots in which the waiting packets came."""
    t = head = tail = offered = 0
    mode, draining, energy, peak = AWAKE, False, 0.0, 0.0
    timed, notice = rule.due != NEVER_DUE, rule.due - radio.waking
    while t < path.slots:
        x = tail - head
        draining = draining or (x >= rule.k and t % rule.cycle == 0)
        action = x if draining else rule.rest
        if timed and (notice < 0 or (x > 0 and t - queue[head] > notice)):
            action = max(action, int(np.searchsorted(queue[head:tail], t - rule.due)))
        now, before = t % len(path.gains), mode
        _, through, power, mode = step(radio, mode, x, action, path.gains[now], path.luck[now])
        for _ in range(through):
            went[head] = t
            head += 1
        draining = head < tail and (draining or through > 0)

        until = t + 1
        if mode == before and (x == 0 or action == SLEEP):
            until = path.came[offered] + 1 if offered < len(path.came) else path.slots
            if x >= rule.k:
                until = min(until, (t // rule.cycle + 1) * rule.cycle)
            if x > 0 and timed:
                until = min(until, queue[head] + notice + 1)
        energy, peak, t = energy + power * (until - t), max(peak, power), until
        while offered < len(path.came) and path.came[offered] < t:
            if tail - head < buffer:
                queue[tail] = path.came[offered]
                tail += 1
            offered += 1
    return head, tail, energy, peak
