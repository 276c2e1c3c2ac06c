"""Checks on the traces and methods given to `compare`, which need no slow import."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from os import PathLike
from typing import Any

from txsched.errors import InputError
from txsched.settings.arguments import ScenarioLike, to_scenario
from txsched.settings.base import suggest
from txsched.settings.scenario import Scenario
from txsched.settings.trace import TraceOptions

FEWEST_SLOTS = 100
KINDS = ("channel", "traffic")

# A method as the user gave it, with the name that they chose for it, if they did.
Entry = tuple[str | None, Any]


def scenario_under(given: ScenarioLike, channel: Any, max_power: Any) -> Scenario:
    """The scenario that a trace of the channel and a cap on the power, if any, will run in."""
    # A Doppler that does not suit the slot is no fault when a trace replaces that channel.
    scenario = to_scenario(given, None if channel is None else {"channel": {"kind": "iid"}})
    return scenario if max_power is None else scenario.changed({"radio": {"max_mw": max_power}})


def trace_options(
    traces: Mapping[str, Any], keywords: Mapping[str, Any]
) -> dict[str, TraceOptions]:
    """How to read each trace, from keywords such as `channel_unit`."""
    known = {
        f"{kind}_{field.name}": (kind, field.name)
        for kind in KINDS
        for field in fields(TraceOptions)
    }
    chosen: dict[str, dict[str, Any]] = {kind: {} for kind in KINDS}
    for key, value in keywords.items():
        if key not in known:
            raise InputError(
                f"unknown argument {key}. A class gets its parameters by functools.partial; "
                f"other keywords say how to read a trace. {suggest(key, list(known))}"
            )
        kind, option = known[key]
        if traces[kind] is None:
            raise InputError(f"{key} needs a trace; give {kind} too")
        chosen[kind][option] = tuple(_several(value)) if option == "missing" else value
    for trace in traces.values():
        if isinstance(trace, str | PathLike) and not os.path.exists(trace):  # noqa: PTH110
            raise InputError(f"cannot read {trace}: there is no such file")
    options = {kind: TraceOptions(**given) for kind, given in chosen.items()}
    for kind, one in options.items():
        one.check(kind)
    return options


def _several(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def entries(given: Any) -> list[Entry]:
    """One method, several, or a mapping from names to them."""
    if isinstance(given, Mapping):
        return [(str(name), method) for name, method in given.items()]
    return [(None, method) for method in _several(given)]
