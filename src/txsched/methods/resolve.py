"""From whatever a user may call a method to a `Method`."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from txsched.errors import InputError
from txsched.methods import plugin
from txsched.methods.build import REASONS
from txsched.methods.catalogue import METHODS, UNSTEERED
from txsched.methods.method import Method, Request
from txsched.methods.spec import split_spec
from txsched.policy import reading
from txsched.policy.actions import ActionTable
from txsched.problem import Problem
from txsched.schedulers.interface import Scheduler
from txsched.settings.base import suggest
from txsched.settings.scheduler import Options

MethodLike = Method | str | PathLike[str] | ActionTable | plugin.UsersClass


def resolve(given: Any, keywords: Mapping[str, Any] | None = None) -> Method:
    """`given` is a name, a policy or its file, a class, a partial class or "FILE.py:Class".

    Text may end in "(k=2, …)". These and `keywords` are our options, or the class's parameters.
    """
    keywords = dict(keywords or {})
    if isinstance(given, Method):
        return given
    if isinstance(given, ActionTable):
        return _of_table("table", given, keywords)
    if isinstance(given, str | PathLike) and Path(given).suffix.lower() in reading.SUFFIXES:
        return _of_table(Path(given).name, reading.read(Path(given)), keywords)
    if isinstance(given, str):
        file, name, written = split_spec(given)
        keywords = written | keywords
        if file is None:
            return _of_ours(name, keywords)
        given = plugin.load_class(file, name)
    return _of_class(plugin.bind(given, keywords))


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


def _of_table(name: str, policy: ActionTable, options: dict[str, Any]) -> Method:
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
