"""Checks on what callers pass in. Kernels check nothing, so nothing may get past these."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from typing import Any

from txsched.errors import InputError
from txsched.settings.files import locate, read_yaml
from txsched.settings.scenario import Scenario, replaced
from txsched.settings.scheduler import NO_AIM, Aim, Knob, Options
from txsched.settings.units import MILLIWATTS, convert, from_supply, slots_of

ScenarioLike = Scenario | Mapping[str, Any] | str | PathLike[str] | None
Values = float | str | Iterable[float | str]

# Within these, a price times an energy, and a budget squared, stay finite.
SMALLEST, LARGEST = 1e-100, 1e100
MAX_DEADLINE = 10_000
MAX_SEEDS, LAST_SEED = 1000, 2**32 - 1
ROUNDING = 1e-9  # of a packet


def to_scenario(given: ScenarioLike, changes: Mapping[str, Any] | None = None) -> Scenario:
    """A scenario from itself, plain data, a YAML file or the name of a preset.

    `changes` go in before anything is checked, so that a part they replace cannot be refused.
    """
    data = _data(given)
    source = f"{given}: " if isinstance(given, str | PathLike) else ""
    try:
        return Scenario.parse(replaced(data, changes or {}) if isinstance(data, Mapping) else data)
    except InputError as error:
        raise InputError(f"{source}{error}") from None


def with_changes(given: ScenarioLike, changes: Mapping[str, Any] | None) -> ScenarioLike:
    """The scenario with keys such as "radio.tail_ms" set, but not yet checked."""
    if not changes:
        return given
    if not isinstance(changes, Mapping):
        raise InputError("changes is a dict, such as {'radio.tail_ms': 10}")
    data = _data(given)
    for path, value in changes.items():
        for key in reversed(str(path).split(".")):
            value = {key: value}
        data = replaced(data, value) if isinstance(data, Mapping) else data
    return data


def _data(given: ScenarioLike) -> Any:
    if isinstance(given, Scenario):
        return given.model_dump(exclude_unset=True)
    if isinstance(given, str | PathLike):
        return read_yaml(locate(given))
    return {} if given is None else given


def the_knob(**knobs: Any) -> tuple[Knob, Any]:
    """Which one of the aims was given, and its value."""
    given: list[Any] = [(knob, value) for knob, value in knobs.items() if value is not None]
    if len(given) != 1:
        found = " and ".join(knob for knob, _ in given) or "none"
        raise InputError(f"give exactly one of {', '.join(knobs)}; found {found}")
    return given[0]


def to_aim(
    knob: Knob, value: Any, scenario: Scenario | None = None, longest: int = MAX_DEADLINE
) -> Aim:
    """Given the scenario, a delay or a deadline may be "50ms", and a radio's budget "20 dBm"."""
    if isinstance(value, str) and scenario and knob != "price":
        typed, value = value, _in_our_units(knob, value, scenario)
        if knob == "deadline" and value > longest:
            way = "For a radio that sleeps, `compare` takes a longer one; or lengthen link.slot_ms"
            raise InputError(
                f"a deadline of {typed} is {value:,.0f} slots of {scenario.link.slot_ms:g} ms, and "
                f"{longest:,} is the most here" + f". {way}" * (longest == MAX_DEADLINE)
            )
    if knob == "deadline":
        return Aim(knob, whole(knob, _plain(value), 0, longest, " (slots), or say '50ms'"))
    return Aim(knob, positive(knob, value))


def to_aims(scenario: Scenario, knobs: Mapping[str, Any], optional: bool = False) -> list[Aim]:
    """An aim for each value of the one knob that was given."""
    if optional and all(values is None for values in knobs.values()):
        return [NO_AIM]
    knob, values = the_knob(**knobs)
    return [to_aim(knob, value, scenario) for value in each(knob, values)]


def to_solver_aims(scenario: Scenario, **knobs: Any) -> list[Aim]:
    """As `to_aims`, but the exact optimum also takes a price of 0."""
    knob, values = the_knob(**knobs)
    if knob != "price":
        return to_aims(scenario, knobs)
    return [Aim(knob, positive(knob, value, or_zero=True)) for value in each(knob, values)]


