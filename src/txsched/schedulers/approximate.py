"""Algorithm 1: online learning with adaptive approximation.

V is kept as breakpoints. An update solves Eq. 20 only at the backlogs that the sandwich asks for.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from txsched.concave import shortcuts
from txsched.concave.foresight import continued
from txsched.concave.piecewise import Piecewise, best_send, value_at, zero_functions
from txsched.concave.sandwich import sandwich
from txsched.jit import by_type, kernel
from txsched.model.link import Link, Objective
from txsched.schedulers.interface import Columns, Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options


class Update(NamedTuple):
    """The right side of Eq. 21, as a function of the post-decision backlog."""

    goal: Objective
    buffer: int
    beta: float
    arrivals: int
    earned: float  # by higher classes, in Algorithm 2
    c: np.ndarray  # energy in the new channel state
    V_old: np.ndarray  # of the state that was left
    V_next: np.ndarray  # of the new state

    def at(self, x: int) -> float:
        backlog = min(x + self.arrivals, self.buffer)
        J = self.earned + best_send(self.goal, self.c, self.V_next, backlog)[1]
        J -= self.goal.overflow_penalty * (x + self.arrivals - backlog)
        return (1 - self.beta) * value_at(self.V_old, x) + self.beta * J


class Approximation(NamedTuple):
    delta: float
    vertical: bool
    continued: bool  # whether V goes on past B
    V: Piecewise  # a function for each queue and channel state, and a spare row


class ApproximateLearner(NamedTuple):
    link: Link
    multiplier: Multiplier
    timetable: Timetable
    values: Approximation

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        price = self.multiplier.price * self.link.fade(state, gain)
        goal, V = self.link.objective(price, 0), self.values.V
        V_now = V.points[state, : V.counts[state]]
        send[0] = best_send(goal, self.link.energy[state], V_now, backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        if is_due(self.timetable):
            link, h, h_next = self.link, slot.state, slot.next_state
            goal, c = link.objective(self.multiplier.price, 0), link.energy[h_next]
            beta = next_step(self.timetable, h, link.discount)
            count = revise(self.values, h, h_next, goal, link.buffer, beta, slot.arrivals[0], c)
            self.timetable.tally.evaluated += count

    def effort(self) -> Effort:
        return approximation_effort(self.timetable, self.values)

    def learnt(self) -> Columns:
        return breakpoints(self.link, self.values)


def make_approximate_learner(link: Link, aim: Aim, options: Options) -> ApproximateLearner:
    timetable = make_timetable(options, link.states)
    return ApproximateLearner(
        link, subgradient(aim, options), timetable, make_approximation(link, options)
    )


def make_approximation(link: Link, options: Options) -> Approximation:
    V = zero_functions(link.queues * link.states + 1, link.buffer)
    return Approximation(
        float(options.delta), options.gap == "vertical", options.past_buffer == "continued", V
    )


def approximation_effort(timetable: Timetable, values: Approximation) -> Effort:
    stored = 2 * values.V.counts[:-1].sum()
    return Effort(timetable.tally.updates, timetable.tally.evaluated, stored)


def breakpoints(link: Link, values: Approximation) -> Columns:
    points, counts = values.V
    row, column = np.nonzero(np.arange(counts.max()) < counts[:-1, None])
    (queue, state), used = np.divmod(row, link.states), points[row, column]
    table = {"state": state, "backlog": used["x"], "value": used["value"]}
    return table | ({"class": queue + 1} if link.queues > 1 else {})


@kernel
def revise(
    values: Approximation | shortcuts.Shortcuts,
    h: int,
    h_next: int,
    goal: Objective,
    buffer: int,
    beta: float,
    arrivals: int,
    c: np.ndarray,
) -> int:
    """Algorithm 1's update, after a move from h to `h_next`."""
    points, counts = values.V
    V_old, V_next = points[h, : counts[h]], points[h_next, : counts[h_next]]
    if values.continued:
        goal = continued(goal, V_next[-2]["slope"])
    return replace(values, h, Update(goal, buffer, beta, arrivals, 0.0, c, V_old, V_next))


@kernel
def _replace(values: Approximation, row: int, update: Update) -> int:
    """V[row] ← A_δ(update). Returns the number of points evaluated."""
    spare = values.V.points[-1]  # the update reads the old row until the sandwich is done
    count = sandwich(update, update.buffer, values.delta, values.vertical, spare)
    for i in range(count):
        values.V.points[row, i] = spare[i]
    values.V.counts[row] = count
    return count


replace: Callable[[Any, int, Update], int] = by_type(
    _replace, {shortcuts.Shortcuts: shortcuts.replace}
)
