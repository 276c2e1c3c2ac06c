"""Schedulers side by side in lanes.

With a concave V, Eq. 20 sends packets for as long as one more costs less to send than to keep. So
each of these rules is a table of what keeping costs, and they differ in how they fill it.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from txsched.concave.shortcuts import Shortcuts, decision, with_shortcuts
from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.approximate import ApproximateLearner, revise
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.interface import Effort, record
from txsched.schedulers.lyapunov import Lyapunov
from txsched.schedulers.mended import MendedLearner
from txsched.schedulers.myopic import Myopic
from txsched.schedulers.timetable import Timetable, is_due, next_step
from txsched.simulation.lanes import Lanes

STRIDE = 8  # packets: the first step of the bisection for y


class Tables(NamedTuple):
    policies: np.ndarray  # [lane, state, backlog]

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        for n in range(len(price)):
            lanes.send[n] = self.policies[n, state, np.uint64(lanes.backlog[n])]

    def observe(self, state: int, next_state: int, arrivals: int, price: np.ndarray) -> None:
        """There is nothing to learn."""

    def efforts(self) -> list[Effort]:
        return [Effort(0, 0, policy.size) for policy in self.policies]


class Margins(NamedTuple):
    sending: np.ndarray  # [state, y]: the energy of the y-th packet; infinite if none can go
    keeping: np.ndarray  # [state, lane, column]: what a packet costs to keep
    columns: np.ndarray  # that of the x-th packet in the queue. Column 0, for no packet, has −∞

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        bisect(self, state, price, lanes)

    def observe(self, state: int, next_state: int, arrivals: int, price: np.ndarray) -> None:
        """Lyapunov's rule and the control learn nothing."""

    def efforts(self) -> list[Effort]:
        return [Effort(0, 0, 1)] * self.keeping.shape[1]


class Sandwiches(NamedTuple):
    """Algorithm 1. Each lane has its own breakpoints, and they share only the timetable."""

    link: Link
    timetable: Timetable
    values: Shortcuts  # a function for each channel state and lane
    evaluated: np.ndarray

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        c, rows = self.link.energy[state], self.values.V.points[state * len(price) :]
        for n in range(len(price)):
            lanes.send[n] = decision(self.link.objective(price[n], 0), c, rows[n], lanes.backlog[n])

    def observe(self, state: int, next_state: int, arrivals: int, price: np.ndarray) -> None:
        if not is_due(self.timetable):
            return
        link, values, c = self.link, self.values, self.link.energy[next_state]
        beta = next_step(self.timetable, state, link.discount)
        old, new = state * len(price), next_state * len(price)
        for n in range(len(price)):
            goal = link.objective(price[n], 0)
            count = revise(values, old + n, new + n, goal, link.buffer, beta, arrivals, c)
            self.evaluated[n] += count

    def efforts(self) -> list[Effort]:
        stored = 2 * self.values.V.counts[:-1].reshape(-1, len(self.evaluated)).sum(axis=0)
        updates = self.timetable.tally.updates
        return [Effort(updates, *own) for own in zip(self.evaluated, stored, strict=True)]


class Mended(NamedTuple):
    """The breakpoints are the same in every lane, and so is the segment that x − y falls in."""

    margins: Margins
    one: MendedLearner  # for its constants and its timetable
    V: np.ndarray  # [state, breakpoint, lane]
    J: np.ndarray  # [breakpoint, lane]
    penalty: np.ndarray
    best: np.ndarray  # [2, lane]: the best worth so far, read from one row and written to the other

    def choose(self, state: int, price: np.ndarray, lanes: Lanes) -> None:
        bisect(self.margins, state, price, lanes)

    def observe(self, state: int, next_state: int, arrivals: int, price: np.ndarray) -> None:
        one, V, J, holding = self.one, self.V[state], self.J, self.one.link.holding
        if not is_due(one.timetable):
            return
        beta = next_step(one.timetable, state, 1 - 1 / one.patience)
        _look_ahead(self, next_state, arrivals, price)
        for k in range(1, len(V)):
            now, target, empty = V[k], J[k], J[0]
            for n in range(len(price)):
                now[n] = (1 - beta) * now[n] + beta * (target[n] - empty[n])
            below, keeping = V[k - 1], self.margins.keeping[state, :, k]
            weight = one.discount / (one.breakpoints[k] - one.breakpoints[k - 1])
            for n in range(len(price)):
                keeping[n] = holding - weight * (now[n] - below[n])

    def efforts(self) -> list[Effort]:
        updates = self.one.timetable.tally.updates
        return [Effort(updates, updates * len(self.J), self.one.V.size)] * len(self.penalty)


