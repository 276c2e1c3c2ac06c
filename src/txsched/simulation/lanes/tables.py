"""Rules that learn nothing.

With a concave V, Eq. 20 sends packets for as long as one more costs less to send than to keep. So
such a rule is a table of what keeping costs, and at a fixed price a table of what to send.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.interface import Effort
from txsched.schedulers.lyapunov import Lyapunov
from txsched.simulation.lanes.loop import Lanes, Move

STRIDE = 8  # packets: the first step of the bisection for y


class Tables(NamedTuple):
    policies: np.ndarray  # [lane, state, backlog]
    stored: int  # numbers, of the scheduler that each stands for

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        for n in range(len(price)):
            lanes.send[n] = self.policies[n, state, np.uint64(lanes.backlog[n])]

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None:
        """There is nothing to learn."""

    def efforts(self) -> list[Effort]:
        return [Effort(0, 0, self.stored)] * len(self.policies)


class Margins(NamedTuple):
    sending: np.ndarray  # [state, y]: the energy of the y-th packet; infinite if none can go
    keeping: np.ndarray  # [state, lane, column]: what a packet costs to keep
    columns: np.ndarray  # that of the x-th packet in the queue. Column 0, for no packet, has −∞

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        bisect(self, state, price, lanes)

    def observe(self, move: Move, price: np.ndarray, lanes: Lanes) -> None:
        """Lyapunov's rule and the control learn nothing."""

    def efforts(self) -> list[Effort]:
        return [Effort(0, 0, 1)] * self.keeping.shape[1]


def fixed_rule(link: Link, schedulers: Sequence[Any]) -> Tables | Margins:
    """For policies, Lyapunov's rule or the control."""
    first, x = schedulers[0], np.arange(link.buffer + 1)
    if isinstance(first, FixedPolicy):
        return Tables(np.array([one.policy for one in schedulers], np.int32), first.policy.size)
    keeping = 2.0 * x[1:] - 1 if isinstance(first, Lyapunov) else np.ones(link.buffer)
    if first.multiplier.gain:
        return make_margins(link, len(schedulers), keeping, x)
    policies = [_policy(link, one.multiplier.price, keeping) for one in schedulers]
    return Tables(np.array(policies, np.int32), 1)


def make_margins(link: Link, lanes: int, keeping: np.ndarray, columns: np.ndarray) -> Margins:
    sending = np.pad(np.diff(link.energy), [(0, 0), (1, STRIDE)], constant_values=np.inf)
    return Margins(sending, np.tile(np.r_[-np.inf, keeping], (link.states, lanes, 1)), columns)


def _policy(link: Link, price: float, keeping: np.ndarray) -> list[np.ndarray]:
    """At a fixed price, the y-th packet goes from some backlog on."""
    sending, x = price * np.diff(link.energy), np.arange(link.buffer + 1)
    backlogs = np.searchsorted(keeping, sending, "right") + np.arange(1, sending.shape[1] + 1)
    return [np.searchsorted(of_state, x, "right") for of_state in backlogs]


@kernel
def bisect(margins: Margins, state: int, price: np.ndarray, lanes: Lanes) -> None:
    sending, keeping, send = margins.sending[state], margins.keeping[state], lanes.send
    fill(send, 0)
    stride = STRIDE
    while stride:
        advanced = False
        for n in range(len(send)):
            y = send[n] + stride
            # An unsigned index spares the test for a negative one.
            column = margins.columns[np.uint64(max(lanes.backlog[n] - y + 1, 0))]
            pays = price[n] * sending[np.uint64(y)] < keeping[n, np.uint64(column)]
            send[n] += stride * pays
            advanced |= pays
        if stride < STRIDE or not advanced:
            stride >>= 1


@kernel
def fill(array: np.ndarray, value: float) -> None:
    """Several times faster than assigning to a slice."""
    for i in range(len(array)):
        array[i] = value
