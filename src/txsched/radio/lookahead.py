"""Planning for a deadline, on a radio or on the paper's link.

The ages of all packets are far too many states for a table of values. But packets leave in order,
so their ages only say how long the queue may be in each coming slot. With those limits known, the
backlog alone is a state again. So it plans backwards from a little past the deadline, on the
counted channel and a forecast of the arrivals, acts on that plan for a few slots, and plans anew.
In a plan each overdue packet costs a penalty in every slot.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.planning.bellman import mix_rows
from txsched.radio.adaptive import Model
from txsched.radio.ages import Ages, younger
from txsched.radio.bellman import best_action, extend, minimise
from txsched.radio.power import AWAKE, Radio
from txsched.radio.timers import Now, Queue
from txsched.schedulers.estimate import estimate, scale
from txsched.schedulers.interface import record

# A plan serves for this part of the deadline. It keeps as many of those slots, evenly spaced, as
# fit in so many numbers.
REUSE, MAX_KEPT = 1 / 4, 4_000_000
# It is dropped sooner unless it leaves this many times as many packets as its forecast is out by,
# but not before this part of its length has passed. So the work grows no faster than the deadline.
DRIFT, SOONEST = 4, 1 / 24
# While nothing arrives at an empty queue, a plan's first slot serves this many times, or for a
# quarter as long as it has been counting.
IDLE_REUSE = 50
# It looks half a deadline and a few slots past the deadline, and further if the radio can sleep.
EXTRA_SLOTS, MAX_SLEEP_SLOTS = 3, 200
# It ends with the queue within this part of its limit, about where it usually is, and each packet
# in it costs this many times what packets have cost so far.
LAST_FILL, LAST_COST = 0.65, 1.5
# Traffic is taken to have been silent until this many deadlines have passed. Otherwise a first
# burst would be expected in every slot, and sent at once.
FIRST_DEADLINES = 2
# A longer tail is planned as this many stages, of random length and the same mean in all.
STAGES = 4


class Terms(NamedTuple):
    buffer: int
    deadline: int
    late: float
    window: int


class Plan(NamedTuple):
    radio: Radio  # with its tail in stages
    stage: float  # the slots in each of them but the last, which has one
    stride: int
    W: np.ndarray  # for its first slots, a stride apart
    forecast: np.ndarray  # arrivals before each of its slots, in all
    status: Any


def in_stages(radio: Radio) -> Radio:
    stages = min(radio.tail, STAGES)
    return radio._replace(tail=stages, modes=1 + radio.waking + stages)


def make_plan(radio: Radio, model: Model, deadline: int) -> Plan:
    # A plan ends awake, so it must be long enough for sleep to repay the waking.
    saving, waking = radio.idle - radio.sleep, radio.waking
    repaid = waking * max(radio.wake / saving, 1) if saving > 0 else 0
    horizon = deadline + deadline // 2 + EXTRA_SLOTS + min(int(2 * repaid), MAX_SLEEP_SLOTS)
    served = max(int(REUSE * (deadline - waking)), 1)
    kept = min(served, max(MAX_KEPT // model.tables.W.size, 1))
    counters = dict.fromkeys(("age", "arrived", "backlog", "width"), 0)
    return Plan(
        in_stages(radio),
        max((radio.tail - 1) / (STAGES - 1), 1.0),
        served // kept,
        np.zeros((kept, *model.tables.W.shape)),
        np.zeros(horizon + 1, dtype=np.int64),
        record(**counters, penalty=1.0, packet_cost=0.0, plans=0, evaluated=0),
    )


@kernel
def planned_action(
    terms: Terms, model: Model, ages: Ages, plan: Plan, queue: Queue, state: int, now: Now
) -> int:
    status, mode, x = plan.status, queue.mode, queue.backlog
    if mode < AWAKE:
        mode = -1 - int((-1 - mode) / plan.stage + 0.5)
    status.arrived += now.arrivals
    idle = status.backlog == status.arrived == 0 and status.age < IDLE_REUSE + now.slots / 4
    row = 0 if idle else (status.age + plan.stride - 1) // plan.stride
    drift = status.arrived - plan.forecast[min(row, len(plan.W)) * plan.stride]
    usable = row < len(plan.W) and 0.5 < now.penalty / status.penalty < 2
    fresh = status.age < SOONEST * len(plan.forecast) and x < status.width
    while True:
        usable = usable and (fresh or 0 <= x - drift < status.width)
        if not usable:
            status.age, status.arrived, status.backlog, row, drift = 0, 0, x, 0, 0
            status.penalty, status.packet_cost = now.penalty, LAST_COST * now.packet_cost
            _replan(terms, model, ages, plan)
        # Packets beyond the forecast are too young to matter.
        seen, W = min(max(x - drift, 0), status.width - 1), plan.W[row, :, state]
        action = best_action(plan.radio, 1.0, now.gain, W, mode, seen, model.tables.rows[0])
        if not usable or fresh or x - max(action, 0) >= DRIFT * abs(drift):
            break
        usable = False
    status.age += 1
    due = x - now.in_time
    return max(action, due) if now.strict and due > 0 else action


@kernel
def _replan(terms: Terms, model: Model, ages: Ages, plan: Plan) -> None:
    estimate(model.counts, model.dynamics)
    law, status = model.dynamics.arrivals[: model.counts.tally.largest + 1], plan.status
    seen = min(ages.status.slot / (FIRST_DEADLINES * (terms.deadline + 1)), 1.0)
    scale(law, seen)
    law[0] += 1 - seen
    busy, batch = _part(law, 1, len(law))
    # Waiting would look useless if nothing were to come.
    busy = max(busy, 1 / (terms.deadline + 1))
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
        _plan_backwards(terms, model, ages, plan, chance / done)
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
def _plan_backwards(terms: Terms, model: Model, ages: Ages, plan: Plan, weight: float) -> None:
    """Blend the values of this forecast into the plan, with that weight."""
    radio, tables, forecast, status = plan.radio, model.tables, plan.forecast, plan.status
    size, penalty, last = status.width, status.penalty, len(forecast) - 1
    limit = int(LAST_FILL * _limit(terms, model, ages, forecast, last) + 0.5)
    for mode in range(-radio.tail, radio.waking + 1):
        waking = radio.wake * (radio.waking + 1 - mode) * (mode > AWAKE)
        waking += (radio.idle - radio.sleep) * _tail_left(plan, mode)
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
        for mode in range(-1, -radio.tail, -1):  # silence may leave it in the same stage
            _blend(tables.W[mode], tables.W[mode - 1], 1 - 1 / plan.stage, size)
        row = slot // plan.stride
        for mode in range(radio.modes * (slot % plan.stride == 0 and row < len(plan.W))):
            _blend(plan.W[row, mode], tables.W[mode], weight, size)
    status.evaluated += last * radio.modes * len(tables.gains) * size


@kernel
def _tail_left(plan: Plan, mode: int) -> float:
    return 1 + (-1 - mode) * plan.stage if mode < AWAKE else 0.0


@kernel
def _blend(into: np.ndarray, rows: np.ndarray, weight: float, size: int) -> None:
    for state in range(len(into)):
        kept, row = into[state], rows[state]
        for x in range(size):
            kept[x] = (1 - weight) * kept[x] + weight * row[x]
