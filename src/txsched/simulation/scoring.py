"""One run of any method on one path, all scored by the same cost."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from txsched.methods.build import build
from txsched.methods.resolve import MethodLike, resolve
from txsched.model.divisible import amounts
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath
from txsched.problem import make_problem
from txsched.schedulers.interface import History, Scheduler
from txsched.schedulers.opaque import make_opaque
from txsched.settings.arguments import MAX_SEEDS, whole
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import status
from txsched.simulation.delays import packet_delays
from txsched.simulation.loop import measure, run

# Slots times queues. A run keeps about 50 bytes for each.
MAX_QUEUE_SLOTS = 10_000_000


class Run(NamedTuple):
    figures: dict[str, float]
    by_slot: dict[str, np.ndarray]  # with classes, the counts have a column for each
    scheduler: Scheduler


def check_size(scenario: Scenario, slots: Any, seeds: Any) -> tuple[int, int]:
    most = MAX_QUEUE_SLOTS // make_link(scenario).queues
    return whole("slots", slots, 1, most), whole("seeds", seeds, 1, MAX_SEEDS)


def play(
    method: MethodLike,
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
    method, problem = resolve(method), make_problem(scenario)
    link = problem.link
    if aim.knob == "deadline":
        deadline = int(aim.value)
    elif deadline is None:
        deadline = due
    if deadline is not None:
        problem.check_deadline()
    scheduler = build(method, problem, aim, options, due, path)
    if practice is not None and method.role != "bound":
        _run(scheduler, link, practice)
    history, of_radio = _run(scheduler, link, path)
    of_radio = {name: of_radio[name] for name in problem.columns}
    figures = problem.measured(measure(link, path, history), path, history)
    figures = problem.priced(figures, status.current_price(scheduler, aim))
    figures |= packet_delays(path, history, deadline) | {"peak_power": float(history.energy.max())}
    missed = figures["late"] > options.late
    figures["infeasible"] = missed if deadline is not None else status.is_infeasible(scheduler)
    counts = {"backlog": history.sent + history.left} | history._asdict()
    by_slot = {name: c[:, 0] if c.shape[1:] == (1,) else c for name, c in counts.items()}
    return Run(figures, by_slot | of_radio, scheduler)


def missed_deadline(
    scenario: Scenario, paths: Iterable[SamplePath], deadline: int, allowed: float, reached: float
) -> str:
    """Why more than the `allowed` share was late. No schedule is more punctual than `at_once`."""
    aim = Aim("deadline", deadline)
    least = np.mean(
        [play("at_once", scenario, aim, Options(), path).figures["late"] for path in paths]
    )
    return why_missed(scenario, deadline, allowed, reached, float(least))


def why_missed(
    scenario: Scenario, deadline: int, allowed: float, reached: float, least: float
) -> str:
    """`least` is the share that is late when sending at once."""
    radio, within = scenario.radio, f"within {deadline * scenario.link.slot_ms:g} ms"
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
    if status.inner(scheduler) is not scheduler:
        return scheduler.run(link, path)
    return run(make_opaque(scheduler) if amounts(link) is int else scheduler, link, path), {}
