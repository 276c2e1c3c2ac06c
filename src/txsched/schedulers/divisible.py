"""The paper's methods on real amounts. The mended learner takes them as it is."""

from typing import Any, NamedTuple

import numpy as np

from txsched.concave.amounts import best_amount
from txsched.concave.foresight import continued
from txsched.concave.piecewise import value_at
from txsched.errors import InputError
from txsched.model.divisible import Costs, RealObjective
from txsched.model.link import Link, Objective
from txsched.schedulers.approximate import (
    Approximation,
    approximation_effort,
    breakpoints,
    make_approximation,
    replace,
)
from txsched.schedulers.interface import Columns, Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient, virtual_queue
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options

# The sandwich halves [0, B] twelve times at most, so its points are whole numbers of B / TICKS.
# It counts values in ticks too, which keeps every slope, and so the angle of Eq. 27's gap.
TICKS = 2**12


class InTicks(NamedTuple):
    """A function of the backlog, from breakpoints that the sandwich made."""

    points: np.ndarray
    tick: float

    def at(self, x: Any) -> float:
        return self.tick * value_at(self.points, x / self.tick)


class RealUpdate(NamedTuple):
    """The right side of Eq. 21, in ticks."""

    goal: RealObjective
    buffer: int
    beta: float
    arrivals: float
    c: Costs
    V_old: InTicks
    V_next: InTicks

    def at(self, ticks: int) -> float:
        x = ticks * self.V_old.tick
        backlog = min(x + self.arrivals, self.goal.buffer)
        J = best_amount(self.goal, self.c, self.V_next, backlog)[1]
        J -= self.goal.overflow_penalty * (x + self.arrivals - backlog)
        return ((1 - self.beta) * self.V_old.at(x) + self.beta * J) / self.V_old.tick


class RealLearner(NamedTuple):
    """Algorithm 1."""

    link: Any
    multiplier: Multiplier
    timetable: Timetable
    values: Approximation

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        link, (points, counts) = self.link, self.values.V
        goal = link.objective(self.multiplier.price * link.fade(state, gain), 0)
        V = InTicks(points[state, : counts[state]], link.buffer / TICKS)
        send[0] = best_amount(goal, link.costs(state), V, backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        if not is_due(self.timetable):
            return
        link, (points, counts), h, h_next = self.link, self.values.V, slot.state, slot.next_state
        V_old = InTicks(points[h, : counts[h]], link.buffer / TICKS)
        V_next = InTicks(points[h_next, : counts[h_next]], link.buffer / TICKS)
        goal, c = link.objective(self.multiplier.price, 0), link.costs(h_next)
        if self.values.continued:
            goal = continued(goal, V_next.points[-2]["slope"])
        beta = next_step(self.timetable, h, link.discount)
        update: Any = RealUpdate(goal, TICKS, beta, slot.arrivals[0], c, V_old, V_next)
        self.timetable.tally.evaluated += replace(self.values, h, update)

    def effort(self) -> Effort:
        return approximation_effort(self.timetable, self.values)

    def learnt(self) -> Columns:
        table, tick = breakpoints(self.link, self.values), self.link.buffer / TICKS
        return table | {name: table[name] * tick for name in ("backlog", "value")}


def make_real_learner(link: Link, aim: Aim, options: Options) -> RealLearner:
    if not options.delta:
        raise InputError(
            "delta = 0 updates every backlog, and with link.divisible there is no end of them; "
            "give a delta above 0"
        )
    values = make_approximation(link._replace(buffer=TICKS), options)
    values = values._replace(delta=options.delta * TICKS / link.buffer)
    timetable = make_timetable(options, link.states)
    return RealLearner(link, subgradient(aim, options), timetable, values)


class Parabola(NamedTuple):
    weight: float

    def at(self, x: float) -> float:
        return -self.weight * x * x


class RealRule(NamedTuple):
    """Eq. 16 with V = 0, or Lyapunov's Eq. 22, which has V = −x² and no utility."""

    link: Any
    multiplier: Multiplier
    lyapunov: bool

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        price, c = self.multiplier.price * self.link.fade(state, gain), self.link.costs(state)
        if self.lyapunov:
            drift = Objective(price, 1.0, 0.0, 0.0, 0.0, True)
            send[0] = best_amount(drift, c, Parabola(1.0), backlog[0])[0]
        else:
            send[0] = best_amount(self.link.objective(price, 0), c, Parabola(0.0), backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)

    def effort(self) -> Effort:
        return Effort(0, 0, 1)


def make_real_myopic(link: Link, aim: Aim, options: Options) -> RealRule:
    return RealRule(link, subgradient(aim, options), lyapunov=False)


def make_real_lyapunov(link: Link, aim: Aim, options: Options) -> RealRule:
    return RealRule(link, virtual_queue(aim, options), lyapunov=True)


class GridPolicy(NamedTuple):
    """A policy that was solved with so many `parts` to a packet, interpolated between them."""

    policy: np.ndarray
    parts: int

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        x, row = backlog[0] * self.parts, self.policy[state]
        i = min(int(x), len(row) - 2)
        send[0] = min(row[i] + (x - i) * (row[i + 1] - row[i]), x) / self.parts

    def learn(self, slot: Slot) -> None:
        """There is nothing left to learn."""

    def effort(self) -> Effort:
        return Effort(0, 0, self.policy.size)