def side_by_side(link: Link, schedulers: Sequence[Any]) -> Callable[[], Any] | None:
    """What makes a fresh rule from these unused schedulers; None if lanes do not suit them."""
    first, count, x = schedulers[0], len(schedulers), np.arange(link.buffer + 1)
    if link.queues > 1 or link.own:
        return None
    if isinstance(first, FixedPolicy):
        tables = Tables(np.array([one.policy for one in schedulers], dtype=np.int32))
        return lambda: tables
    if isinstance(first, Myopic | Lyapunov):
        keeping = 2.0 * x[1:] - 1 if isinstance(first, Lyapunov) else np.full(len(x) - 1, 1.0)
        margins = _margins(link, count, keeping, x)
        return lambda: margins
    if isinstance(first, MendedLearner) and first.concave:
        xs, V = first.breakpoints, first.V
        keeping = link.holding - first.discount * np.diff(V[0]) / np.diff(xs)
        return lambda: Mended(
            _margins(link, count, keeping, np.searchsorted(xs, x)),
            first._replace(timetable=_fresh(first.timetable)),
            np.repeat(V[..., None], count, axis=2),
            np.zeros((len(xs), count)),
            np.zeros(count),
            np.zeros((2, count)),
        )
    if isinstance(first, ApproximateLearner) and stays_concave(first):
        return lambda: Sandwiches(
            link,
            _fresh(first.timetable),
            with_shortcuts(first.values, count * link.states, link.buffer),
            np.zeros(count, dtype=np.int64),
        )
    return None


def stays_concave(learner: Any) -> bool:
    """Whether the V of this unused Algorithm 1 or 2 starts at 0, and is then sure to be concave."""
    link, values = learner.link, learner.values
    concave = not link.own and link.buffer > 1 and (values.continued or link.keeps_v_concave())
    return concave and not values.V.points["value"][0].any()


def _fresh(unused: Timetable) -> Timetable:
    tally = record(waited=0, updates=0, evaluated=0)
    return unused._replace(visits=unused.visits.copy(), tally=tally)


def _margins(link: Link, lanes: int, keeping: np.ndarray, columns: np.ndarray) -> Margins:
    sending = np.pad(np.diff(link.energy), [(0, 0), (1, STRIDE)], constant_values=np.inf)
    return Margins(sending, np.tile(np.r_[-np.inf, keeping], (link.states, lanes, 1)), columns)


@kernel
def bisect(margins: Margins, state: int, price: np.ndarray, lanes: Lanes) -> None:
    sending, keeping, send = margins.sending[state], margins.keeping[state], lanes.send
    _fill(send, 0)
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
def _look_ahead(rule: Mended, state: int, arrivals: int, price: np.ndarray) -> None:
    one, V, penalty = rule.one, rule.V[state], rule.penalty
    xs, c, holding = one.breakpoints, one.link.energy[state], one.link.holding
    for n in range(len(price)):
        keeping = holding - one.discount * ((V[-1, n] - V[-2, n]) / (xs[-1] - xs[-2]))
        penalty[n] = keeping if keeping > one.overflow_penalty else one.overflow_penalty
    least = 0  # that any lane sends; a longer queue never sends less
    for k in range(len(xs)):
        x, best, better = min(xs[k] + arrivals, xs[-1]), rule.best[0], rule.best[1]
        _fill(best, -np.inf)
        for y in range(least, min(x + 1, len(c))):
            i = max(rule.margins.columns[x - y] - 1, 0)
            share, below, above = (x - y - xs[i]) / (xs[i + 1] - xs[i]), V[i], V[i + 1]
            energy, waiting, improved = c[y], holding * (x - y), 0
            for n in range(len(price)):  # in place, this would need a slow masked store
                value_left = (1 - share) * below[n] + share * above[n]
                value, so_far = -price[n] * energy - waiting + one.discount * value_left, best[n]
                improved += value > so_far
                better[n] = value if value > so_far else so_far
            best, better = better, best
            if improved == len(price):
                least = y
            elif not improved:
                break
        J, lost = rule.J[k], xs[k] + arrivals - x
        for n in range(len(price)):
            J[n] = best[n] - penalty[n] * lost


@kernel
def _fill(array: np.ndarray, value: float) -> None:
    """Several times faster than assigning to a slice."""
    for i in range(len(array)):
        array[i] = value
