"""What can be read off a running scheduler, whichever method it is."""

from typing import Any

from txsched.schedulers import adaptive
from txsched.settings.scheduler import Aim


def current_price(scheduler: Any, aim: Aim) -> float:
    if aim.knob == "price":
        return aim.value
    steers = isinstance(scheduler, adaptive.Adaptive)
    return float((scheduler.steering if steers else scheduler.multiplier).price)


def is_infeasible(scheduler: Any) -> bool:
    """Only `adaptive` keeps the counts from which to tell."""
    return isinstance(scheduler, adaptive.Adaptive) and bool(adaptive.is_infeasible(scheduler))
