"""Our schedulers, for a caller's own slot loop."""

import warnings
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np

from txsched.errors import InputError
from txsched.model.link import make_link
from txsched.schedulers.interface import Slot
from txsched.schedulers.registry import SOLVERS, build
from txsched.settings.arguments import (
    ScenarioLike,
    each,
    per_queue,
    positive,
    the_knob,
    to_aim,
    to_scenario,
)
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import status

MAX_LOST = 2**53
# The levels are another link's if, after this many slots, most gains were this far outside them.
STRAY_SLOTS, STRAY_FACTOR = 100, 2


class Scheduler:
    """Decides slot by slot, and learns as it goes. `make_scheduler` makes one."""

    def __init__(self, method: str, scenario: Scenario, aim: Aim, options: Options) -> None:
        self._method = build(method, scenario, aim, options)
        self._aim = aim
        self._link = make_link(scenario)
        self._gains, self._edges = scenario.channel.gains, scenario.channel.thresholds
        # The last slot, which is learnt from once the next call shows how it ended.
        self._last: tuple[int, int, float, np.ndarray] | None = None
        self._slots = self._strays = 0
        self._warned = False

    @property
    def price(self) -> float:
        """The price of energy now. It moves when the aim is a budget or a delay."""
        return status.current_price(self._method, self._aim)

    @property
    def infeasible(self) -> bool:
        """Whether, on what `adaptive` has seen, its budget cannot carry the traffic."""
        return status.is_infeasible(self._method)

    @overload
    def decide(self, backlog: int, gain: float, lost: int = 0) -> int: ...

    @overload
    def decide(
        self, backlog: Sequence[int], gain: float, lost: Sequence[int] | int = 0
    ) -> list[int]: ...

    def decide(self, backlog: Any, gain: float, lost: Any = 0) -> int | list[int]:
        """How many packets to send now. Call it once in every slot, idle ones too.

        `backlog` is the packets waiting, `gain` the channel's linear gain, and `lost` the packets
        that found the buffer full since the last call. With priority classes, `backlog`, `lost`
        and the answer have one number for each class.
        """
        link = self._link
        limits = [link.buffer] * link.queues
        hint = ": pass the overflow as `lost`, or raise link.buffer"
        waiting = np.array(per_queue("backlog", backlog, limits, hint))
        lost = [0] * link.queues if isinstance(lost, int) and lost == 0 else lost
        overflow = per_queue("lost", lost, [MAX_LOST] * link.queues)
        gain = positive("gain (linear, not dB)", gain)
        state = self._level(gain)

        if self._last is not None:
            # Packets that left the queue some other way, say by expiring, are no arrivals.
            arrivals = np.maximum(waiting - self._last[-1], 0) + overflow
            self._method.learn(Slot(*self._last, arrivals, state))
        send = np.zeros_like(waiting)
        self._method.decide(waiting, state, self._gains[state], send)
        sent = int(send.sum())
        # A budget is charged for the true gain, not for its level's.
        energy = link.energy[state, sent] * (self._gains[state] / gain)
        self._last = (state, sent, energy, waiting - send)
        return send.tolist() if np.ndim(backlog) else sent

    def _level(self, gain: float) -> int:
        low, high = self._gains[0], self._gains[-1]
        self._slots += 1
        self._strays += not low / STRAY_FACTOR <= gain <= high * STRAY_FACTOR
        if self._slots >= STRAY_SLOTS and self._strays > self._slots / 2 and not self._warned:
            self._warned = True
            warnings.warn(
                "most gains so far were well outside this scheduler's levels, "
                f"{low:g} to {high:g}; give make_scheduler your link's `gains`",
                stacklevel=3,
            )
        return bisect_left(self._edges, gain)


def make_scheduler(
    method: str = "adaptive",
    scenario: ScenarioLike = None,
    *,
    price: float | None = None,
    budget: float | None = None,
    delay: float | None = None,
    gains: Iterable[float] | None = None,
    **options: Any,
) -> Scheduler:
    """A scheduler that has seen nothing yet.

    Give one aim: the `price` of energy in waiting packets, a `budget` of energy per slot, or a
    mean `delay` in slots. `scenario` is a `Scenario`, its keys as a dict, or a YAML file; the
    default is the paper's. `gains` are the ascending linear gains that a measured gain is rounded
    to, in place of the scenario's channel. `options` tune the method.
    """
    aim = to_aim(*the_knob(price=price, budget=budget, delay=delay))
    changes = None if gains is None else {"channel": _levels_alone(method, gains)}
    return Scheduler(method, to_scenario(scenario, changes), aim, Options.parse(options))


def _levels_alone(method: str, gains: Iterable[float]) -> dict[str, Any]:
    """A channel with these levels. Its matrix only fills the place: no online method reads it."""
    if method in list(SOLVERS):
        raise InputError(f"{method} needs the channel's law; give a scenario in place of `gains`")
    levels = [positive("gains", gain) for gain in each("gains", gains)]
    edges = np.sqrt(np.multiply(levels[:-1], levels[1:]))
    uniform = [[1 / len(levels)] * len(levels)] * len(levels)
    return {"kind": "iid", "gains": levels, "edges": edges, "transition": uniform}
