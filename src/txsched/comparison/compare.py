"""`compare`: every method on one link, modelled or measured."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from txsched.comparison.target import to_target
from txsched.settings import inputs
from txsched.settings.arguments import ScenarioLike, seed_list, whole, with_changes
from txsched.settings.channel import MAX_STATES

if TYPE_CHECKING:
    from txsched.comparison.result import Comparison
    from txsched.traces import TraceLike


class RaceWarning(UserWarning):
    """One of a result's `warnings`, for a program that reads only its numbers."""


def compare(
    scenario: ScenarioLike = None,
    *,
    changes: Mapping[str, Any] | None = None,
    channel: "TraceLike | None" = None,
    traffic: "TraceLike | None" = None,
    schedulers: Any = (),
    methods: Any = None,
    labels: Mapping[str, str] | None = None,
    delay: float | str | None = None,
    budget: float | str | None = None,
    deadline: int | str | None = None,
    late: float | str | None = None,
    max_power: float | str | None = None,
    slots: int | None = None,
    seeds: int | Iterable[int] | None = None,
    levels: int = 8,
    progress: bool = False,
    **trace_options: Any,
) -> "Comparison":
    """Race methods on the same paths, against the optimum or the hindsight bound.

    `channel` and `traffic` are files, or arrays of each slot's linear gain and packets. Keywords
    such as `channel_unit="db"` say how to read them. `schedulers` are your own classes, and
    `methods` those of ours to race, by default all. Each is one method, a list, or a mapping from
    names to methods. `seeds` is a count or a list. Without an aim, whole curves are traced.
    An aim and `max_power` may have units, as in "50ms" and "23 dBm"; `late` may be "1%".
    `changes` sets single keys of the scenario, as in `{"radio.tail_ms": 10}`.
    """
    link = inputs.scenario_under(with_changes(scenario, changes), channel, max_power)
    target = to_target(link, late, delay=delay, budget=budget, deadline=deadline)
    inputs.trace_options({"channel": channel, "traffic": traffic}, trace_options)
    levels = whole("levels", levels, 2, MAX_STATES)
    seeds = None if seeds is None else seed_list(seeds)
    slots = None if slots is None else whole("slots", slots, inputs.FEWEST_SLOTS, 10**12)

    # Only now, so that a bad argument need not wait for numba, nor a bad method for the rest.
    from txsched.methods.resolve import resolve

    ours, theirs = (
        [(name, resolve(method)) for name, method in inputs.entries(given)]
        for given in (methods, schedulers)
    )

    from txsched.comparison.report import make_report
    from txsched.comparison.result import Comparison
    from txsched.comparison.running import race
    from txsched.comparison.selection import choose
    from txsched.comparison.setup import make_setup
    from txsched.comparison.sparse import RULES

    setup = make_setup(
        scenario,
        channel,
        traffic,
        target=target,
        changes=changes,
        rules_only=not theirs and all(method.name in RULES for _, method in ours),
        slots=slots,
        seeds=seeds,
        levels=levels,
        max_power=max_power,
        **trace_options,
    )
    candidates = choose(setup, ours, theirs, labels, target)
    candidates, points = race(setup, candidates, target, progress)
    report = make_report(setup, candidates, target, points)
    for warning in report.warnings:
        warnings.warn(warning, RaceWarning, stacklevel=2)
    return Comparison(report)
