"""The delays of single packets. The oldest leave first, so they follow from a run's counts."""

import numpy as np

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
    for came, went in zip(admitted.cumsum(axis=0).T, history.sent.cumsum(axis=0).T, strict=True):
        if came.dtype == float:  # or rounding would leave a crumb to wait for ever
            came, went = came.round(6), went.round(6)
        # Packets between two neighbouring totals came in one slot, and went in one slot.
        lasts = np.sort(np.concatenate([came, went]), kind="stable")
        packets = np.diff(lasts, prepend=0)
        lasts, packets = lasts[packets > 0], packets[packets > 0]
        waited = np.searchsorted(went, lasts) - np.searchsorted(came, lasts) - 1
        waited = waited.clip(0)
        everyone += np.bincount(waited, packets, slots + 1)
        delivered += np.bincount(waited, packets * (lasts <= went[-1]), slots + 1)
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
