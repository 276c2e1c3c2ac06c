"""Ours: steering the price to an energy budget or a mean delay.

A proportional-integral controller acts on the logarithm of the price, so it has no units to tune.
Its input is the debt: how far the run so far is over its target, in slots' worth of the target.
Keeping the debt small meets the target whenever the run happens to end.
"""

import math
from typing import Any

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.schedulers.interface import Slot, record
from txsched.settings.scheduler import Aim

Steering = Any  # the record that `make_steering` makes


def make_steering(link: Link, aim: Aim, P=dict(kb=8.0, kd=1.0, t0=100.0, tb=0.05, td=0.01, i=4.0, clip=3.0)) -> Steering:
    price = {"price": aim.value, "budget": 3 / aim.value, "delay": aim.value**1.0 / link.energy[link.states // 2, 1] / 2}[aim.knob]
    return record(
        price=float(price), level=math.log(price), debt=0.0, slots=0, offered=0,
        budget=float(aim.value * (aim.knob == "budget")), delay=float(aim.value * (aim.knob == "delay")),
        k=P["kb"] if aim.knob == "budget" else -P["kd"], t0=P["t0"], tt=P["tb"] if aim.knob == "budget" else P["td"], i=P["i"], clip=P["clip"],
    )


@kernel
def steer(steering: Steering, slot: Slot) -> None:
    steering.slots += 1
    steering.offered += slot.arrivals[0]
    if steering.budget:
        steering.debt += slot.energy / steering.budget - 1
    elif steering.delay:
        load = max(steering.offered, 1) / steering.slots
        steering.debt += (slot.left[0] / steering.delay - slot.sent) / load
    else:
        return
    patience = steering.t0 + steering.tt * steering.slots
    push = min(max(steering.k * steering.debt / patience, -steering.clip), steering.clip)
    steering.level += push / (steering.i * patience)
    steering.price = math.exp(steering.level + push)
