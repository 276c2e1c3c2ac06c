"""What the slot loop asks of a scheduler.

A scheduler is a NamedTuple of arrays and records. Its `decide` and `learn` are compiled into the
loop, and also run as they stand when a user's own loop calls them. One that keeps a value
function also has `learnt`, which gives it as the columns of `Scheduler.values`.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from txsched.jit import tuple_methods

# On a radio, a scheduler may answer this in place of a number of packets.
SLEEP = -1

Columns = dict[str, np.ndarray]


class Slot(NamedTuple):
    """All that a sender observes of a slot that has just ended."""

    state: int
    sent: int  # over all queues
    energy: float
    left: np.ndarray  # the post-decision backlog of each queue
    arrivals: np.ndarray  # offered to each queue, whether they fit or not
    next_state: int


class History(NamedTuple):
    """A row for each slot and, but for the energy, a column for each queue."""

    sent: np.ndarray
    left: np.ndarray
    lost: np.ndarray
    energy: np.ndarray


class Effort(NamedTuple):
    updates: int  # of the value function
    evaluated: int  # backlogs at which those updates solved Eq. 20
    stored: int  # numbers kept from one slot to the next


class Scheduler(Protocol):
    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        """Write into `send` how many packets leave each queue.

        `gain` is the slot's true gain, which on a measured channel differs from its state's.
        """

    def learn(self, slot: Slot) -> None: ...

    def effort(self) -> Effort: ...


def record(**fields: float) -> Any:
    """Named numbers that a kernel may change, which a NamedTuple's own fields cannot be."""
    layout = np.dtype([(name, type(value)) for name, value in fields.items()], align=True)
    return np.array([tuple(fields.values())], dtype=(np.record, layout))[0]


def tabled(V: np.ndarray, backlogs: np.ndarray | None = None) -> Columns:
    """V, given as [state, backlog] or at some `backlogs`, as a scheduler's `learnt` returns it."""
    state, column = np.indices(V.shape).reshape(2, -1)
    backlog = column if backlogs is None else backlogs[column]
    return {"state": state, "backlog": backlog, "value": V.flatten()}


tuple_methods(Scheduler.decide, Scheduler.learn)
