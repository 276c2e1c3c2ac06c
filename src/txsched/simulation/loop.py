"""The slot loop (Eq. 1), and what is measured on it."""

from typing import Any

import numpy as np

from txsched.jit import kernel
from txsched.model.divisible import amounts
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.schedulers.interface import History, Scheduler, Slot


def run(scheduler: Scheduler, link: Link, path: SamplePath) -> History:
    """Run from an empty queue. A scheduler that is not a NamedTuple gets the loop uncompiled."""
    sent, left, lost = np.zeros((3, *path.arrivals.shape), dtype=amounts(link))
    history = History(sent, left, lost, np.zeros(len(sent)))
    loop: Any = _slots if isinstance(scheduler, tuple) else getattr(_slots, "py_func", _slots)
    loop(scheduler, link, path, np.zeros(link.queues, dtype=amounts(link)), history)
    return history


@kernel
def _slots(
    scheduler: Scheduler, link: Link, path: SamplePath, backlog: np.ndarray, history: History
) -> None:
    for t in range(len(path.arrivals)):
        state, send, left = path.states[t], history.sent[t], history.left[t]
        gain = path.gains[t] if len(path.gains) else link.gains[state]
        scheduler.decide(backlog, state, gain, send)
        sent = 0 * send[0]  # whole or real
        for i in range(len(backlog)):
            sent += send[i]
            left[i] = backlog[i] - send[i]
            backlog[i] = min(left[i] + path.arrivals[t, i], link.buffer)
            history.lost[t, i] = left[i] + path.arrivals[t, i] - backlog[i]
        energy = history.energy[t] = link.charge(state, sent, gain)
        scheduler.learn(Slot(state, sent, energy, left, path.arrivals[t], path.states[t + 1]))


def measure(link: Link, path: SamplePath, history: History) -> dict[str, float]:
    """A run's figures, from its first slot, learning included."""
    slots = len(history.energy)
    sent, left, lost, offered = (  # a queue at a time, since sum(axis=0) is far slower
        np.array([queue.sum() for queue in counts.T]) for counts in (*history[:3], path.arrivals)
    )
    figures = summarise(slots, sent.sum(), left.sum(), lost.sum(), offered.sum())
    figures["energy"] = float(history.energy.mean())
    if link.rewards.any():
        figures["utility"] = float(sent @ link.rewards) / slots
        for i in range(link.queues):
            of_class = summarise(slots, sent[i], left[i], lost[i], offered[i])
            figures |= {f"{name}_class{i + 1}": of_class[name] for name in ("delay", "loss")}
    return figures


def summarise(slots: int, sent: Any, left: Any, lost: Any, offered: Any) -> dict[str, Any]:
    """From the totals of one run or many. One that sends nothing counts as one packet."""
    figures = {
        "delay": left / np.maximum(sent, 1),  # Little's law
        "loss": lost / np.maximum(offered, 1),
        "unsent": (offered - sent - lost) / np.maximum(offered, 1),
        "backlog": left / slots,
        "lost": lost / slots,
    }
    return {name: value if np.ndim(value) else float(value) for name, value in figures.items()}
