"""Ours: the paper's batch update (Eq. 21) on a concave, piecewise-linear V, mended.

Two changes do most of the work:

- The breakpoints are fixed at 0, 1, 2, 4, … B, so that they are dense where the queue is.
- V starts as −x², the function of Lyapunov's rule, and not as 0.

Two more serve long delays: the step falls later than 1/n does, and there is no discount.
"""

from typing import NamedTuple

import numpy as np

from txsched.concave.foresight import continued, recharged, worth
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.schedulers.interface import Effort, Slot
from txsched.schedulers.multiplier import Multiplier, adapt, subgradient
from txsched.schedulers.timetable import Timetable, is_due, make_timetable, next_step
from txsched.settings.scheduler import Aim, Options

# Without a discount, a lost packet costs as much as one that waits this many slots.
LOST_SLOTS = 1000.0
# One more breakpoint, at this share of B, keeps the fear of overflow near B.
NEAR_FULL = 7 / 8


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
    patience: float
    breakpoints: np.ndarray
    V: np.ndarray  # [channel state, breakpoint]
    J: np.ndarray

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        goal = objective(self, self.multiplier.price * self.link.fade(state, gain), 0)
        c, V = self.link.energy[state], self.V[state]
        send[0] = best_send(goal, c, self.breakpoints, V, backlog[0], 0)[0]

    def learn(self, slot: Slot) -> None:
        adapt(self.multiplier, slot.energy)
        if not is_due(self.timetable):
            return
        beta = next_step(self.timetable, slot.state, 1 - 1 / self.patience)
        goal, c = objective(self, self.multiplier.price, 0), self.link.energy[slot.next_state]
        look_ahead(goal, c, self.breakpoints, self.V[slot.next_state], slot.arrivals[0], self.J)
        blend(self.V[slot.state], beta, self.J)
        self.timetable.tally.evaluated += len(self.J)

    def effort(self) -> Effort:
        return Effort(self.timetable.tally.updates, self.timetable.tally.evaluated, self.V.size)


def make_mended_learner(
    link: Link, aim: Aim, options: Options, mending: Mending | None = None
) -> MendedLearner:
    ratio, start, patience, discounted = mending or Mending()
    x = fixed_breakpoints(link.buffer, ratio)
    return MendedLearner(
        link,
        subgradient(aim, options),
        make_timetable(Options(period=options.period or 1, step="rescaled"), link.states),
        link.discount if discounted else 1.0,
        link.overflow_penalty if discounted else LOST_SLOTS * link.holding,
        float(patience),
        x,
        V=np.tile(-start * x**2.0, (link.queues * link.states, 1)),
        J=np.zeros(len(x)),
    )


def fixed_breakpoints(buffer: int, ratio: float) -> np.ndarray:
    powers = ratio ** np.arange(np.log(buffer) / np.log(ratio))
    return np.unique(np.r_[0, powers, NEAR_FULL * buffer, buffer].round()).astype(np.int64)


@kernel
def objective(learner: MendedLearner, price: float, queue: int) -> Objective:
    goal = learner.link.objective(price, queue)
    return recharged(goal, learner.discount, learner.overflow_penalty)


@kernel
def look_ahead(
    goal: Objective, c: np.ndarray, xs: np.ndarray, V: np.ndarray, arrivals: int, J: np.ndarray
) -> None:
    """J(x + a) at every breakpoint x. A longer queue never sends less (Theorem 2)."""
    # A lost packet must cost no less than the last that fits, or V would not stay concave.
    keeping = continued(goal, (V[-1] - V[-2]) / (xs[-1] - xs[-2])).overflow_penalty
    penalty, send = max(goal.overflow_penalty, keeping), np.int64(0)
    for k in range(len(xs)):
        backlog = min(xs[k] + arrivals, xs[-1])
        send, value = best_send(goal, c, xs, V, backlog, send)
        J[k] = value - penalty * (xs[k] + arrivals - backlog)


@kernel
def best_send(
    goal: Objective, c: np.ndarray, xs: np.ndarray, V: np.ndarray, x: int, least: int
) -> tuple[int, float]:
    """Eq. 20 for a V given at the breakpoints `xs`: the best y from `least` on, and J(x)."""
    k, send, best = 0, least, -np.inf
    while xs[k + 1] < x - least:
        k += 1
    for y in range(least, min(x + 1, len(c))):
        if x - y < xs[k]:
            k -= 1
        share = (x - y - xs[k]) / (xs[k + 1] - xs[k])
        value = worth(goal, y, x - y, c[y], (1 - share) * V[k] + share * V[k + 1])
        if value <= best:
            break
        send, best = y, value
    return send, best


@kernel
def blend(V: np.ndarray, beta: float, J: np.ndarray) -> None:
    """Eq. 21. Only slopes decide, so V stays 0 at an empty queue, and finite without a discount."""
    for k in range(len(V)):
        V[k] = (1 - beta) * V[k] + beta * (J[k] - J[0])
