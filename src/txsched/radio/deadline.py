"""`adaptive` with a deadline: it follows a plan or a timer, whichever would have done best so far.

The plan (`lookahead`) weighs the channel, but its forecast is rough. On periodic or sparse traffic
one of the `timers` is better. All of them run side by side on queues of their own.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.radio.adaptive import Model, make_model
from txsched.radio.ages import Ages, begin_slot, make_ages
from txsched.radio.lookahead import Plan, Terms, in_stages, make_plan, planned_action
from txsched.radio.power import AWAKE, Radio, drawn, most_packets
from txsched.radio.timers import (
    Now,
    admit,
    answer,
    carry_out,
    make_now,
    make_queues,
    observe,
    take_rule,
)
from txsched.schedulers.estimate import count
from txsched.schedulers.interface import Effort, Slot, record
from txsched.settings.scheduler import Options

# The first rows of `queues`. The timers follow.
REAL, PLANNED = 0, 1
# In units of a packet's energy, the plan's penalty while none may be late, and while the whole
# share is unused. It rises as that is used up, and so many late packets are kept in hand.
PROHIBITIVE, LENIENT, IN_HAND = 1e6, 0.05, 4
# A timer may be followed if it would have made no more packets late than this many times those
# that may still be, or than this fraction of one.
TRUST, UNLIKELY = 3.0, 0.05
# A cycle is the longest that a radio takes from one sleep to the next. Scores are smoothed over so
# many, or else the rule that is just about to wake would always seem the best. A new leader must
# be ahead by this part of a cycle's energy.
SMOOTHING, LEAD = 1.0, 0.1
# Planning takes long, so it rests while it is this far behind, which is judged every few cycles.
# Whenever the run has doubled in length it is put no more than half as far behind, and tried again.
BEHIND, CYCLES = 0.01, 8
SLOTS_TO_JUDGE = 500


class Punctual(NamedTuple):
    radio: Radio
    terms: Terms
    model: Model
    ages: Ages
    plan: Plan
    tally: Any
    queues: np.ndarray
    now: Now

    def see_radio(self, mode: int) -> None:
        self.tally.mode = mode

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        radio, terms, model, ages, plan, tally, queues, now = self
        x, real, planned = backlog[0], queues[REAL], queues[PLANNED]
        largest = model.counts.tally.largest
        begin_slot(ages, x)
        observe(now, radio, ages, gain, terms.buffer, largest)
        for queue in queues:
            admit(queue, now, terms.buffer)
        if real.backlog != x:  # its errors were others, or the caller sent something else
            real.backlog, real.spare = x, 0
        real.mode = tally.mode
        _judge(radio, terms, tally, now, model.tables.gains, largest)
        if _choose_leader(queues, tally, now, terms.deadline, radio.modes):
            plan.status.width = 0  # it was made for another queue
        if tally.leader == PLANNED or tally.resting:
            planned.energy += now.packet_cost * (planned.backlog - x)
            planned.backlog, planned.mode = x, tally.mode
        # With nothing known, or a deadline that seems out of reach, sending all is the safest.
        intended = planned.backlog
        if tally.slots and not (tally.resting or tally.hopeless):
            intended = planned_action(terms, model, ages, plan, planned, state, now)
        else:
            plan.status.width = 0
        for row in range(len(queues)):
            if row == PLANNED:  # while it rests, it does as the real queue does
                action = send[0] if tally.resting else intended
            elif row == REAL and tally.leader == PLANNED:
                action = intended
            else:
                action = answer(queues[row], radio, ages, now)
            if row == REAL:
                send[0] = action
            carry_out(queues[row], action, radio, ages, now)

    def learn(self, slot: Slot) -> None:
        tally, now, left = self.tally, self.now, slot.left[0]
        count(self.model.counts, slot)
        self.ages.status.left = left
        missed = min(max(left - now.in_time, 0), now.expiring)
        missed += max(left + slot.arrivals[0] - self.terms.buffer, 0)
        tally.missed += missed
        tally.unavoidable += missed * now.strict
        tally.slots += 1
        tally.offered += slot.arrivals[0]
        tally.energy += slot.energy

    def effort(self) -> Effort:
        status = self.plan.status
        return Effort(status.plans, status.evaluated, self.plan.W[..., : status.width].size)

    def is_infeasible(self) -> bool:
        tally = self.tally
        return bool(
            tally.slots >= SLOTS_TO_JUDGE and tally.missed > self.terms.late * tally.offered
        )


def make_punctual(radio: Radio, link: Link, deadline: int, options: Options) -> Punctual:
    model = make_model(in_stages(radio), link, options.memory)
    terms = Terms(link.buffer, deadline, float(options.late), options.window)
    tally = record(
        mode=AWAKE,
        slots=0,
        offered=0,
        missed=0,
        energy=0.0,
        unavoidable=0,  # missed although it tried its hardest
        hopeless=False,  # then only the timers that leave half the deadline to spare may lead
        wary=False,  # of all timers
        leader=PLANNED,
        resting=False,
    )
    plan = make_plan(radio, model, deadline)
    queues = make_queues(radio, deadline, terms.late, PLANNED + 1)
    return Punctual(radio, terms, model, make_ages(deadline + 1), plan, tally, queues, make_now())


@kernel
def _judge(
    radio: Radio, terms: Terms, tally: Any, now: Now, gains: np.ndarray, largest: int
) -> None:
    """What packets cost, and what it costs that one is late."""
    offered, rest = max(tally.offered, 1), radio.sleep if radio.waking else radio.idle
    now.packet_cost = max(tally.energy - tally.slots * rest, 0.0) / offered
    gain, allowed = gains[len(gains) // 2], terms.late * tally.offered
    unit = max(tally.energy / offered, drawn(radio, 1, gain) / len(radio.radiated))
    # Packets that come together are late together, so the largest arrival is kept in hand too.
    now.unused = allowed - tally.missed - min(max(largest - 1, 0), allowed / 2)
    now.strict = now.unused < 1
    tally.hopeless = 0 < allowed < tally.missed and tally.unavoidable > allowed / 2
    if not terms.late:  # then a timer cannot be given the chance to fail, so expect the worst
        sure = most_packets(radio, min(now.weakest, gains[0]))
        now.rate, tally.wary = min(now.rate, max(sure, 0.1)), not sure
    if now.strict:
        burst = min(largest // (terms.deadline + 1) + 1, most_packets(radio, gain))
        now.penalty = PROHIBITIVE * max(unit, drawn(radio, burst, gain))
    else:
        recent = allowed * min(terms.window / tally.slots, 1)
        now.penalty = LENIENT * unit * ((recent + IN_HAND) / now.unused) ** 2


@kernel
def _choose_leader(queues: np.ndarray, tally: Any, now: Now, deadline: int, modes: int) -> bool:
    """Returns whether the plan has just taken the lead."""
    cycle, tolerated = deadline + modes, max(TRUST * (now.unused - 1), UNLIKELY)
    lead = LEAD * now.packet_cost * now.load * cycle
    leader, fewest, least = PLANNED, math.inf, math.inf
    for row in range(PLANNED, len(queues)):
        queue = queues[row]
        spent = queue.energy + now.packet_cost * queue.backlog
        queue.score += (spent - queue.score) / (SMOOTHING * cycle)
        score = queue.score - lead * (row == tally.leader)
        excess = max(max(queue.missed, queue.risked) - tolerated, 0.0)
        if row == PLANNED:
            excess = math.inf if tally.resting or tally.hopeless else 0.0
        elif tally.hopeless and 2 * queue.due > deadline:
            excess = math.inf
        if excess < fewest or (excess == fewest and score <= least):
            leader, fewest, least = row, excess, score
    if now.slots % (CYCLES * cycle) == 0:
        planned, best, rounds = queues[PLANNED], queues[leader].score, now.slots // (CYCLES * cycle)
        if rounds & (rounds - 1) == 0:
            forgiven = max(planned.score - (1 + BEHIND / 2) * best, 0.0)
            planned.score, planned.energy = planned.score - forgiven, planned.energy - forgiven
        tally.resting = (1 + BEHIND) * best < planned.score
    if tally.wary or (fewest > 0 and not tally.hopeless):  # no timer is safe
        leader, tally.resting = PLANNED, False
    if leader == tally.leader:
        return False
    tally.leader = leader
    take_rule(queues[REAL], queues[leader])
    return leader == PLANNED
