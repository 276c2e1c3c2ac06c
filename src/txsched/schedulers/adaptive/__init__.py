"""Ours: count what happens, and plan on the counts.

Like the paper's learner it is told nothing of the channel or the traffic. But where that one
averages values that were computed from older values, this one averages only observations, and
runs value iteration on them: an idea of Mastronarde and van der Schaar's (arXiv 1009.5773,
Section VI.C). It finds its own `levels` of gain, learns the `gaps` between arrivals or the
`phases` of Markov traffic, renews its `plan` as the counts grow, and leans that plan against any
`drift` of the load or the gain.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.planning.waterfilling import least_energy
from txsched.schedulers.adaptive.drift import Drift, excess, follow, make_drift
from txsched.schedulers.adaptive.gaps import MAX_AGES, Gaps, count_gap, estimate_chances, make_gaps
from txsched.schedulers.adaptive.levels import (
    MAX_LEVELS,
    Levels,
    add_level,
    find_closest_pair,
    make_levels,
    nearest,
)
from txsched.schedulers.adaptive.plan import (
    Plan,
    choose,
    copy_row,
    keep_up,
    make_plan,
    sweep,
    widen,
)
from txsched.schedulers.estimate import Counts, count_slot, estimate, make_counts, mean_load, scale
from txsched.schedulers.interface import Effort, Slot, record
from txsched.schedulers.phases import Phases, count_phase, estimate_phases, make_phases
from txsched.schedulers.steering import TOLERATED_LOSS, Steering, make_steering, steer
from txsched.settings.scheduler import Aim, Options

# The plan reaches this far past the largest backlog so far: a factor, and packets on top.
REACH, MARGIN = 1.5, 8
# It is renewed when the visits to some level, its reach or the price have changed by this factor,
# and after LONGEST_WAIT slots in any case.
NEWS, LONGEST_WAIT = 1.3, 300
# A renewal stops at a sweep that moves the slopes by less than SETTLED. Until then it may take as
# many as WORK_PER_RENEWAL pays for, within these limits. Work is counted in multiplications.
SETTLED, WORK_PER_RENEWAL, FEWEST_SWEEPS, MOST_SWEEPS = 0.03, 600_000, 12, 60
# Renewals wait when they have used up what the slots have earned. This bounds the mean time.
WORK_PER_SLOT, MOST_SAVED = 20_000, 40_000_000
# Each level's moves start from this many, spread as the channel has been overall.
PRIOR_MOVES = 0.1
# The plan must keep up with a load this many standard errors below the mean, after these slots.
CAUTION, SLOTS_TO_TRUST = 1.0, 50
# The slots over which a drift is measured. The gain's must span several fast fades.
LOAD_SPAN, GAIN_SPAN = 20, 50
# The parts of a drift in the load and in the gain that V follows, and the most in all.
LOAD_TILT, GAIN_TILT, MAX_TILT = 0.3, 0.5, 1.0
# The first guess at a delay's price is so many times higher for a light load, and follows this part
# of the rise in a packet's cost with the load.
LIGHT_LOAD, BY_LOAD = 1.35, 0.65
SLOTS_TO_JUDGE = 500


class Adaptive(NamedTuple):
    link: Link
    steering: Steering
    counts: Counts
    levels: Levels
    gaps: Gaps
    phases: Phases | None
    load: Drift
    log_gain: Drift
    plan: Plan
    until_news: np.ndarray  # visits to each level
    now: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        plan, now, steering = self.plan, self.now, self.steering
        _observe(self, math.log(gain))
        if self.link.levels < len(self.link.gains):  # the traffic's state stands for the age
            self.gaps.tally.age = state // self.link.levels
        reach = min(int(REACH * backlog[0]) + MARGIN, self.link.buffer)
        if reach > plan.progress.reach:
            widen(plan, reach)
        now.credit = min(now.credit + WORK_PER_SLOT, MOST_SAVED)
        news = (
            self.until_news[now.level] <= 0
            or steering.slots >= now.planned_slot + now.wait
            or plan.progress.reach > NEWS * now.planned_reach
            or now.planned_reach < plan.progress.reach == self.link.buffer
            or not now.planned_price / NEWS <= steering.price <= now.planned_price * NEWS
        )
        if news and now.credit > 0 and self.counts.tally.largest:
            _estimate(self)
            _renew(self)
        lean = LOAD_TILT * now.convexity * excess(self.load) - GAIN_TILT * excess(self.log_gain)
        tilt = math.exp(min(max(lean, -MAX_TILT), MAX_TILT)) if lean else 1.0
        price = steering.price / gain
        send[0] = choose(plan, self.gaps.tally.age, now.level, price, tilt, backlog[0])

    def learn(self, slot: Slot) -> None:
        """The channel's move is counted in `decide`, which has the true gain."""
        self.now.arrivals = slot.arrivals[0]
        count_phase(self.phases, slot)
        steer(self.steering, slot, self.link.buffer)

    def learnt(self) -> dict[str, np.ndarray]:
        """V by its own levels of gain, and by the traffic's state or the slots since an arrival."""
        ages, levels, reach = self.plan.progress.tolist()[:3]
        age, rank, backlog = np.indices((ages, levels, reach + 1)).reshape(3, -1)
        level = np.argsort(self.levels.centres[:levels])[rank]
        return {
            "state": rank,
            "gain": np.exp(self.levels.centres[level]),
            "age" if self.phases is None else "traffic_state": age,
            "backlog": backlog,
            "value": self.plan.V[age * MAX_LEVELS + level, backlog],
        }

    def effort(self) -> Effort:
        ages, levels, reach, largest, sweeps, evaluated = self.plan.progress.tolist()
        return Effort(sweeps, evaluated, levels * (ages * (reach + 1) + levels) + largest + ages)


