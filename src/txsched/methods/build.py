"""From a method to a scheduler. This reads no file, so a sweep depends on no reader."""

from txsched.errors import InputError
from txsched.methods.catalogue import METHODS
from txsched.methods.method import Method, Request
from txsched.model.paths import SamplePath
from txsched.problem import Problem, make_problem
from txsched.schedulers.interface import Scheduler
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options

# Why a method that does not take one of a problem's features cannot.
REASONS = {
    "classes": "has one queue; with classes",
    "divisible": "counts whole packets; with link.divisible",
    "own": "plans for the paper's utility and energy; with your own",
}


def build(
    method: Method | str,
    on: Scenario | Problem,
    aim: Aim,
    options: Options,
    due: int | None = None,
    path: SamplePath | None = None,
) -> Scheduler:
    """A scheduler that has seen nothing yet. The method's own options override `options`."""
    method = METHODS[method] if isinstance(method, str) else method
    problem = on if isinstance(on, Problem) else make_problem(on)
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
