"""Ours: the paper's batch update (Eq. 21) on a concave, piecewise-linear V, mended.

Two changes do most of the work:

- The breakpoints are fixed at 0, 1, 2, 4, … B, so that they are dense where the queue is.
- V starts as −x², the function of Lyapunov's rule, and not as 0.

Two more serve long delays: the step falls later than 1/n does, and there is no discount.

With a user's own utility V starts as x · u(x, 0), which for the paper's is −x² again.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.concave.amounts import best_amount
from txsched.concave.foresight import continued
from txsched.jit import by_type, kernel
from txsched.model import divisible
from txsched.model.link import Link, Objective
from txsched.schedulers.interface import Columns, Effort, Slot, tabled
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options

# Without a discount, a lost packet costs as much as one that waits this many slots.
LOST_SLOTS = 1000.0
# One more breakpoint, at this share of B, keeps the fear of overflow near B.
NEAR_FULL = 7 / 8
# A user's own V may bend more than the paper's, so its breakpoints are closer. With real amounts
# they begin below one packet.
OWN_RATIO, LEAST_AMOUNT = 1.15, 0.25


class Mending(NamedTuple):
    """The changes, which the study also makes one at a time."""

    ratio: float = 2.0  # of each breakpoint to the last
    start: float = 1.0  # V starts as −start · x²; the paper has 0
    # The step is patience / (patience + n − 1). The paper has 1, and `snakemake tune` chose ours.
    patience: float = 10.0
    discounted: bool = False


class MendedLearner(NamedTuple):
    link: Link
    multiplier: Multiplier
    timetable: Timetable
    discount: float
    overflow_penalty: float
    concave: bool  # whether that penalty is raised as far as keeps V concave
    patience: float
    breakpoints: np.ndarray
    V: np.ndarray  # [channel state, breakpoint]
    J: np.ndarray
    c: np.ndarray  # the energy, as `best_send` reads it

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        goal = objective(self, self.multiplier.price * self.link.fade(state, gain), 0)
        c, V = self.c[state], self.V[state]
        send[0] = best_send(goal, c, self.breakpoints, V, backlog[0], 0)[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        if not is_due(self.timetable):
            return
        beta = next_step(self.timetable, slot.state, 1 - 1 / self.patience)
        goal, c = objective(self, self.multiplier.price, 0), self.c[slot.next_state]
        look_ahead(goal, c, self.breakpoints, self.V[slot.next_state], slot.arrivals[0], self.J)
        blend(self.V[slot.state], beta, self.J)
        self.timetable.tally.evaluated += len(self.J)

    def effort(self) -> Effort:
        return Effort(self.timetable.tally.updates, self.timetable.tally.evaluated, self.V.size)

    def learnt(self) -> Columns:
        return tabled(self.V, self.breakpoints)


def make_mended_learner(
    link: Link, aim: Aim, options: Options, mending: Mending | None = None
) -> MendedLearner:
    ratio, start, patience, discounted = mending or (Mending(OWN_RATIO) if link.own else Mending())
    x = fixed_breakpoints(link.buffer, ratio, divisible.amounts(link))
    as_given = discounted or link.penalty_is_set
    return MendedLearner(
        link,
        subgradient(aim, options),
        make_timetable(Options(period=options.period or 1, step="rescaled"), link.states),
        link.discount if discounted else 1.0,
        link.overflow_penalty if as_given else LOST_SLOTS * link.holding,
        not (link.penalty_is_set and link.holding),
        float(patience),
        x,
        V=np.tile(start * (x * _waiting(link, x)), (link.queues * link.states, 1)),
        J=np.zeros(len(x)),
        c=link.own.energy if link.own else link.energy,
    )


def fixed_breakpoints(buffer: int, ratio: float, amounts: type = int) -> np.ndarray:
    first = 1 if amounts is int else LEAST_AMOUNT
    powers = first * ratio ** np.arange(np.log(buffer / first) / np.log(ratio))
    x = np.r_[0, powers, NEAR_FULL * buffer, buffer]
    return np.unique(x.round(0 if amounts is int else 3)).astype(amounts)


def _waiting(link: Link, x: np.ndarray) -> np.ndarray:
    """The utility that a slot loses by holding x. The paper's is −x."""
    if not link.own:
        return -1.0 * x
    goal = link.objective(0.0, 0)
    u = np.array([_unsent(goal, backlog) for backlog in x])
    return np.minimum(u - u[0], 0)


@kernel
def _unsent(goal: Objective, x: int) -> float:
    return goal.worth(0, x, 0.0, 0.0)


@kernel
def objective(learner: MendedLearner, price: float, queue: int) -> Objective:
    goal = learner.link.objective(price, queue)
    return goal.recharged(learner.discount, learner.overflow_penalty, learner.concave)


@kernel
def look_ahead(
    goal: Objective, c: np.ndarray, xs: np.ndarray, V: np.ndarray, arrivals: int, J: np.ndarray
) -> None:
    """J(x + a) at every breakpoint x."""
    penalty = goal.overflow_penalty
    send: Any = np.int64(0)
    if goal.concave:  # then a lost packet must cost no less than the last that fits
        keeping = continued(goal, (V[-1] - V[-2]) / (xs[-1] - xs[-2])).overflow_penalty
        penalty = max(penalty, keeping)
    for k in range(len(xs)):
        backlog = min(xs[k] + arrivals, xs[-1])
        # With a concave V, a longer queue never sends less (Theorem 2).
        send, value = best_send(goal, c, xs, V, backlog, send * goal.concave)
        J[k] = value - penalty * (xs[k] + arrivals - backlog)


@kernel
def _best_packets(
    goal: Objective, c: np.ndarray, xs: np.ndarray, V: np.ndarray, x: int, least: int
) -> tuple[int, float]:
    k, send, best = 0, least, -np.inf
    while xs[k + 1] < x - least:
        k += 1
    for y in range(least, min(x + 1, len(c))):
        if x - y < xs[k]:
            k -= 1
        share = (x - y - xs[k]) / (xs[k + 1] - xs[k])
        value = goal.worth(y, x - y, c[y], (1 - share) * V[k] + share * V[k + 1])
        if value > best:
            send, best = y, value
        elif goal.hopeless(c[y], V[0], best):
            break
    return send, best


class Chords(NamedTuple):
    xs: np.ndarray
    V: np.ndarray

    def at(self, x: float) -> float:
        xs, k, length = self.xs, 0, len(self.xs) - 1
        while length > 1:
            half = length >> 1
            k, length = k + half * (xs[k + half] <= x), length - half
        return self.V[k] + (self.V[k + 1] - self.V[k]) * (x - xs[k]) / (xs[k + 1] - xs[k])


@kernel
def _best_real(
    goal: Any, c: np.ndarray, xs: np.ndarray, V: np.ndarray, x: float, least: float
) -> tuple[float, float]:
    return best_amount(goal, divisible.Costs(c, goal.most), Chords(xs, V), x)


# Eq. 20 for a V given at the breakpoints `xs`: the best y from `least` on, and J(x).
best_send = by_type(_best_packets, {divisible.RealObjective: _best_real})


@kernel
def blend(V: np.ndarray, beta: float, J: np.ndarray) -> None:
    """Eq. 21. Only slopes decide, so V stays 0 at an empty queue, and finite without a discount."""
    for k in range(len(V)):
        V[k] = (1 - beta) * V[k] + beta * (J[k] - J[0])
