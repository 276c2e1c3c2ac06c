"""Value iteration (Eq. 15–17) on the counted model, over age, level and backlog.

Decisions depend only on V's slopes, so each row is pinned to 0 at x = 0. The plan goes only some
way beyond the longest queue so far. With Markov traffic, its state takes the place of the age.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.concave.foresight import best_send, extend_past_buffer, merge_slopes
from txsched.jit import kernel
from txsched.model.link import Link, Objective
from txsched.model.paths import Dynamics
from txsched.planning.bellman import add_shifts, mix_rows
from txsched.schedulers.adaptive.gaps import MAX_AGES
from txsched.schedulers.adaptive.levels import MAX_LEVELS
from txsched.schedulers.estimate import scale
from txsched.schedulers.interface import record
from txsched.schedulers.phases import Phases

WEIGHT_OF_NOW = 0.3
STEEPEN_BY = 1.03
MAX_STEEPENINGS = 64


class Model(NamedTuple):
    """What the counts say. `dynamics.arrivals` is the law of a slot that brings packets."""

    dynamics: Dynamics
    chances: np.ndarray  # of such a slot, at each age
    gains: np.ndarray  # of each level
    shares: np.ndarray  # of the time, likewise


class Plan(NamedTuple):
    discount: float
    overflow_penalty: float
    power: np.ndarray  # the energy of y packets at a gain of 1
    model: Model
    V: np.ndarray  # row age · MAX_LEVELS + level, valid up to `progress.reach`
    J: np.ndarray  # working space, like the next
    after_arrivals: np.ndarray
    progress: Any


def make_plan(link: Link, average: bool) -> Plan:
    size, phases = link.buffer + 1, link.states // link.levels
    dynamics = Dynamics(np.zeros((MAX_LEVELS, MAX_LEVELS)), np.zeros(size))
    return Plan(
        discount=1.0 if average else link.discount,
        overflow_penalty=link.long_run_penalty if average else link.overflow_penalty,
        power=link.energy[0] * link.gains[0],
        model=Model(dynamics, np.zeros(MAX_AGES), np.ones(MAX_LEVELS), np.zeros(MAX_LEVELS)),
        # The system only maps the pages that get written.
        V=np.zeros((MAX_AGES * MAX_LEVELS, size)),
        J=np.zeros((phases * MAX_LEVELS + (phases > 1), 2 * size)),
        after_arrivals=np.zeros((MAX_LEVELS, size)),
        progress=record(ages=1, levels=0, reach=1, largest=0, sweeps=0, evaluated=0),
    )


@kernel
def choose(plan: Plan, age: int, level: int, price: float, tilt: float, backlog: int) -> int:
    """Eq. 16, at this price for a unit of `power`, and with V multiplied by the tilt."""
    goal = Objective(price, plan.discount * tilt, 1.0, 0.0, plan.overflow_penalty, True)
    row = min(age, plan.progress.ages - 1) * MAX_LEVELS + level
    return best_send(goal, plan.power, plan.V[row], backlog)[0]


@kernel
def widen(plan: Plan, reach: int) -> None:
    """Continue V along its last slope."""
    old = plan.progress.reach
    for age in range(plan.progress.ages):
        for h in range(plan.progress.levels):
            V = plan.V[age * MAX_LEVELS + h]
            extend_past_buffer(V[: reach + 1], old, V[old - 1] - V[old])
    plan.progress.reach = reach


@kernel
def copy_row(plan: Plan, source: int, target: int) -> None:
    for x in range(plan.progress.reach + 1):
        plan.V[target, x] = plan.V[source, x]


@kernel
def sweep(plan: Plan, phases: Phases | None, price: float, now: int) -> float:
    """Renew all of V. Returns how far its slopes moved: on average, and at the level `now`."""
    progress = plan.progress
    progress.sweeps += 1
    progress.evaluated += progress.ages * progress.levels * (progress.reach + 1)
    if phases is None:
        return _sweep_ages(plan, price, now)
    return _sweep_phases(plan, phases, price, now)


@kernel
def _sweep_ages(plan: Plan, price: float, now: int) -> float:
    """The oldest age goes first, so that one sweep carries values across a whole gap."""
    model, progress, J = plan.model, plan.progress, plan.J
    ages, levels, size = progress.ages, progress.levels, progress.reach + 1
    for h in range(levels):
        _maximise(plan, price, 0, h, J[h, : size + progress.largest])
        total = plan.after_arrivals[h, :size]
        total[:] = 0.0
        add_shifts(total, model.dynamics.arrivals[1 : progress.largest + 1], J[h, 1:])
    moved = 0.0
    for age in range(ages - 1, -1, -1):
        chance = model.chances[age]
        for h in range(levels):
            if ages > 1:
                _maximise(plan, price, min(age + 1, ages - 1), h, J[h, :size])
            idle, busy = J[h], plan.after_arrivals[h]
            empty = (1 - chance) * idle[0] + chance * busy[0]
            for x in range(size):
                idle[x] = (1 - chance) * idle[x] + chance * busy[x] - empty
        moved = _move_channel(plan, age, J, now)
    return moved


@kernel
def _sweep_phases(plan: Plan, phases: Phases, price: float, now: int) -> float:
    states, levels, size = len(phases.laws), plan.progress.levels, plan.progress.reach + 1
    largest, moved = phases.tally.largest, 0.0
    J, mixed = plan.J, plan.J[-1, : size + largest]
    for h in range(levels):
        for m in range(states):
            _maximise(plan, price, m, h, J[h * states + m, : size + largest])
    for m in range(states):
        for h in range(levels):
            mix_rows(phases.transition[m], J[h * states :], mixed)
            total = plan.after_arrivals[h, :size]
            total[:] = 0.0
            add_shifts(total, phases.laws[m, : largest + 1], mixed)
            for x in range(size - 1, -1, -1):
                total[x] -= total[0]
        moved = max(moved, _move_channel(plan, m, plan.after_arrivals, now))
    return moved


@kernel
def _move_channel(plan: Plan, age: int, J: np.ndarray, now: int) -> float:
    """The V of one age, from each level's J after the arrivals."""
    model, levels, reach, moved = plan.model, plan.progress.levels, plan.progress.reach, 0.0
    for h in range(levels):
        V = plan.V[age * MAX_LEVELS + h, : reach + 1]
        before = V[-1]
        mix_rows(model.dynamics.transition[h, :levels], J, V)
        moved += (model.shares[h] + WEIGHT_OF_NOW * (h == now)) * abs(V[-1] - before)
    return moved / reach


