"""One run of any contender on one path, all scored by the same cost."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from txsched.errors import InputError
from txsched.methods.catalogue import build, check_deadline, fit
from txsched.methods.plugin import Guest, Plugged, name_of, takes_price
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath
from txsched.planning.hindsight import schedule
from txsched.policy.table import Policy
from txsched.schedulers.interface import Scheduler
from txsched.schedulers.rules import make_replay
from txsched.settings.arguments import whole
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import status
from txsched.simulation.delays import packet_delays
from txsched.simulation.loop import History, measure, run
from txsched.simulation.sweep import MAX_SEEDS

Contender = str | Guest | Policy

# Slots times queues. A run keeps about 50 bytes for each.
MAX_QUEUE_SLOTS = 10_000_000
# Slots times buffer: the hindsight bound visits every backlog in every slot.
MAX_HINDSIGHT_STATES = 5 * 10**9


class Run(NamedTuple):
    figures: dict[str, float]
    by_slot: dict[str, np.ndarray]  # with classes, the counts have a column for each
    scheduler: Scheduler


def check_size(scenario: Scenario, slots: Any, seeds: Any) -> tuple[int, int]:
    most = MAX_QUEUE_SLOTS // make_link(scenario).queues
    return whole("slots", slots, 1, most), whole("seeds", seeds, 1, MAX_SEEDS)


def check_hindsight_size(link: Link, slots: int) -> None:
    if slots * link.buffer > MAX_HINDSIGHT_STATES:
        raise InputError(
            f"{slots:,} slots with a buffer of {link.buffer:,} are too many for the hindsight "
            f"bound; slots × buffer may be {MAX_HINDSIGHT_STATES:,} at most"
        )


def play(
    method: Contender,
    scenario: Scenario,
    aim: Aim,
    options: Options,
    path: SamplePath,
    due: int | None = None,
    deadline: int | None = None,
    practice: SamplePath | None = None,
) -> Run:
    """Run a method of ours, `hindsight`, a table or a user's class.

    With `due` it is made to send the packets that have waited so many slots. Packets are late after
    the aim's deadline, or else `deadline`, or else `due`. It may learn on `practice` first.
    """
    link = make_link(scenario)
    if aim.knob == "deadline":
        deadline = int(aim.value)
    elif deadline is None:
        deadline = due
    if deadline is not None:
        check_deadline(scenario)
    scheduler = _enter(method, scenario, aim, options, path, due)
    if practice is not None and method != "hindsight":
        _run(scheduler, link, practice)
    history, of_radio = _run(scheduler, link, path)
    figures = priced(link, measure(link, path, history), status.current_price(scheduler, aim))
    figures |= packet_delays(path, history, deadline) | {"peak_power": float(history.energy.max())}
    missed = figures["late"] > options.late
    figures["infeasible"] = missed if deadline is not None else status.is_infeasible(scheduler)
    counts = {"backlog": history.sent + history.left} | history._asdict()
    by_slot = {name: c[:, 0] if c.shape[1:] == (1,) else c for name, c in counts.items()}
    return Run(figures, by_slot | (of_radio if scenario.radio else {}), scheduler)


def priced(link: Link, figures: dict[str, float], price: float) -> dict[str, float]:
    """The figures with their cost per slot. Classes earn utility in place of paying to wait."""
    waiting = figures["backlog"] if link.holding else -figures["utility"]
    cost = waiting + price * figures["energy"] + link.overflow_penalty * figures["lost"]
    first = {"price": price} | {name: figures[name] for name in ("delay", "energy", "loss")}
    return first | figures | {"price": price, "cost": cost}


def missed_deadline(
    scenario: Scenario, paths: Iterable[SamplePath], deadline: int, allowed: float, reached: float
) -> str:
    """Why more than the `allowed` share was late. No schedule is more punctual than `at_once`."""
    aim, radio = Aim("deadline", deadline), scenario.radio
    least = np.mean(
        [play("at_once", scenario, aim, Options(), path).figures["late"] for path in paths]
    )
    within = f"within {deadline * scenario.link.slot_ms:g} ms"
    if least <= allowed:
        return (
            f"only {_on_time(reached)} of the packets left {within}, where {_on_time(allowed)} "
            f"was asked for; sending at once reaches {_on_time(least)}"
        )
    limits = {
        "the cap on power": radio and radio.max_mw,
        "the highest rate": radio and (radio.snr_db or radio.max_bits_per_symbol),
        "packet errors": radio and radio.error_rate,
    }
    causes = ", ".join(cause for cause, applies in limits.items() if applies) or "this buffer"
    return (
        f"{_on_time(allowed)} {within} is impossible with {' and '.join(causes.rsplit(', ', 1))}: "
        f"{_on_time(reached)} was reached, and the best, by sending at once, is {_on_time(least)}"
    )


def _on_time(late: Any) -> str:
    return f"{100 * (1 - late):.6g}%" if late < 1e-3 else f"{100 * (1 - late):.4g}%"


def _run(scheduler: Any, link: Link, path: SamplePath) -> tuple[History, dict[str, np.ndarray]]:
    on_radio = status.inner(scheduler) is not scheduler
    return scheduler.run(link, path) if on_radio else (run(scheduler, link, path), {})


def _enter(
    method: Contender,
    scenario: Scenario,
    aim: Aim,
    options: Options,
    path: SamplePath,
    due: int | None,
) -> Scheduler:
    if isinstance(method, str) and method != "hindsight":
        return build(method, scenario, aim, options, due)
    name = "a table" if isinstance(method, Policy) else name_of(method)
    needs_price = not isinstance(method, str | Policy) and takes_price(method)
    if aim.knob in ("budget", "delay") or (aim.knob == "deadline" and needs_price):
        raise InputError(f"{name} cannot steer to a {aim.knob}; give it a price")
    if isinstance(method, Policy):
        return fit(method.scheduler(scenario), scenario, method.due if due is None else due)
    if not isinstance(method, str):
        return fit(Plugged(method, scenario, aim.value), scenario, due)
    if due is not None:
        raise InputError("hindsight keeps a deadline by itself; make that its aim")
    link = make_link(scenario)
    check_hindsight_size(link, len(path.arrivals))
    if not scenario.radio and aim.knob == "price":
        return make_replay(schedule(link, path, aim.value))
    from txsched.radio import methods

    return fit(make_replay(methods.best_schedule(scenario, aim, options, path)), scenario)
