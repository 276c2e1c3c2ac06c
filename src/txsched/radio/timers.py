"""Simple rules for a deadline, each tried on a queue of its own that gets the real arrivals.

The channel and the arrivals do not depend on the decisions, so what a rule spends there is what it
would have spent. A rule sleeps for as long as its packets can wait, and then sends them.
"""

import math
from itertools import product
from typing import Any

import numpy as np

from txsched.jit import kernel
from txsched.radio.ages import Ages, younger
from txsched.radio.power import AWAKE, Radio, drawn, fits, step
from txsched.schedulers.interface import SLEEP, record

# Errors and fades need slack: a rule sends so many slots before the deadline, or this part of it.
SLACKS, SLACK_PARTS = (0, 1, 2, 3, 5, 8), (1 / 8, 1 / 4, 1 / 2)
# It stops when the queue is empty, or when the rest can wait this part of the deadline.
ENOUGH = 0.6
# It may send this part of the deadline early, if the log of the gain is so far above its mean.
EARLY, GOOD = 0.25, 0.3
# If none may be late, errors must use up the slack with less than this chance.
NEVER = 2e-6

QUEUE = np.dtype(
    [
        # The rule.
        ("due", int),  # the wait after which a packet is to leave
        ("enough", int),
        ("early", int),
        ("eager", bool),  # whether it sends all that comes during the tail
        # Its queue.
        ("backlog", int),
        ("mode", int),
        ("sending", bool),
        ("spare", int),  # slots until it must send
        # What came of it.
        ("energy", float),
        ("missed", float),
        ("risked", float),  # the packets that errors alone could be expected to make late
        ("score", float),
    ],
    align=True,
)
Queue = Any  # one such record
Now = Any  # the record that `make_now` makes
NO_HURRY = 2**40


def make_queues(radio: Radio, deadline: int, late: float, blank: int) -> np.ndarray:
    """So many without a rule, and then the timers, if the radio gains by sending in bursts."""
    slacks = {*SLACKS, *(int(part * deadline) for part in SLACK_PARTS), deadline - radio.waking}
    usable = (slack for slack in slacks if 0 <= slack < deadline)
    dues = sorted(deadline - s for s in usable if late or radio.error_rate ** (s + 1) < NEVER)
    rules = [(0, 0, 0, False)] * blank + [
        (due, enough, early, eager)
        for due in [0, *dues] * (radio.can_sleep or radio.active > radio.idle)
        for early, enough, eager in product(
            sorted({0, int(EARLY * due)}, reverse=True),
            (int(ENOUGH * due) + 1, NO_HURRY),
            sorted({False, radio.tail > 0}, reverse=True),
        )
    ]
    return np.rec.array([(*rule, 0, AWAKE, False, 0, 0, 0, 0, 0) for rule in rules], dtype=QUEUE)


def make_now() -> Now:
    """What all of the queues share in a slot."""
    return record(
        slots=0,
        arrivals=0,
        load=0.0,
        in_time=0,  # the newest packets, which can wait another slot
        expiring=0,  # those before them, which cannot
        room=0,  # the longest queue that is safe from overflowing
        gain=1.0,
        usual_log_gain=0.0,
        good=False,
        burst=0,
        rate=1.0,  # the packets that a burst gets through, on average
        seed=1,
        luck=0.0,
        weakest=math.inf,  # of the gains
        # These are the caller's to set.
        unused=0.0,  # packets that may still be late
        strict=True,
        penalty=0.0,
        packet_cost=0.0,
    )