@kernel
def _maximise(plan: Plan, price: float, age: int, level: int, J: np.ndarray) -> None:
    goal = Objective(price / plan.model.gains[level], plan.discount, 1.0, 0.0, 0.0, True)
    reach = plan.progress.reach
    merge_slopes(goal, plan.power, plan.V[age * MAX_LEVELS + level, : reach + 1], J)
    # J goes on along its last slope, or more steeply where the buffer ends: it stays concave.
    penalty = plan.overflow_penalty if reach + 1 == plan.V.shape[1] else 0.0
    extend_past_buffer(J, reach, max(J[reach - 1] - J[reach], penalty))


@kernel
def keep_up(plan: Plan, price: float, load: float) -> None:
    """Steepen V until its longest queue would shrink, or dropping data is cheaper.

    Sweeps add at most 1 to a slope, so at a high price they would take thousands to get there.
    """
    model, reach, tilt = plan.model, plan.progress.reach, 1.0
    for _ in range(MAX_STEEPENINGS):
        service = steepest = 0.0
        for h in range(plan.progress.levels):
            service += model.shares[h] * choose(plan, 0, h, price / model.gains[h], tilt, reach)
            steepest = max(steepest, plan.V[h, reach - 1] - plan.V[h, reach])
        if service >= load or tilt * steepest > plan.overflow_penalty:
            break
        tilt *= STEEPEN_BY
    for age in range(plan.progress.ages if tilt > 1 else 0):
        for h in range(plan.progress.levels):
            scale(plan.V[age * MAX_LEVELS + h, : reach + 1], tilt)
