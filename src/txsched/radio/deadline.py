"""`adaptive` with a deadline, on a radio or on the paper's link.

The ages of all packets are far too many states for a table of values. But packets leave in order,
so their ages only say how long the queue may be in each coming slot. With those limits known, the
backlog alone is a state again. So it plans backwards from a little past the deadline, on the
counted channel and a forecast of the arrivals, acts on that plan for a few slots, and plans anew.

In a plan each overdue packet costs a penalty in every slot. While none may be late the penalty is
prohibitive, and it falls as unused share builds up.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.planning.bellman import mix_rows
from txsched.radio.adaptive import Model, make_model
from txsched.radio.ages import Ages, begin_slot, make_ages, younger
from txsched.radio.bellman import best_action, extend, minimise
from txsched.radio.power import AWAKE, Radio, drawn, most_packets
from txsched.schedulers.estimate import count, estimate, scale
from txsched.schedulers.interface import Effort, Slot, record
from txsched.settings.scheduler import Options

# A plan serves for this part of the deadline, and no more slots than fit in so many numbers.
REUSE, MAX_KEPT = 1 / 4, 4_000_000
# It is dropped sooner unless it leaves this many times as many packets as its forecast is out by.
DRIFT = 4
# While nothing arrives at an empty queue, a plan's first slot serves this many times.
IDLE_REUSE = 50
# It looks half a deadline and a few slots past the deadline, and further if the radio can sleep.
EXTRA_SLOTS, MAX_SLEEP_SLOTS = 3, 200
# It ends with the queue within this part of its limit, about where it usually is, and each packet
# in it costs this many times what packets have cost so far.
LAST_FILL, LAST_COST = 0.65, 1.5
# Traffic is taken to have been silent until this many deadlines have passed. Otherwise a first
# burst would be expected in every slot, and sent at once.
FIRST_DEADLINES = 2
# The highest penalty, in units of a packet's energy, and the late packets that are kept in hand.
PROHIBITIVE, IN_HAND = 1e6, 4
SLOTS_TO_JUDGE = 500


class Terms(NamedTuple):
    buffer: int
    deadline: int
    late: float
    window: int


class Plan(NamedTuple):
    W: np.ndarray  # for each of its first slots
    forecast: np.ndarray  # arrivals before each of its slots, in all
    status: Any


class Punctual(NamedTuple):
    radio: Radio
    terms: Terms
    model: Model
    ages: Ages
    plan: Plan
    tally: Any

    def see_radio(self, mode: int) -> None:
        self.tally.mode = mode

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        radio, plan, tally, x = self.radio, self.plan, self.tally, backlog[0]
        begin_slot(self.ages, x)
        # With nothing known, or more late than allowed, nothing is safer than sending at once.
        if tally.slots == 0 or 0 < self.terms.late * tally.offered < tally.missed:
            send[0], plan.status.width = x, 0
            return
        status, room = plan.status, self.model.tables.rows[0]
        penalty, strict = _penalty(radio, self.terms, self.model, tally)
        status.arrived += younger(self.ages, 1)
        idle = status.backlog == status.arrived == 0 and status.age < IDLE_REUSE
        slot = 0 if idle else status.age
        drift = status.arrived - plan.forecast[min(slot, len(plan.W))]
        action, usable = 0, slot < len(plan.W) and 0 <= x - drift < status.width
        if usable:
            W = plan.W[slot, :, state]
            action = best_action(radio, 1.0, gain, W, tally.mode, x - drift, room)
            usable = x - max(action, 0) >= DRIFT * abs(drift) and 0.5 < penalty / status.penalty < 2
        if not usable:
            above_rest = tally.energy - tally.slots * (
                radio.sleep if radio.modes > 1 else radio.idle
            )
            status.packet_cost = LAST_COST * max(above_rest, 0.0) / max(tally.offered, 1)
            status.age, status.arrived, status.backlog, status.penalty = 0, 0, x, penalty
            _replan(radio, self.terms, self.model, self.ages, plan)
            action = best_action(radio, 1.0, gain, plan.W[0, :, state], tally.mode, x, room)
        status.age += 1
        due = x - younger(self.ages, self.terms.deadline)
        send[0] = max(action, due) if strict and due > 0 else action

    def learn(self, slot: Slot) -> None:
        ages, tally, left, deadline = self.ages, self.tally, slot.left[0], self.terms.deadline
        count(self.model.counts, slot)
        ages.status.left = left
        in_time = younger(ages, deadline)
        tally.missed += min(max(left - in_time, 0), younger(ages, deadline + 1) - in_time)
        tally.missed += max(left + slot.arrivals[0] - self.terms.buffer, 0)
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
    model, waking = make_model(radio, link, options.memory), radio.waking
    # A plan ends awake, so it must be long enough for sleep to repay the waking.
    saving = radio.idle - radio.sleep
    repaid = waking * max(radio.wake / saving, 1) if saving > 0 else 0
    horizon = deadline + deadline // 2 + EXTRA_SLOTS + min(int(2 * repaid), MAX_SLEEP_SLOTS)
    kept = max(min(int(REUSE * (deadline - waking)), MAX_KEPT // model.tables.W.size), 1)
    plan = Plan(
        np.zeros((kept, *model.tables.W.shape)),
        np.zeros(horizon + 1, dtype=np.int64),
        record(
            age=0, arrived=0, backlog=0, width=0, penalty=1.0, packet_cost=0.0, plans=0, evaluated=0
        ),
    )
    terms = Terms(link.buffer, deadline, float(options.late), options.window)
    tally = record(mode=AWAKE, slots=0, offered=0, missed=0, energy=0.0)
    return Punctual(radio, terms, model, make_ages(deadline + 1), plan, tally)


@kernel
def _penalty(radio: Radio, terms: Terms, model: Model, tally: Any) -> tuple[float, bool]:
    """For an overdue packet in a slot; and whether none may be late now."""
    gain = model.tables.gains[len(model.tables.gains) // 2]
    unit = max(tally.energy / max(tally.offered, 1), drawn(radio, 1, gain) / len(radio.radiated))
    allowed = terms.late * tally.offered
    unused = allowed - tally.missed
    if unused < 1:
        burst = model.counts.tally.largest // (terms.deadline + 1) + 1
        dearest = drawn(radio, min(burst, most_packets(radio, gain)), gain)
        return PROHIBITIVE * max(unit, dearest), True
    recent = allowed * min(terms.window / tally.slots, 1)
    return unit * ((recent + IN_HAND) / unused) ** 2, False


@kernel
def _replan(radio: Radio, terms: Terms, model: Model, ages: Ages, plan: Plan) -> None:
    estimate(model.counts, model.dynamics)
    law, status = model.dynamics.arrivals[: model.counts.tally.largest + 1], plan.status
    seen = min(ages.status.slot / (FIRST_DEADLINES * (terms.deadline + 1)), 1.0)
    scale(law, seen)
    law[0] += 1 - seen
    busy, batch = _part(law, 1, len(law))
    # A short deadline hangs on the very next arrivals, so plan for many and for few of them.
    split = int(busy * batch) + 1 if len(plan.W) == 1 else len(law)
    done = 0.0
    for least, end in ((split, len(law)), (0, split)):
        chance, coming = _part(law, least, end)
        if chance == 0:
            continue
        extra = round(coming) - round(batch * int(busy + 0.5)) if len(plan.W) == 1 else 0
        for k in range(1, len(plan.forecast)):  # in batches of the usual size, evenly spaced
            plan.forecast[k] = round(batch * int(k * busy + 0.5)) + extra
        if done == 0:
            longest = status.backlog
            for k in range(len(plan.forecast)):
                longest = max(longest, _limit(terms, model, ages, plan.forecast, k))
            status.width = min(longest + len(law), terms.buffer) + 1
        done += chance
        _plan_backwards(radio, terms, model, ages, plan, chance / done)
    status.plans += 1


@kernel
def _part(law: np.ndarray, least: int, end: int) -> tuple[float, float]:
    """The chance of arrivals in this range, and their mean if they are."""
    chance = packets = 0.0
    for a in range(least, min(end, len(law))):
        chance, packets = chance + law[a], packets + a * law[a]
    return chance, packets / chance if chance else 0.0


@kernel
def _limit(terms: Terms, model: Model, ages: Ages, forecast: np.ndarray, slot: int) -> int:
    """The most packets that this slot of the plan may leave, with none overdue or at risk."""
    coming = forecast[slot] - forecast[max(slot - terms.deadline, 0)]
    headroom = min(model.counts.tally.largest + 2, math.ceil(terms.buffer / 4))
    return min(younger(ages, terms.deadline - slot) + coming, terms.buffer - headroom)


@kernel
def _plan_backwards(
    radio: Radio, terms: Terms, model: Model, ages: Ages, plan: Plan, weight: float
) -> None:
    """Blend the values of this forecast into the plan, with that weight."""
    tables, forecast, status = model.tables, plan.forecast, plan.status
    size, penalty, last = status.width, status.penalty, len(forecast) - 1
    limit = int(LAST_FILL * _limit(terms, model, ages, forecast, last) + 0.5)
    for mode in range(radio.modes):
        waking = radio.wake * (radio.waking + 1 - mode if AWAKE < mode <= radio.waking else 0)
        for W in tables.W[mode]:
            for x in range(size):
                W[x] = waking + status.packet_cost * x + last * penalty * max(x - limit, 0)
    for slot in range(last - 1, -1, -1):
        minimise(radio, tables, 1.0, size)
        arrivals = min(forecast[slot + 1] - forecast[slot], terms.buffer)
        mixed, limit = tables.rows[0, : size + arrivals], _limit(terms, model, ages, forecast, slot)
        for mode in range(radio.modes):
            for state in range(len(tables.gains)):
                mix_rows(tables.transition[state], tables.J[mode], mixed[:size])
                extend(mixed, size, penalty + max(mixed[size - 1] - mixed[size - 2], 0.0))
                W, ahead = tables.W[mode, state, :size], mixed[arrivals:]
                for x in range(size):
                    W[x] = ahead[x] + penalty * np.int32(max(x - limit, 0))
                if slot < len(plan.W):
                    kept = plan.W[slot, mode, state]
                    for x in range(size):
                        kept[x] = (1 - weight) * kept[x] + weight * W[x]
    status.evaluated += last * radio.modes * len(tables.gains) * size
