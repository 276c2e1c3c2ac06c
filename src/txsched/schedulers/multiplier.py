"""The price λ: fixed, or adapted to an energy budget.

Eq. 13's stochastic subgradient and Lyapunov's virtual queue are one update, with a step that
falls as 1/n or stays constant. The paper gives neither a scale. A gain has units of 1/energy², so
ours is a pure number over the budget squared.

Nor does it give a first price. At a price of 0 the sender empties its queue at an exponential cost,
and that one slot can raise the price beyond recall. So the price starts at a floor and never goes
below it. A price has units of 1/energy, so the floor is a pure number over the budget.
"""

from typing import Any

from txsched.jit import kernel
from txsched.schedulers.interface import record
from txsched.settings.scheduler import Aim, Options

Multiplier = Any  # the record that `_multiplier` makes

# Eq. 13 takes one step for each evaluation of the long-term cost, so n counts stretches of this
# many slots, after which 0.95^t is under 1%. If it counted slots, one costly slot among the first
# few would raise the price further than all the later steps could bring it back.
SLOTS_PER_STEP = 100


def subgradient(aim: Aim, options: Options) -> Multiplier:
    return _multiplier(aim, options, options.subgradient_scale, falling=True)


def virtual_queue(aim: Aim, options: Options) -> Multiplier:
    return _multiplier(aim, options, options.queue_scale, falling=False)


def _multiplier(aim: Aim, options: Options, scale: float, falling: bool) -> Multiplier:
    floor, budget, gain = float(aim.value), 0.0, 0.0  # a price that never moves
    if aim.knob != "price":
        budget = float(aim.value)
        floor, gain = options.price_floor / budget, scale / budget**2 if options.scaled else 1.0
    return record(price=floor, floor=floor, budget=budget, gain=gain, falling=falling, slots=0)


@kernel
def adapt(multiplier: Multiplier, energy: float) -> None:
    """Eq. 13, with one slot's energy standing in for the long-term cost."""
    n = 1 + multiplier.slots // SLOTS_PER_STEP
    step = multiplier.gain / n if multiplier.falling else multiplier.gain
    multiplier.slots += 1
    multiplier.price = max(multiplier.price + step * (energy - multiplier.budget), multiplier.floor)
