"""The delays of single packets. The oldest leave first, so they follow from a run's counts."""

import numpy as np

from txsched.jit import kernel
from txsched.model.paths import SamplePath
from txsched.schedulers.interface import History

IN_SLOTS = ("delay", "delay_p50", "delay_p99", "delay_max")
PERCENTILES = {"delay_p50": 0.5, "delay_p99": 0.99, "delay_max": 1.0}


def packet_delays(path: SamplePath, history: History, deadline: int | None) -> dict[str, float]:
    """Percentiles over the packets delivered, and the share of all that missed the deadline.

    A lost packet has missed it, and so has one that is overdue when the run ends. One that is
    not yet due then is neither late nor `unsent`.
    """
    slots, admitted = len(history.energy), path.arrivals - history.lost
    delivered, everyone = np.zeros((2, slots + 1))
    for came, went in zip(admitted.T, history.sent.T, strict=True):
        came, went = came.cumsum(), went.cumsum()
        if came.dtype == float:  # or rounding would leave a crumb to wait for ever
            came, went = came.round(6), went.round(6)
        _count_waits(came, went, everyone, delivered)
    within = (delivered if delivered.any() else everyone).cumsum()
    figures = {
        name: float(np.searchsorted(within, share * within[-1]))
        for name, share in PERCENTILES.items()
    }
    missed = 0 if deadline is None else everyone[deadline + 1 :].sum() + history.lost.sum()
    offered = max(path.arrivals.sum(), 1)
    if deadline is not None:
        figures["unsent"] = float((everyone - delivered)[deadline + 1 :].sum() / offered)
    return figures | {"late": float(missed / offered)}


@kernel
def _count_waits(
    came: np.ndarray, went: np.ndarray, everyone: np.ndarray, delivered: np.ndarray
) -> None:
    """Add up the packets by their wait, from how many had come and gone by each slot."""
    slots, leaving, counted = len(came), 0, 0 * came[0]
    for coming in range(slots):
        while counted < came[coming]:
            while leaving < slots and went[leaving] <= counted:
                leaving += 1
            last = min(came[coming], went[leaving]) if leaving < slots else came[coming]
            wait = max(leaving - coming - 1, 0)
            everyone[wait] += last - counted
            delivered[wait] += (last - counted) * (leaving < slots)
            counted = last
