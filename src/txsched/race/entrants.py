"""Who takes part in a race. With one queue, the first is the yardstick for the others."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from txsched.errors import InputError
from txsched.model.traffic import arrival_distribution
from txsched.plots.theme import STYLES, Style, guest_styles
from txsched.race.course import Course
from txsched.race.request import Entry
from txsched.schedulers.registry import FOR_CLASSES, ONLINE, SOLVERS
from txsched.settings.base import suggest
from txsched.settings.scheduler import Aim
from txsched.simulation.plugin import Guest, name_of, takes_price, to_method

# Multiplications in one sweep of value iteration. Without a discount it takes far more sweeps.
MAX_SWEEP_WORK = {"optimal_average": 1_000_000, "optimal": 10_000_000}
YARDSTICKS = ("hindsight", *SOLVERS)
AT_ONCE = "at_once"


class Entrant(NamedTuple):
    name: str
    method: str | Guest
    style: Style
    options: Mapping[str, Any] = {}
    steers: bool = False  # to the aim by itself, where others get their price after the fact

    @property
    def is_guest(self) -> bool:
        return not isinstance(self.method, str)

    @property
    def is_yardstick(self) -> bool:
        return self.method in YARDSTICKS

    @property
    def has_price(self) -> bool:
        return self.method != AT_ONCE if isinstance(self.method, str) else takes_price(self.method)


def line_up(
    course: Course,
    methods: Sequence[Entry] = (),
    schedulers: Sequence[Entry] = (),
    labels: Mapping[str, str] | None = None,
    aim: Aim | None = None,
) -> list[Entrant]:
    """The yardstick, `methods` or else all of ours that suit, `schedulers`, and the baseline."""
    yardsticks = _yardsticks(course)
    usual: list[Entry] = [(None, name) for name in (*yardsticks, *_online(course))]
    chosen = [_enter(course, *entry) for entry in (*(methods or usual), *schedulers)]
    first = [_enter(course, None, name) for name in yardsticks[:1]]
    last = [] if course.has_classes else [_enter(course, None, AT_ONCE)]
    entrants = first.copy()
    for entrant in chosen:
        if entrant not in first + last:
            entrants += _at_aim(entrant, aim)
    return _labelled(_told_apart(entrants + last), labels or {})


def solvable(course: Course) -> list[str]:
    """The optima that are quick enough to solve at many prices."""
    link, counts = course.link, len(arrival_distribution(course.scenario))
    work = link.states * link.buffer * (link.states + counts)
    return [name for name, most in MAX_SWEEP_WORK.items() if work <= most]


def _enter(course: Course, chosen_name: str | None, given: Any) -> Entrant:
    method, options = to_method(given, {})
    if not isinstance(method, str):
        name = name_of(method)
        return Entrant(chosen_name or name, method, Style(chosen_name or f"Yours: {name}", ""))
    if method in SOLVERS and course.world.measured:
        raise InputError(
            f"{method} needs a model, and a trace has none; its yardstick is hindsight"
        )
    if course.has_classes and method not in FOR_CLASSES:
        raise InputError(f"{method} has one queue; with classes use {', '.join(FOR_CLASSES)}")
    style = STYLES[method]
    if method in SOLVERS and course.scenario.channel.kind == "moving_average":
        style = style._replace(label=f"{style.label} (fitted chain)")
    if written := ", ".join(f"{key}={value}" for key, value in options.items()):
        style = Style(f"{style.label}, {written}", "")
    name = f"{method}({written})" if written else method
    return Entrant(
        chosen_name or name, method, style._replace(label=chosen_name or style.label), options
    )


def _at_aim(entrant: Entrant, aim: Aim | None) -> list[Entrant]:
    if aim is None or entrant.method != "adaptive":
        return [entrant]
    # The others get their price after the fact, so it runs on those terms as well.
    label = entrant.style.label.removesuffix(" (ours)")
    style = entrant.style._replace(
        label=entrant.style.label.replace(label, f"{label}, fixed price")
    )
    fixed = entrant._replace(name=f"{entrant.name}_fixed_price", style=style)
    return [entrant._replace(steers=True), fixed]


def _told_apart(entrants: list[Entrant]) -> list[Entrant]:
    """A name and a look of its own for each. Ours keep theirs, whoever came first."""
    looks = iter(guest_styles([e.style.label for e in entrants if not e.style.color]))
    taken, apart = [entrant.name for entrant in entrants if entrant.style.color], []
    for entrant in entrants:
        if not entrant.style.color:
            copies = taken.count(entrant.name)
            taken.append(entrant.name)
            suffix, style = f" ({copies + 1})" * bool(copies), next(looks)
            style = style._replace(label=style.label + suffix)
            entrant = entrant._replace(name=entrant.name + suffix, style=style)
        apart.append(entrant)
    return list({entrant.name: entrant for entrant in apart}.values())


def _labelled(entrants: list[Entrant], labels: Mapping[str, str]) -> list[Entrant]:
    names = [entrant.name for entrant in entrants]
    for name in labels:
        if name not in names:
            raise InputError(f"there is no {name!r} to label. {suggest(str(name), names)}")
    return [
        e._replace(style=e.style._replace(label=str(labels.get(e.name, e.style.label))))
        for e in entrants
    ]


def _online(course: Course) -> list[str]:
    # With one queue, Algorithm 2 is the learner over again.
    return list(FOR_CLASSES) if course.has_classes else [m for m in ONLINE if m != "priority"]


def _yardsticks(course: Course) -> list[str]:
    if course.has_classes:
        return []
    return ["hindsight"] if course.world.measured else solvable(course)
