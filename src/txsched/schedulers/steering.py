"""Ours: steering the price to an energy budget or a mean delay.

It acts on the logarithm of the price, and measures errors in slots' worth of the target, so there
are no units to tune. `level` is a Robbins–Monro estimate of the price that meets the target. On
top of it comes a push that repays the debt, the sum of all errors so far, by the end of the
window. Repaying sooner would make the price follow every fade, which wastes energy.
"""

import math
from typing import Any

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Slot, record
from txsched.settings.scheduler import Aim

Steering = Any  # the record that `make_steering` makes

# The change in log price that undoes a relative error: about 1 over each measure's elasticity.
GAINS = {"price": 0.0, "budget": 6.0, "delay": -1.7}
# In slot t the level moves with the step LEVEL_STEP / (t + SETTLING_SLOTS).
LEVEL_STEP = 1.2
SETTLING_SLOTS = 400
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
    )


@kernel
def steer(steering: Steering, slot: Slot, buffer: int) -> None:
    steering.slots += 1
    if not steering.gain:
        return
    lost = max(slot.left[0] + slot.arrivals[0] - buffer, 0)
    steering.offered += slot.arrivals[0]
    steering.lost += lost
    if steering.budget:
        error = slot.energy / steering.budget - 1
    else:
        if lost and slot.left[0] and steering.lost > TOLERATED_LOSS * steering.offered:
            _ease(steering)
        load = max(steering.offered, 1) / steering.slots
        error = (slot.left[0] / steering.delay - slot.sent) / load  # Little's law
    steering.debt += error
    remaining = -steering.slots % steering.window + SHORTEST_REPAYMENT
    push = _within(MAX_PUSH, steering.gain * steering.debt / remaining)
    step = LEVEL_STEP / (min(steering.slots, steering.window) + SETTLING_SLOTS)
    steering.level = _within(MAX_LEVEL, steering.level + step * (push + steering.gain * error))
    steering.price = steering.start * math.exp(steering.level + push)


@kernel
def _ease(steering: Steering) -> None:
    """The buffer cannot hold a queue this long, so aim for a shorter one rather than drop data."""
    steering.delay = max(0.97 * steering.delay, 1e-3)
    steering.level -= 0.1
    steering.debt, steering.eased = max(steering.debt, 0.0), True


@kernel
def _within(limit: float, value: float) -> float:
    return min(max(value, -limit), limit)
