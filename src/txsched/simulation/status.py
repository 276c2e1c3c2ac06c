"""What can be read off a running scheduler, whichever method it is."""

import math
from typing import Any

from txsched.schedulers import adaptive
from txsched.settings.scheduler import Aim


def inner(scheduler: Any) -> Any:
    """The method itself, without the radio that it may be on."""
    return getattr(scheduler, "inner", scheduler)


def current_price(scheduler: Any, aim: Aim) -> float:
    if aim.knob in ("price", "deadline"):
        return aim.value if aim.knob == "price" else math.nan
    method = inner(scheduler)
    return float((method.steering if hasattr(method, "steering") else method.multiplier).price)


def is_infeasible(scheduler: Any) -> bool:
    """Only `adaptive`, in each of its forms, keeps the counts from which to tell."""
    method = inner(scheduler)
    if isinstance(method, adaptive.Adaptive):
        return bool(adaptive.is_infeasible(method))
    return hasattr(method, "is_infeasible") and method.is_infeasible()


def is_asleep(scheduler: Any) -> bool:
    return inner(scheduler) is not scheduler and scheduler.is_asleep()
