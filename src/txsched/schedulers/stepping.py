"""One slot of a caller's own loop as a single compiled call: learn from the last, then decide."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numba
import numpy as np

from txsched.jit import kernel
from txsched.model.divisible import amounts
from txsched.model.link import Link
from txsched.schedulers.interface import Scheduler, Slot, record

# The rows of `Exchange.queues`. The caller writes the first three.
WAITING, LOST, SENT, SEND, LEFT, ARRIVALS = range(6)


class Exchange(NamedTuple):
    """What passes between the caller and the method, and what is kept of the last slot."""

    queues: np.ndarray  # a column for each queue
    last: Any


def make_exchange(link: Link) -> Exchange:
    last = record(slots=0, state=0, gain=1.0, delivered=amounts(link)(0), withheld=amounts(link)(0))
    return Exchange(np.zeros((ARRIVALS + 1, link.queues), dtype=amounts(link)), last)


def bind(
    method: Scheduler, link: Link, exchange: Exchange, rounds: bool
) -> Callable[[int, float], int]:
    """`_step` on these. numba would work out their types at every call, at 10 times its cost."""
    step: Any = _step
    if hasattr(step, "compile"):
        step = step.compile(tuple(map(numba.typeof, (method, link, exchange, rounds, 0, 1.0))))
    return partial(step, method, link, exchange, rounds)


@kernel
def _step(
    method: Scheduler, link: Link, exchange: Exchange, rounds: bool, state: int, gain: float
) -> int:
    queues, last = exchange
    waiting, send, left, arrivals = queues[WAITING], queues[SEND], queues[LEFT], queues[ARRIVALS]
    if last.slots:
        sent = 0 * send[0]  # whole or real
        for i in range(len(waiting)):
            withheld = send[i] - queues[SENT, i]
            sent += queues[SENT, i]
            left[i] += withheld
            last.withheld += withheld
            # Packets that left the queue some other way, say by expiring, are no arrivals.
            arrivals[i] = max(waiting[i] - left[i], 0) + queues[LOST, i]
        last.delivered += sent
        energy = link.charge(last.state, sent, last.gain)
        method.learn(Slot(last.state, sent, energy, left, arrivals, state))
    method.decide(waiting, state, link.gains[state] if rounds else gain, send)
    total = 0
    for i in range(len(waiting)):
        total += send[i]
        left[i] = waiting[i] - send[i]
        queues[SENT, i] = send[i]
    last.slots += 1
    last.state, last.gain = state, gain
    return total