def make_adaptive(link: Link, aim: Aim, options: Options) -> Adaptive:
    plan, memory = make_plan(link, options.horizon == "average"), options.memory
    steering, packets = make_steering(link, aim, options.window), np.diff(plan.power[:3])
    now = record(
        level=0,
        arrivals=0,
        # Each packet in a slot costs e to this power times the last.
        convexity=math.log(packets[-1] / packets[0]),
        # The first guess at the price of a delay, for a typical gain of 1.
        unit_start=2 * steering.start / float(link.gains[link.states // 2]),
        wait=min(LONGEST_WAIT, (memory or math.inf) / 10) * 1.0,
        credit=MOST_SAVED,
        planned_slot=0,
        planned_reach=0,
        planned_price=0.0,
    )
    counts = make_counts(link, memory, MAX_LEVELS, PRIOR_MOVES)
    drifts = make_drift(MAX_AGES, LOAD_SPAN, memory), make_drift(MAX_LEVELS, GAIN_SPAN, memory)
    traffic, until_news = (make_gaps(), make_phases(link, memory)), np.zeros(MAX_LEVELS)
    return Adaptive(link, steering, counts, make_levels(), *traffic, *drifts, plan, until_news, now)


def is_infeasible(scheduler: Adaptive) -> bool:
    """Whether, on what it has seen, its target cannot be met without losing data."""
    steering, counts = scheduler.steering, scheduler.counts
    if steering.slots < SLOTS_TO_JUDGE or not steering.gain:
        return False
    energy = scheduler.plan.power / np.exp(scheduler.levels.centres)[:, None]
    seen = scheduler.link._replace(energy=energy)
    least = least_energy(seen, counts.visits / counts.visits.sum(), mean_load(counts))
    losing = steering.lost > 2 * TOLERATED_LOSS * steering.offered
    return bool(0 < steering.budget < least or steering.eased or losing)


@kernel
def _observe(self: Adaptive, log_gain: float) -> None:
    """Count the slot that has ended, and the move to this gain."""
    now, levels, counts, steering = self.now, self.levels, self.counts, self.steering
    level = nearest(levels, log_gain)
    new = not levels.tally.used or abs(levels.centres[level] - log_gain) > levels.tally.radius
    if new:
        level = _start_level(self, level, log_gain)
    if steering.slots:
        count_slot(counts, now.level, now.arrivals, level)
        levels.centres[level] += (
            (log_gain - levels.centres[level]) * counts.tally.weight / counts.visits[level]
        )
        follow(self.load, self.gaps.tally.age, float(now.arrivals))
        follow(self.log_gain, now.level, log_gain)
        count_gap(self.gaps, now.arrivals > 0)
    if new:
        find_closest_pair(levels, counts.visits)
    if steering.delay and steering.slots < SLOTS_TO_JUDGE:
        start = now.unit_start * math.exp(self.log_gain.tally.usual if steering.slots else log_gain)
        load = steering.offered / (steering.slots + LOAD_SPAN)
        start *= LIGHT_LOAD * math.exp(-BY_LOAD * now.convexity * load)
        steering.price, steering.start = steering.price * start / steering.start, start
    now.level = level
    self.until_news[level] -= 1


@kernel
def _start_level(self: Adaptive, closest: int, log_gain: float) -> int:
    """It begins with the values of the closest one."""
    plan, new = self.plan, add_level(self.levels, self.counts, log_gain)
    if new < plan.progress.levels and new == self.now.level:
        self.now.level = self.levels.tally.kept
    plan.progress.levels = self.levels.tally.used
    for age in range(plan.progress.ages):
        copy_row(plan, age * MAX_LEVELS + closest, age * MAX_LEVELS + new)
    self.log_gain.seen[new] = self.until_news[new] = 0.0
    return new


@kernel
def _renew(self: Adaptive) -> None:
    plan, progress, now, steering = self.plan, self.plan.progress, self.now, self.steering
    terms = progress.ages * (progress.levels + 12) + progress.largest
    work = progress.levels * (progress.reach + 32) * terms  # of a sweep, roughly
    for _ in range(min(max(WORK_PER_RENEWAL // work, FEWEST_SWEEPS), MOST_SWEEPS)):
        now.credit -= work
        if sweep(plan, self.phases, steering.price, now.level) < SETTLED:
            break
    # With a discount, falling behind can be optimal.
    if plan.discount == 1 and steering.slots > SLOTS_TO_TRUST:
        load = self.load.tally
        error = math.sqrt(load.variance / min(load.slots, load.memory))
        keep_up(plan, steering.price, mean_load(self.counts) - CAUTION * error)
    now.planned_slot, now.planned_price = steering.slots, steering.price
    now.planned_reach = progress.reach


@kernel
def _estimate(self: Adaptive) -> None:
    plan, model, counts, gaps = self.plan, self.plan.model, self.counts, self.gaps
    progress, weight, slots = plan.progress, counts.tally.weight, counts.visits.sum()
    estimate(counts, model.dynamics)
    progress.largest = counts.tally.largest
    _doubt_the_largest(model.dynamics.arrivals[: progress.largest + 1], weight / slots)
    find_closest_pair(self.levels, counts.visits)
    for h in range(progress.levels):
        model.gains[h], model.shares[h] = math.exp(self.levels.centres[h]), counts.visits[h] / slots
        self.until_news[h] = (NEWS - 1) * counts.visits[h] / weight
    ages = _estimate_traffic(gaps, self.phases, model.chances)
    for age in range(progress.ages, ages):
        for h in range(progress.levels):
            copy_row(plan, (age - 1) * MAX_LEVELS + h, age * MAX_LEVELS + h)
    progress.ages = ages
    kept = counts.tally.growth ** float(self.now.planned_slot - self.steering.slots)
    scale(gaps.slots, kept)
    scale(gaps.arrivals, kept)


@kernel
def _estimate_traffic(gaps: Gaps, phases: Phases | None, chances: np.ndarray) -> int:
    """Returns how many ages or states the plan is to tell apart."""
    if phases is None:
        return estimate_chances(gaps, chances)
    estimate_phases(phases)
    return len(phases.laws)


@kernel
def _doubt_the_largest(law: np.ndarray, one_slot: float) -> None:
    """Count the largest arrival as the second largest, and leave out the empty slots.

    One burst, such as a video's first frame, is no evidence of more, and expecting too much costs
    energy exponentially.
    """
    moved = min(law[-1], one_slot)
    law[-1] -= moved
    second = len(law) - 1
    while second > 1 and law[second] < one_slot / 2:
        second -= 1
    law[second] += moved
    total = law[1:].sum()
    if total > 1e-200:  # with a `memory`, a long silence wears the counts down to nothing
        scale(law, 1 / total)
