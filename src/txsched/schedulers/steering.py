"""Ours: steering the price to an energy budget or a mean delay.

It acts on the logarithm of the price, and measures errors in slots' worth of the target, so there
are no units to tune. `level` is a Robbins–Monro estimate of the price that meets the target. On
top of it comes a push that repays the debt, the sum of all errors so far, by the end of the
window. Repaying sooner would make the price follow every fade, which wastes energy.

A delay is earned packet by packet, and one burst that meets a fade can use up much of what a window
allows. Cutting the price just then costs dearly, while a little less delay at other times costs
little. So the burstier the traffic, the more it keeps in reserve, and the more gently it steers.
"""

import math
from typing import Any

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Slot, record
from txsched.settings.scheduler import Aim

Steering = Any  # the record that `make_steering` makes

# The change in log price that undoes a relative error: about 1 over each measure's elasticity.
GAINS = {"price": 0.0, "budget": 6.0, "delay": -2.0}
# For a budget, in slot t the level moves with the step LEVEL_STEP / (t + SETTLING_SLOTS).
LEVEL_STEP = 1.2
SETTLING_SLOTS = 400
# For a delay the step is DELAY_STEP over the packets so far, and those of so many slots and delays
# more. The waiting is first taken back to what it would have been without the push.
DELAY_STEP, EARLY_SLOTS, EARLY_DELAYS, ELASTICITY = 0.7, 150, 5, 0.9
# A burst is the packets that come before a typical one, beyond the usual load, within about so many
# slots and delays.
BURST_SLOTS, BURST_DELAYS = 20, 3
# In bursts: the reserve, and what is added to the packets so far and to those that are to come.
RESERVE, EARLY_BURSTS, LATE_BURSTS = 17, 15, 30
# A debt is never repaid in fewer slots than this.
SHORTEST_REPAYMENT = 40
MAX_PUSH = 3.0
MAX_LEVEL = 25.0
TOLERATED_LOSS = 5e-4


def make_steering(link: Link, aim: Aim, window: int) -> Steering:
    start = float(aim.value)
    if aim.knob != "price":  # a first guess, which only has to be within a few powers of ten
        one_packet = float(link.energy[link.states // 2, 1])
        # Long delays save ever less, so their price grows faster than they do.
        for_delay = aim.value * math.sqrt(1 + aim.value) / (2 * one_packet)
        start = 15 / aim.value if aim.knob == "budget" else for_delay
    return record(
        price=start,
        start=start,
        budget=float(aim.value * (aim.knob == "budget")),
        delay=float(aim.value * (aim.knob == "delay")),
        gain=GAINS[aim.knob],
        window=window,
        level=0.0,
        debt=0.0,
        slots=0,
        offered=0,
        lost=0,
        eased=False,
        recent=0.0,  # packets, within a burst's span
        pairs=0.0,  # the sum over all packets of the burst before each
    )


@kernel
def steer(steering: Steering, slot: Slot, buffer: int) -> None:
    steering.slots += 1
    if not steering.gain:
        return
    lost = max(slot.left[0] + slot.arrivals[0] - buffer, 0)
    steering.offered += slot.arrivals[0]
    steering.lost += lost
    remaining = -steering.slots % steering.window + SHORTEST_REPAYMENT
    if steering.budget:
        push = _to_budget(steering, slot.energy, remaining)
    else:
        push = _to_delay(steering, slot.left[0], slot.sent, slot.arrivals[0], remaining)
        if lost and slot.left[0] and steering.lost > TOLERATED_LOSS * steering.offered:
            _ease(steering)
    steering.level = _within(MAX_LEVEL, steering.level)
    steering.price = steering.start * math.exp(steering.level + push)


@kernel
def _to_budget(steering: Steering, energy: float, remaining: int) -> float:
    """Moves the level, and returns the push."""
    error = energy / steering.budget - 1
    steering.debt += error
    push = _within(MAX_PUSH, steering.gain * steering.debt / remaining)
    step = LEVEL_STEP / (min(steering.slots, steering.window) + SETTLING_SLOTS)
    steering.level += step * (push + steering.gain * error)
    return push


@kernel
def _to_delay(steering: Steering, left: int, sent: int, came: int, remaining: int) -> float:
    """Likewise. By Little's law, each packet that is sent earns `delay` slots of waiting."""
    offered, slots, waiting = max(steering.offered, 1), steering.slots, left / steering.delay
    load, last_load = offered / slots, max(steering.offered - came, 1) / max(slots - 1, 1)
    steering.debt = (steering.debt * last_load + waiting - sent) / load

    span = BURST_SLOTS + BURST_DELAYS * steering.delay
    steering.pairs += came * (steering.recent + (came - 1) / 2 - load * min(span, slots))
    steering.recent += came - steering.recent / span
    burst = max(steering.pairs, 0.0) / offered / load  # in slots of the usual load

    last_push = math.log(steering.price / steering.start) - steering.level
    error = (waiting * math.exp(-ELASTICITY * last_push) - sent) / load
    early = EARLY_SLOTS + EARLY_DELAYS * steering.delay + EARLY_BURSTS * burst
    steering.level -= DELAY_STEP * error / (min(slots, steering.window) + early)
    affordable = 1 - (steering.debt + RESERVE * burst) / (remaining + LATE_BURSTS * burst)
    return _within(MAX_PUSH, -steering.gain * math.log(max(affordable, 1e-9)))


@kernel
def _ease(steering: Steering) -> None:
    """The buffer cannot hold a queue this long, so aim for a shorter one rather than drop data."""
    steering.delay = max(0.97 * steering.delay, 1e-3)
    steering.level -= 0.1
    steering.debt, steering.eased = max(steering.debt, 0.0), True


@kernel
def _within(limit: float, value: float) -> float:
    return min(max(value, -limit), limit)
