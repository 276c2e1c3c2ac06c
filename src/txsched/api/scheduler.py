"""A scheduler of ours, for a caller's own slot loop."""

import warnings
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from txsched.api import saving
from txsched.errors import InputError
from txsched.methods.build import build
from txsched.methods.method import Method
from txsched.problem import make_problem
from txsched.schedulers.interface import record
from txsched.schedulers.stepping import LEFT, LOST, SEND, SENT, WAITING, bind, make_exchange
from txsched.settings.arguments import (
    amount,
    per_queue,
    positive,
    to_aim,
    whole,
)
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation import status

if TYPE_CHECKING:
    import pandas as pd

MAX_LOST = 2**53
# The levels are another link's if, after this many slots, most gains were this far outside them.
STRAY_SLOTS, STRAY_FACTOR = 100, 2
# A delay is out of reach if, after this many slots, the packets that the caller held back against
# our answer have alone waited this many times as long.
CLIPPED_SLOTS, CLIPPED_FACTOR = 500, 1.05


class Scheduler:
    """Decides slot by slot, and learns as it goes. `make_scheduler` makes one."""

    def __init__(
        self, method: Method, scenario: Scenario, aim: Aim, options: Options, rounds: bool = False
    ) -> None:
        self._method, self._scenario, self._aim, self._options = method, scenario, aim, options
        self._rounds = rounds  # whether it decides on a gain's level rather than on the gain
        self._problem = make_problem(scenario)
        self._kernel = build(method, self._problem, aim, options)
        self._link = link = self._problem.link
        self._real = scenario.link.divisible
        self._gains, self._edges = scenario.channel.gains, scenario.channel.thresholds
        # On the paper's link `adaptive` finds levels of its own.
        plain = status.inner(self._kernel) is self._kernel
        self._needs_no_levels = not method.needs_aim or (method.role == "ours" and plain)
        self._exchange = make_exchange(link)
        self._strays = record(slots=0, warned=False)
        self._step = bind(self._kernel, link, self._exchange, rounds)

    @property
    def price(self) -> float:
        """The price of energy now. It moves when the aim is a budget or a delay."""
        return status.current_price(self._kernel, self._aim)

    @property
    def sleep(self) -> bool:
        """Whether the last answer puts the radio to sleep, or leaves it so. If not, wake it."""
        return status.is_asleep(self._kernel)

    @property
    def infeasible(self) -> bool:
        """Whether, on what `adaptive` has seen, its budget, delay or deadline cannot be met."""
        last = self._exchange.last
        clipped = (
            self._aim.knob == "delay"
            and last.slots >= CLIPPED_SLOTS
            and last.withheld > CLIPPED_FACTOR * self._aim.value * last.delivered
        )
        return bool(clipped) or status.is_infeasible(self._kernel)

    @overload
    def decide(
        self,
        backlog: int,
        gain: float,
        lost: int = 0,
        *,
        sent: int | None = None,
        traffic_state: int | None = None,
    ) -> int: ...

    @overload
    def decide(
        self,
        backlog: float,
        gain: float,
        lost: float = 0,
        *,
        sent: float | None = None,
        traffic_state: int | None = None,
    ) -> float: ...

    @overload
    def decide(
        self,
        backlog: Sequence[int],
        gain: float,
        lost: Sequence[int] | int = 0,
        *,
        sent: Sequence[int] | None = None,
        traffic_state: int | None = None,
    ) -> list[int]: ...

    def decide(
        self,
        backlog: Any,
        gain: float,
        lost: Any = 0,
        *,
        sent: Any = None,
        traffic_state: int | None = None,
    ) -> float | list[int]:
        """How many packets to send now. Call it once in every slot, idle ones too.

        `backlog` is the packets waiting, `gain` the channel's linear gain, and `lost` the packets
        that found the buffer full since the last call. `sent` is what really left in the last
        slot, if that was not our answer. With priority classes, these counts and the answer have
        one number for each class. `traffic_state` goes with a scenario's `traffic.states`.
        With `link.divisible`, all amounts are real numbers.
        """
        link, queues = self._link, self._exchange.queues
        hint = ": pass the overflow as `lost`, or raise link.buffer"
        waiting = per_queue("backlog", backlog, [link.buffer] * link.queues, hint, self._real)
        none_lost = isinstance(lost, int) and lost == 0
        overflow = (
            0 if none_lost else per_queue("lost", lost, [MAX_LOST] * link.queues, "", self._real)
        )
        gain = positive("gain (linear, not dB)", gain)
        state = self._first_row(traffic_state) + bisect_left(self._edges, gain)
        if sent is not None:
            queues[SENT] = self._really_sent(sent)
        queues[WAITING], queues[LOST] = waiting, overflow
        total = self._step(state, gain)
        if not self._gains[0] / STRAY_FACTOR <= gain <= self._gains[-1] * STRAY_FACTOR:
            self._note_stray()
        return queues[SEND].tolist() if type(backlog) is not int and np.ndim(backlog) else total

    def values(self) -> "pd.DataFrame":
        """The post-decision V: a `value` for each `state` and `backlog`, or at its breakpoints."""
        from txsched.api.values import value_table  # deciding need not wait for pandas

        return value_table(self._method, self._kernel, self._problem, self._aim.value)

    def save(self, path: str | PathLike[str]) -> None:
        """Write its settings and all that it has learnt, for `Scheduler.load`."""
        saving.write(Path(path), *self.__getstate__())

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """A scheduler that goes on exactly as the saved one would have. This runs no code."""
        scheduler, state = cls.__new__(cls), saving.read(Path(path))
        try:
            scheduler.__setstate__(state)
        except InputError as error:
            raise InputError(f"{path} cannot be loaded: {error}") from None
        except (KeyError, TypeError):
            raise InputError(f"{path} cannot be loaded: its settings are incomplete") from None
        return scheduler

    def __getstate__(self) -> tuple[dict[str, Any], saving.Arrays]:
        recipe = {
            "version": saving.VERSION,
            "method": self._method.name,
            "scenario": self._scenario.model_dump(mode="json", exclude_unset=True),
            "aim": None if self._aim is NO_AIM else list(self._aim),
            "options": self._options.model_dump(mode="json"),
            "rounds": self._rounds,
        }
        if self._method.role == "table":  # its actions are among the arrays
            table = replace(self._method.source, values=None)
            recipe["table"] = asdict(table) | {"actions": table.actions.shape}
        return recipe, saving.snapshot(self._changing()) | saving.answers(self._scenario)

    def __setstate__(self, state: tuple[dict[str, Any], saving.Arrays]) -> None:
        recipe, arrays = state
        saving.check_version(recipe)
        scenario = Scenario.parse(saving.with_answers(recipe["scenario"], arrays))
        options = Options.parse(recipe["options"])
        aim = NO_AIM if recipe["aim"] is None else to_aim(*recipe["aim"])
        rounds = bool(recipe["rounds"])
        Scheduler.__init__(self, saving.method_of(recipe), scenario, aim, options, rounds)
        saving.refill(self._changing(), arrays, recipe["version"])

    def _changing(self) -> dict[str, Any]:
        return {"method": self._kernel, "exchange": self._exchange, "strays": self._strays}

    def _really_sent(self, sent: Any) -> list[int]:
        queues, most = self._exchange.queues, self._link.energy.shape[1] - 1
        waited = (queues[SEND] + queues[LEFT]).tolist()
        counts = per_queue("sent", sent, waited, ", which was the last slot's backlog", self._real)
        check = amount if self._real else whole
        check("sent", sum(counts), 0, most, ", which is what a slot carries")
        return counts

    def _first_row(self, traffic_state: int | None) -> int:
        """The tables have a row for each level of the channel, in each state of the traffic."""
        states = len(self._scenario.traffic.states)
        if traffic_state is None and not states:
            return 0
        if not states:
            raise InputError("traffic_state needs a scenario with traffic.states")
        return whole("traffic_state", traffic_state, 0, states - 1) * len(self._gains)

    def _note_stray(self) -> None:
        strays = self._strays
        if strays["warned"] or self._needs_no_levels:
            return
        strays["slots"] += 1
        slots = self._exchange.last["slots"]
        if slots >= STRAY_SLOTS and strays["slots"] > slots / 2:
            strays["warned"] = True
            warnings.warn(
                "most gains so far were well outside this scheduler's levels, "
                f"{self._gains[0]:g} to {self._gains[-1]:g}; give make_scheduler your link's "
                "`gains`",
                stacklevel=3,
            )
