"""The price λ: fixed, or adapted to an energy budget.

Eq. 13's stochastic subgradient and Lyapunov's virtual queue are one update, with a step that
falls as 1/n or stays constant. The paper gives neither a scale. A gain has units of 1/energy², so
ours is a pure number over the budget squared.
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
    return _multiplier(aim, options.subgradient_scale if options.scaled else None, falling=True)


def virtual_queue(aim: Aim, options: Options) -> Multiplier:
    return _multiplier(aim, options.queue_scale if options.scaled else None, falling=False)


def _multiplier(aim: Aim, scale: float | None, falling: bool) -> Multiplier:
    if aim.knob == "price":
        price, budget, gain = aim.value, 0.0, 0.0
    else:
        price, budget, gain = 0.0, aim.value, scale / aim.value**2 if scale else 1.0
    return record(price=float(price), budget=float(budget), gain=gain, falling=falling, slots=0)


@kernel
def adapt(multiplier: Multiplier, energy: float) -> None:
    """Eq. 13, with one slot's energy standing in for the long-term cost."""
    n = 1 + multiplier.slots // SLOTS_PER_STEP
    step = multiplier.gain / n if multiplier.falling else multiplier.gain
    multiplier.slots += 1
    multiplier.price = max(multiplier.price + step * (energy - multiplier.budget), 0.0)
