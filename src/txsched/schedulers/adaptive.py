"""Ours: count what happens, and plan on the counts.

Like the paper's learner it is told nothing of the channel or the traffic. But where that one
averages values that were computed from older values, this one averages only observations, and
keeps running value iteration (Eq. 15–17) on them. Four things make that cheap:

- it plans only as far as the backlog has been, and some way beyond;
- sweeps thin out as the estimate settles;
- a plan that cannot keep up with the traffic is steepened at once, which sweeps would take
  hundreds of rounds to do;
- decisions depend only on V's slopes, so rows are renewed one by one and pinned to 0 at x = 0.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.concave.foresight import best_send, extend_past_buffer, merge_slopes
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.model.paths import Dynamics
from txsched.planning.bellman import expect
from txsched.planning.exact import AVERAGE_OVERFLOW_PENALTY
from txsched.planning.waterfilling import least_energy
from txsched.schedulers.estimate import Counts, count, estimate, make_counts, mean_load, scale
from txsched.schedulers.interface import Effort, Slot, record
from txsched.schedulers.steering import TOLERATED_LOSS, Steering, make_steering, steer
from txsched.settings.scheduler import Aim, Options

# In slot t it earns EARLY_SWEEPS / (t + EARLY_SLOTS) + STEADY_SWEEPS sweeps.
EARLY_SWEEPS = 110.0
EARLY_SLOTS = 30
STEADY_SWEEPS = 1 / 60
# The plan reaches this many packets past the largest backlog so far, at the least.
MARGIN = 8
SLOTS_TO_JUDGE = 500
STEEPEN_BY = 1.03
MAX_STEEPENINGS = 64  # after one sweep


class Plan(NamedTuple):
    discount: float
    overflow_penalty: float
    dynamics: Dynamics
    V: np.ndarray  # valid up to `progress.reach`
    J: np.ndarray
    progress: Any


class Adaptive(NamedTuple):
    link: Link
    steering: Steering
    counts: Counts
    plan: Plan

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        plan = self.plan
        if min(backlog[0] + MARGIN, self.link.buffer) > plan.progress.reach:
            _widen(plan, min(backlog[0] + backlog[0] // 4 + MARGIN, self.link.buffer))
        goal = _objective(plan, self.steering.price * self.link.fade(state, gain))
        send[0] = best_send(goal, self.link.energy[state], plan.V[state], backlog[0])[0]

    def learn(self, slot: Slot) -> None:
        count(self.counts, slot)
        steer(self.steering, slot, self.link.buffer)
        plan, progress = self.plan, self.plan.progress
        progress.credit += EARLY_SWEEPS / (self.steering.slots + EARLY_SLOTS) + STEADY_SWEEPS
        if progress.credit >= 1:
            estimate(self.counts, plan.dynamics)
        while progress.credit >= 1:
            goal = _objective(plan, self.steering.price)
            _sweep(plan, goal, self.link, self.counts.tally.largest)
            if plan.discount == 1:  # with a discount, falling behind can be optimal
                _keep_up(plan, goal, self.link, self.counts)
            progress.credit -= 1

    def effort(self) -> Effort:
        progress, states = self.plan.progress, self.link.states
        stored = states * (progress.reach + 1 + states) + self.counts.tally.largest + 1
        return Effort(progress.sweeps, progress.evaluated, stored)


def make_adaptive(link: Link, aim: Aim, options: Options) -> Adaptive:
    average = options.horizon == "average"
    plan = Plan(
        discount=1.0 if average else link.discount,
        overflow_penalty=AVERAGE_OVERFLOW_PENALTY if average else link.overflow_penalty,
        dynamics=Dynamics(np.zeros((link.states, link.states)), np.zeros(link.buffer + 1)),
        V=np.zeros((link.states, link.buffer + 1)),
        J=np.zeros((link.states + 1, 2 * link.buffer + 1)),
        progress=record(reach=1, credit=0.0, sweeps=0, evaluated=0),
    )
    steering = make_steering(link, aim, options.window)
    return Adaptive(link, steering, make_counts(link, options.memory), plan)


def is_infeasible(scheduler: Adaptive) -> bool:
    """Whether, on what it has seen, its target cannot be met without losing data."""
    steering, counts = scheduler.steering, scheduler.counts
    if steering.slots < SLOTS_TO_JUDGE or not steering.gain:
        return False
    least = least_energy(scheduler.link, counts.visits / counts.visits.sum(), mean_load(counts))
    losing = steering.lost > 2 * TOLERATED_LOSS * steering.offered
    return bool(0 < steering.budget < least or steering.eased or losing)


@kernel
def _objective(plan: Plan, price: float) -> Objective:
    return Objective(price, plan.discount, 1.0, 0.0, plan.overflow_penalty, True)


@kernel
def _widen(plan: Plan, reach: int) -> None:
    """Continue V along its last slope."""
    old = plan.progress.reach
    for V in plan.V:
        extend_past_buffer(V[: reach + 1], old, V[old - 1] - V[old])
    plan.progress.reach = reach


@kernel
def _sweep(plan: Plan, goal: Objective, link: Link, largest_arrival: int) -> None:
    reach, arrivals = plan.progress.reach, plan.dynamics.arrivals[: largest_arrival + 1]
    for h in range(len(plan.V)):
        J = plan.J[h, : reach + len(arrivals)]
        merge_slopes(goal, link.energy[h], plan.V[h, : reach + 1], J)
        # J goes on along its last slope, or more steeply where the buffer ends: it stays concave.
        penalty = goal.overflow_penalty if reach == link.buffer else 0.0
        extend_past_buffer(J, reach, max(J[reach - 1] - J[reach], penalty))
    for h in range(len(plan.V)):
        V = plan.V[h, : reach + 1]
        expect(plan.dynamics.transition[h], arrivals, plan.J, V)
        empty = V[0]
        for x in range(len(V)):
            V[x] -= empty
    plan.progress.sweeps += 1
    plan.progress.evaluated += len(plan.V) * (reach + 1)


@kernel
def _keep_up(plan: Plan, goal: Objective, link: Link, counts: Counts) -> None:
    """Steepen V until the longest queue in the plan would shrink, or dropping data is cheaper."""
    reach, load = plan.progress.reach, mean_load(counts)
    for _ in range(MAX_STEEPENINGS):
        drift = 0.0
        for h in range(len(plan.V)):
            V = plan.V[h]
            if V[reach - 1] - V[reach] > goal.overflow_penalty:
                return
            drift += counts.visits[h] * (load - best_send(goal, link.energy[h], V, reach)[0])
        if drift <= 0:
            return
        for V in plan.V:
            scale(V[: reach + 1], STEEPEN_BY)