@kernel
def observe(now: Now, radio: Radio, ages: Ages, gain: float, buffer: int, largest: int) -> None:
    deadline, log_gain = len(ages.admitted) - 2, math.log(gain)
    now.slots += 1
    now.arrivals, now.in_time = younger(ages, 1), younger(ages, deadline)
    now.expiring = younger(ages, deadline + 1) - now.in_time
    now.load += (now.arrivals - now.load) / now.slots
    now.room = buffer - min(largest + 2, (buffer + 3) // 4)
    now.usual_log_gain += (log_gain - now.usual_log_gain) / now.slots
    now.gain, now.good = gain, log_gain > now.usual_log_gain + GOOD
    now.weakest = min(now.weakest, gain)
    now.burst = _best_burst(radio, gain)
    now.rate += (max(now.burst * (1 - radio.error_rate), 0.1) - now.rate) / now.slots
    # The real errors tell nothing of sends that were not made, so these are Lehmer's generator's.
    now.seed = now.seed * 48271 % (2**31 - 1)
    now.luck = now.seed / 2**31


@kernel
def take_rule(queue: Queue, of: Queue) -> None:
    queue.due, queue.enough, queue.early, queue.eager = of.due, of.enough, of.early, of.eager
    queue.spare = 0


@kernel
def _best_burst(radio: Radio, gain: float) -> int:
    """The send that adds least to the power for each packet, which is 0 in a deep fade."""
    best, least = 0, np.inf
    while fits(radio, best + 1, gain):
        each = (drawn(radio, best + 1, gain) - radio.idle) / (best + 1)
        if each > least:
            break
        best, least = best + 1, each
    return best


@kernel
def admit(queue: Queue, now: Now, buffer: int) -> None:
    queue.spare -= 1
    if now.arrivals:
        queue.missed += max(queue.backlog + now.arrivals - buffer, 0)
        queue.backlog = min(queue.backlog + now.arrivals, buffer)
        queue.spare = min(queue.spare, queue.due + 1 - math.ceil(queue.backlog / now.rate))


@kernel
def _look_back(queue: Queue, ages: Ages, rate: float) -> int:
    """Renew `spare` from the packets' ages. Returns the steady send that leaves none overdue."""
    pace, ahead, queue.spare = 0, queue.backlog, NO_HURRY
    for age in range(queue.due + 1):
        if ahead <= 0:
            break
        slots = queue.due + 1 - age
        pace = max(pace, (ahead + slots - 1) // slots)
        queue.spare = min(queue.spare, slots - math.ceil(ahead / rate))
        ahead = queue.backlog - younger(ages, age + 1)
    return pace


@kernel
def answer(queue: Queue, radio: Radio, ages: Ages, now: Now) -> int:
    """What its rule does in this slot."""
    if not queue.backlog:
        queue.sending, queue.spare = False, NO_HURRY
        return SLEEP if queue.due >= radio.waking else 0
    pace = _look_back(queue, ages, now.rate) if queue.sending or queue.spare <= 0 else 0
    spare = min(queue.spare, int((now.room - queue.backlog) / (2 * now.load + 1 / now.slots)))
    start = spare - queue.early * now.good
    if queue.mode > AWAKE:
        return SLEEP if start > radio.waking else 0
    queue.sending = (
        start <= 0 or (queue.sending and spare < queue.enough) or (queue.eager and queue.mode < 0)
    )
    if queue.sending:
        return min(max(now.burst, pace, queue.backlog - now.room), queue.backlog)
    return SLEEP if start > radio.waking else 0


@kernel
def carry_out(queue: Queue, action: int, radio: Radio, ages: Ages, now: Now) -> None:
    deadline, x = len(ages.admitted) - 2, queue.backlog
    sent, through, power, queue.mode = step(radio, queue.mode, x, action, now.gain, now.luck)
    queue.backlog, queue.energy = x - through, queue.energy + power
    queue.missed += min(max(queue.backlog - now.in_time, 0), now.expiring)
    if sent and radio.error_rate:
        due = min(x - younger(ages, queue.due), sent)
        if due > 0 and x <= younger(ages, queue.due + 1):
            tries = (deadline + 1 - queue.due) * (sent - due + 1)
            queue.risked += due * radio.error_rate ** float(tries)
