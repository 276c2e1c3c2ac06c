"""How long the queued packets have waited. The oldest leave first, so counts are enough."""

from typing import Any, NamedTuple

import numpy as np

from txsched.radio.power import portable
from txsched.schedulers.interface import record


class Ages(NamedTuple):
    admitted: np.ndarray  # packets so far, as of each of the last slots; a ring
    status: Any


def make_ages(oldest: int) -> Ages:
    return Ages(np.zeros(oldest + 1, dtype=np.int64), record(slot=0, left=0))


@portable
def begin_slot(ages: Ages, backlog: int) -> None:
    """Whatever was not left by the last slot is new."""
    admitted, status = ages
    so_far = admitted[status.slot % len(admitted)]
    status.slot += 1
    admitted[status.slot % len(admitted)] = so_far + max(backlog - status.left, 0)


@portable
def younger(ages: Ages, slots: int) -> int:
    """Packets that came too lately to have waited this many slots, whether still queued or not."""
    admitted, now = ages.admitted, ages.status.slot
    return admitted[now % len(admitted)] - admitted[(now - max(slots, 0)) % len(admitted)]
