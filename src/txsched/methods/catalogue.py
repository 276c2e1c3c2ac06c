"""Every method of ours, a row each."""

from txsched.errors import InputError
from txsched.methods.method import Method, Request, online
from txsched.model.divisible import amounts
from txsched.model.link import Link
from txsched.problem import solved
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.schedulers.cycle import make_cycle
from txsched.schedulers.divisible import make_real_learner, make_real_lyapunov, make_real_myopic
from txsched.schedulers.interface import Scheduler
from txsched.schedulers.lyapunov import make_lyapunov
from txsched.schedulers.mended import make_mended_learner
from txsched.schedulers.myopic import make_myopic
from txsched.schedulers.one_state import make_one_state_learner
from txsched.schedulers.priority import make_priority_learner
from txsched.schedulers.rules import make_batching
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Knob, Options


def _learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    if amounts(link) is float:
        return make_real_learner(link, aim, options)
    return (make_approximate_learner if options.delta else make_batch_learner)(link, aim, options)


def _rescaled_learner(link: Link, aim: Aim, options: Options) -> Scheduler:
    return _learner(link, aim, options.model_copy(update={"step": "rescaled"}))


def _adaptive(r: Request) -> Scheduler:
    return r.problem.adaptive(r.aim, r.options, r.due)


def _optimal(r: Request, average: bool = False) -> Scheduler:
    policy = solved(r.problem.scenario, r.aim.value, average).policy
    return r.problem.fit(r.problem.follow(policy), r.due)


def _hindsight(r: Request) -> Scheduler:
    if r.path is None:
        raise InputError("hindsight needs the whole path beforehand; run it with `simulate`")
    if r.due is not None:
        raise InputError("hindsight keeps a deadline by itself; make that its aim")
    return r.problem.hindsight(r.aim, r.options, r.path)


def _at_once(r: Request) -> Scheduler:
    return r.problem.fit(make_batching(r.problem.link, 1, 0), r.due)


def _sleep_until(r: Request) -> Scheduler:
    due = int(r.aim.value) if r.due is None and r.aim.knob == "deadline" else r.due
    return r.problem.fit(make_batching(r.problem.link, r.options.k, r.problem.rest), due)


def _sleep_when_empty(r: Request) -> Scheduler:
    return r.problem.fit(make_batching(r.problem.link, 1, r.problem.rest), r.due)


def _wake_cycle(r: Request) -> Scheduler:
    return r.problem.fit(make_cycle(r.problem.link, r.options.cycle, r.problem.rest), r.due)


def _with_sleep(scenario: Scenario) -> bool:
    return scenario.can_sleep


def _with_classes(scenario: Scenario) -> bool:
    return bool(scenario.traffic.classes)


def _with_radio(scenario: Scenario) -> bool:
    return scenario.radio is not None


# A rule that cannot steer may still be scored at a price, or measured against a deadline.
UNSTEERED: tuple[Knob, ...] = ("price", "deadline")
OWN, ANY = ("own", "divisible"), ("own", "divisible", "classes")
CONVEX = ("utility", "energy")  # Assumptions 1 and 2
ROWS = (
    Method("adaptive", _adaptive, "ours", ("price", "budget", "delay", "deadline")),
    # With one queue, Algorithm 2 is the learner over again.
    Method(
        "priority",
        online(make_priority_learner),
        "paper",
        takes=("own", "classes"),
        assumes=(*CONVEX, "priority"),
        raced=_with_classes,
    ),
    Method("learner", online(_learner), "paper", takes=OWN, assumes=CONVEX),
    Method("learner_mended", online(make_mended_learner), "paper", takes=OWN, assumes=CONVEX),
    Method("learner_rescaled", online(_rescaled_learner), "paper", takes=OWN, assumes=CONVEX),
    Method("one_state", online(make_one_state_learner), "paper", takes=("own",)),
    Method(
        "lyapunov",
        online(make_lyapunov, make_real_lyapunov),
        "paper",
        takes=ANY,
        assumes=("energy",),
    ),
    Method(
        "myopic",
        online(make_myopic, make_real_myopic),
        "paper",
        takes=ANY,
        assumes=("priority", "one peak"),
    ),
    Method("optimal", _optimal, "optimum", ("price",), takes=OWN),
    Method(
        "optimal_average",
        lambda r: _optimal(r, average=True),
        "optimum",
        ("price",),
        takes=OWN,
        average=True,
    ),
    Method("hindsight", _hindsight, "bound", ("price", "deadline"), takes=("own",)),
    Method("at_once", _at_once, "baseline", UNSTEERED, swept_by=None, takes=OWN),
    Method(
        "sleep_until",
        _sleep_until,
        "baseline",
        UNSTEERED,
        swept_by="k",
        takes=OWN,
        raced=_with_radio,
    ),
    Method("wake_cycle", _wake_cycle, "baseline", UNSTEERED, swept_by="cycle", raced=_with_sleep),
    Method("sleep_when_empty", _sleep_when_empty, "baseline", UNSTEERED, None, raced=_with_sleep),
)
METHODS = {method.name: method for method in ROWS}
