"""A user's own scheduler: a plain class with `decide(backlog, gain)`, fitted to our slot loop."""

import inspect
import reprlib
import sys
import traceback
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.problem import make_problem
from txsched.schedulers.interface import SLEEP, Effort, Slot
from txsched.settings.arguments import per_queue
from txsched.settings.base import suggest
from txsched.settings.scenario import Scenario

UsersClass = type | partial

# A user's `sys.exit()` is a failure of the scheduler too, and must not pass for our success.
FAILURES = (Exception, SystemExit)
# What `decide` is told only if it names it. `gain` itself is the level's, to be found in a table.
OPTIONAL = ("lost", "true_gain", "awake", "traffic_state")


def bind(given: Any, keywords: Mapping[str, Any]) -> UsersClass:
    """The class with these parameters, which it must have."""
    if not isinstance(_class_of(given), type):
        raise InputError(
            f"unknown method {reprlib.repr(given)}. Give a name, a policy or a class; pass the "
            "class itself, not an instance"
        )
    kind = partial(given, **keywords) if keywords else given
    _check_parameters(kind)
    return kind


def name_of(kind: UsersClass) -> str:
    """With those of its parameters that are plain enough to print, as in "Mine(k=2)"."""
    if not isinstance(kind, partial):
        return kind.__name__
    named = [("", value) for value in kind.args]
    named += [(f"{key}=", value) for key, value in kind.keywords.items()]
    shown = [f"{key}{value}" for key, value in named if isinstance(value, Real | str)]
    return _class_of(kind).__name__ + (f"({', '.join(shown)})" if shown else "")


def takes_price(kind: UsersClass) -> bool:
    return _price_parameter(kind) is not None


def asks_for(kind: UsersClass, parameter: str) -> bool:
    """Whether its `decide` takes this optional parameter."""
    return parameter in _parameters(_class_of(kind).decide)


class Plugged:
    """One instance of the user's class, with every answer checked before the loop acts on it."""

    def __init__(self, kind: UsersClass, scenario: Scenario, price: float) -> None:
        self._name = name_of(kind)
        if not _is_scheduler(_class_of(kind)):
            raise InputError(f"{self._name} has no method decide(backlog, gain)")
        self._link = make_problem(scenario).link
        self._real = scenario.link.divisible
        self._gains = self._link.gains.tolist()
        self._classes, self._phased = bool(scenario.traffic.classes), bool(scenario.traffic.states)
        self._at = f" at price {price:g}" if takes_price(kind) else ""
        try:
            self._decide = _construct(kind, scenario, price).decide
        except FAILURES as error:
            raise InputError(f"{self._name} could not be made{self._at}: {_told(error)}") from error
        self._wanted = [name for name in OPTIONAL if name in _parameters(self._decide)]
        self._lost = [0] * self._link.queues
        self._slot, self._awake, self._on_radio = 0, True, scenario.radio is not None

    def see_radio(self, mode: int) -> None:
        self._awake = mode <= 0

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        waiting = backlog.tolist()
        known: dict[str, Any] = {"lost": self._for_user(self._lost), "awake": self._awake}
        known["true_gain"] = float(gain)
        known["traffic_state"] = int(state) // self._link.levels if self._phased else None
        extra = {name: known[name] for name in self._wanted}
        try:
            answer = self._decide(self._for_user(waiting), self._gains[state], **extra)
        except FAILURES as error:
            raise self._fault(_told(error)) from error
        if isinstance(answer, str) and answer == "sleep":
            send[:] = SLEEP if self._on_radio else 0
            return
        try:
            send[:] = amounts = per_queue(
                "sending", answer, waiting, ", which is its backlog", self._real
            )
        except InputError as error:
            raise self._fault(str(error)) from None
        # A radio sends as many of them as it can.
        if sum(amounts) > (most := self._link.energy.shape[1] - 1) and not self._on_radio:
            raise self._fault(f"it sends {sum(amounts):,} packets, and a slot carries {most:,}")

    def learn(self, slot: Slot) -> None:
        self._slot += 1
        if "lost" in self._wanted:
            self._lost = np.maximum(slot.left + slot.arrivals - self._link.buffer, 0).tolist()

    def effort(self) -> Effort:
        return Effort(0, 0, 0)

    def _for_user(self, counts: list[int]) -> int | list[int]:
        return counts.copy() if self._classes else counts[0]

    def _fault(self, what: str) -> InputError:
        return InputError(f"{self._name}{self._at}, slot {self._slot} (counted from 0): {what}")


def load_class(file: str, name: str) -> type:
    """This runs the file."""
    members = run_file(Path(file))
    if not isinstance(members.get(name), type):
        classes = [key for key, member in members.items() if _is_scheduler(member)]
        hint = suggest(name, classes) if classes else "None of its classes has a `decide` method."
        raise InputError(f"{file} has no class {name}. {hint}")
    return members[name]


def run_file(file: Path) -> dict[str, Any]:
    """The names that a user's file defines."""
    if not file.is_file():
        raise InputError(f"cannot read the scheduler file {file}")
    # A name of its own keeps a user's `random.py` from replacing the real one.
    name = f"txsched_user_{zlib.crc32(bytes(file.resolve()))}"
    loader = SourceFileLoader(name, str(file))
    spec: Any = spec_from_file_location(name, file, loader=loader)
    module = sys.modules[name] = module_from_spec(spec)  # dataclasses look their module up
    if (folder := str(file.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # it may import its neighbours
    try:
        # Compiled afresh: cached bytecode would miss an edit made within the same second.
        exec(loader.source_to_code(file.read_bytes(), str(file)), vars(module))
    except FAILURES as error:
        raise InputError(f"{file} could not be loaded: {_told(error)}") from error
    return vars(module)


def _is_scheduler(kind: Any) -> bool:
    return isinstance(kind, type) and callable(getattr(kind, "decide", None))


def _class_of(kind: Any) -> Any:
    return _class_of(kind.func) if isinstance(kind, partial) else kind


def _check_parameters(kind: UsersClass) -> None:
    known = _parameters(_class_of(kind))
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in known.values()):
        return
    for key in getattr(kind, "keywords", ()):
        if key not in known:
            hint = suggest(key, list(known)) if known else "Its constructor takes none."
            raise InputError(f"{_class_of(kind).__name__} has no parameter {key}. {hint}")


def _construct(kind: UsersClass, scenario: Scenario, price: float) -> Any:
    given: dict[str, Any] = {"scenario": scenario} if "scenario" in _unbound(kind) else {}
    if (parameter := _price_parameter(kind)) is None:
        return kind(**given)
    if parameter.kind is parameter.POSITIONAL_ONLY:
        return kind(price, **given)
    return kind(**given, **{parameter.name: price})


def _price_parameter(kind: UsersClass) -> inspect.Parameter | None:
    """The parameter called `price`, or else the first that must be given, whatever its name."""
    parameters = _unbound(kind)
    required = (
        p
        for p in parameters.values()
        if p.default is p.empty
        and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        and p.name != "scenario"
    )
    return parameters.get("price") or next(required, None)


def _unbound(kind: UsersClass) -> dict[str, inspect.Parameter]:
    """The constructor's parameters that the user has left to us."""
    bound = kind.keywords if isinstance(kind, partial) else {}
    return {name: p for name, p in _parameters(kind).items() if name not in bound}


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # compiled code may have no signature
        return {}


def _told(error: BaseException) -> str:
    """An exception in one line, with the place in the user's own code that it came through."""
    called = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in called if frame.filename != __file__ and frame.filename[0] != "<"]
    own = [frame for frame in theirs if frame.filename == theirs[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"