def to_options(given: Mapping[str, Any], aim: Aim) -> Options:
    options = Options.parse(given)
    if options.late and aim.knob != "deadline":
        raise InputError("late is the share that may miss a deadline; give `deadline` too")
    return options


def _in_our_units(knob: Knob, text: str, scenario: Scenario) -> float:
    try:
        if knob == "budget":
            value = from_supply(text, MILLIWATTS, scenario.radio.volts if scenario.radio else None)
        else:
            value = convert(text, slots_of(scenario.link.slot_ms))
    except ValueError as error:
        raise InputError(f"{knob} = {error}") from None
    has_unit = text.strip()[-1].isalpha()
    if knob == "budget" and has_unit and not scenario.radio:
        raise InputError(f"a budget of {text} needs a `radio` section, which says what a mW is")
    # A packet waits whole slots, so a deadline between two of them is the shorter.
    between = knob == "deadline" and has_unit and math.isfinite(value)
    return math.floor(value + 1e-9) if between else value


def seed_list(seeds: Any) -> list[int]:
    """The seeds themselves, from a count of them or a list."""
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return list(range(whole("seeds", seeds, 1, MAX_SEEDS, ", or a list of seeds")))
    listed = [whole("a seed", seed, 0, LAST_SEED) for seed in each("seeds", seeds)]
    if len(listed) > MAX_SEEDS or len(set(listed)) < len(listed):
        raise InputError(f"list at most {MAX_SEEDS:,} seeds, and each only once")
    return listed


def each(name: str, values: Any) -> list[Any]:
    """One value or several, as a list."""
    values = _plain(values)
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    if not (listed := list(values)):
        raise InputError(f"{name} is empty; give at least one value")
    return listed


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    value = _plain(value)
    if _is_number(value) and (SMALLEST <= value <= LARGEST or (or_zero and value == 0)):
        return float(value)
    raise InputError(
        f"{name} = {_shown(value)} is not allowed; give {'0 or ' if or_zero else ''}"
        f"a positive number ({SMALLEST:g} to {LARGEST:g})"
    )


def whole(name: str, value: Any, low: int, high: int, hint: str = "") -> int:
    if _is_number(value) and low <= value <= high and value == int(value):
        return int(value)
    raise InputError(
        f"{name} = {_shown(value)} is not allowed; "
        f"give a whole number from {low:,} to {high:,}{hint}"
    )


def amount(name: str, value: Any, low: float, high: float, hint: str = "") -> float:
    """A real number. One that is out of range by rounding alone is moved onto the limit."""
    value = _plain(value)
    if _is_number(value) and low - ROUNDING <= value <= high + ROUNDING:
        return float(min(max(value, low), high))
    raise InputError(
        f"{name} = {_shown(value)} is not allowed; give a number from {low:g} to {high:g}{hint}"
    )


def per_queue(
    name: str, values: Any, limits: list[Any], hint: str = "", real: bool = False
) -> list[Any]:
    """A count of packets for each queue, or a `real` amount, none above that queue's limit."""
    if type(values) is int and len(limits) == 1 and 0 <= values <= limits[0]:
        return [values]  # the usual case, in every slot of a caller's loop
    counts = each(name, values)
    if len(counts) != len(limits):
        wanted = f"{len(limits)} numbers, one for each class" if limits[1:] else "one number"
        raise InputError(f"{name} = {_shown(values)} is not allowed; give {wanted}")
    check = amount if real else whole
    return [check(name, n, 0, limit, hint) for n, limit in zip(counts, limits, strict=True)]


def _is_number(value: Any) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _plain(value: Any) -> Any:
    """Python's own numbers for NumPy's, whose narrower types would round our limits."""
    return value.tolist() if hasattr(value, "tolist") else value


def _shown(value: Any) -> str:
    return reprlib.repr(_plain(value))
