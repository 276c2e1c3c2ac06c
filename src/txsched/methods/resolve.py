"""From whatever a user may call a method to a `Method`, and from that to a scheduler."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from txsched.errors import InputError
from txsched.methods import plugin
from txsched.methods.catalogue import METHODS, UNSTEERED
from txsched.methods.method import Method, Request
from txsched.methods.spec import split_spec
from txsched.model.paths import SamplePath
from txsched.policy import files
from txsched.policy.table import Policy
from txsched.problem import Problem, make_problem
from txsched.schedulers.interface import Scheduler
from txsched.settings.base import suggest
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options

MethodLike = Method | str | PathLike[str] | Policy | plugin.UsersClass

# Why a method that does not take one of a problem's features cannot.
REASONS = {
    "classes": "has one queue; with classes",
    "divisible": "counts whole packets; with link.divisible",
    "own": "plans for the paper's utility and energy; with your own",
}


def resolve(given: Any, keywords: Mapping[str, Any] | None = None) -> Method:
    """`given` is a name, a policy or its file, a class, a partial class or "FILE.py:Class".

    Text may end in "(k=2, …)". These and `keywords` are our options, or the class's parameters.
    """
    keywords = dict(keywords or {})
    if isinstance(given, Method):
        return given
    if isinstance(given, Policy):
        return _of_table("table", given, keywords)
    if isinstance(given, str | PathLike) and Path(given).suffix.lower() in files.READABLE:
        return _of_table(Path(given).name, files.read(Path(given)), keywords)
    if isinstance(given, str):
        file, name, written = split_spec(given)
        keywords = written | keywords
        if file is None:
            return _of_ours(name, keywords)
        given = plugin.load_class(file, name)
    return _of_class(plugin.bind(given, keywords))


def build(
    method: MethodLike,
    on: Scenario | Problem,
    aim: Aim,
    options: Options,
    due: int | None = None,
    path: SamplePath | None = None,
) -> Scheduler:
    """A scheduler that has seen nothing yet. The method's own options override `options`."""
    method, problem = resolve(method), on if isinstance(on, Problem) else make_problem(on)
    if aim.knob == "deadline" or due is not None:
        problem.check_deadline()
    check_suits(method, problem)
    method.check_aim(aim)
    options = options.changed(method.options) if method.options else options
    return method.make(Request(problem, aim, options, due, path))


def check_suits(method: Method, problem: Problem) -> None:
    if lacking := sorted(problem.features - set(method.takes)):
        able = ", ".join(name for name, other in METHODS.items() if other.suits(problem))
        raise InputError(f"{method.name} {REASONS[lacking[0]]} use {able}")


def broken_assumptions(methods: Iterable[Method], problem: Problem) -> list[str]:
    """A warning for each of the paper's assumptions that fails, if one of these rests on it."""
    misled: dict[str, dict[str, None]] = {}
    for method in methods:
        for key in method.assumes:
            if fault := problem.faults.get(key):
                misled.setdefault(fault, {})[method.name] = None
    return [
        f"{fault}. That can lead {', '.join(names)} far from the optimum."
        for fault, names in misled.items()
    ]


def _of_ours(name: str, options: dict[str, Any]) -> Method:
    if name not in METHODS:
        hint = suggest(name, list(METHODS))
        raise InputError(f"unknown method {name!r}. {hint} Your own is named as FILE.py:Class.")
    if not options:
        return METHODS[name]
    Options.parse(options)
    return METHODS[name]._replace(options=options)


def _of_table(name: str, policy: Policy, options: dict[str, Any]) -> Method:
    if options:
        raise InputError(f"a table takes no options: {', '.join(options)}")

    def make(r: Request) -> Scheduler:
        due = policy.due if r.due is None else r.due
        return r.problem.fit(policy.scheduler(r.problem.scenario, r.problem.link), due)

    return Method(name, make, "table", UNSTEERED, swept_by=None, takes=("own",), source=policy)


def _of_class(kind: plugin.UsersClass) -> Method:
    def make(r: Request) -> Scheduler:
        return r.problem.fit(plugin.Plugged(kind, r.problem.scenario, r.aim.value), r.due)

    method = Method(plugin.name_of(kind), make, "class", ("price",), takes=(*REASONS,), source=kind)
    return method if plugin.takes_price(kind) else method._replace(aims=UNSTEERED, swept_by=None)
