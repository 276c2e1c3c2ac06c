"""Who takes part in a race. With one queue, the first is the yardstick for the others."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from txsched.api.policy import LONGEST
from txsched.errors import InputError
from txsched.model.traffic import arrival_distribution
from txsched.plots.theme import STYLES, Style, guest_styles
from txsched.policy import files
from txsched.policy.table import Policy
from txsched.race.course import Course
from txsched.race.entrants import AT_ONCE, POLICY, Entrant
from txsched.race.goal import Goal
from txsched.race.request import Entry, is_table
from txsched.schedulers.registry import FOR_CLASSES, ONLINE, SOLVERS, check_deadline
from txsched.settings.base import suggest
from txsched.simulation.plugin import name_of, to_method

# Multiplications in one sweep of value iteration. Without a discount it takes far more sweeps.
MAX_SWEEP_WORK = {"optimal_average": 1_000_000, "optimal": 10_000_000, POLICY: 10_000_000}


def line_up(
    course: Course,
    methods: Sequence[Entry] = (),
    schedulers: Sequence[Entry] = (),
    labels: Mapping[str, str] | None = None,
    goal: Goal | None = None,
) -> list[Entrant]:
    """The yardstick, `methods` or else all of ours that suit, `schedulers`, and the baseline."""
    if goal and goal.knob == "deadline":
        check_deadline(course.scenario)
    yardsticks = _yardsticks(course, goal)
    usual: list[Entry] = [(None, name) for name in (*yardsticks, *_online(course))]
    chosen = [_enter(course, *entry) for entry in (*(methods or usual), *schedulers)]
    first = [_enter(course, None, name) for name in yardsticks[:1]]
    last = [] if course.has_classes else [_enter(course, None, AT_ONCE)]
    entrants = [*first, *(entrant for entrant in chosen if entrant not in first + last)]
    entrants = [one for entrant in entrants for one in _for_goal(entrant, goal)]
    if goal and not course.has_classes and is_solvable(course, POLICY):
        entrants.append(Entrant(POLICY, POLICY, STYLES[POLICY]))  # the race solves for it
    return _labelled(_told_apart(entrants + last), labels or {})


def is_solvable(course: Course, name: str) -> bool:
    """Whether an optimum, or the table to deploy, is quick enough to solve at many prices."""
    link, counts = course.link, len(arrival_distribution(course.scenario))
    buffer = min(link.buffer, LONGEST) if name == POLICY else link.buffer
    return link.states * buffer * (link.states + counts) <= MAX_SWEEP_WORK[name]


def _yardsticks(course: Course, goal: Goal | None) -> list[str]:
    if course.has_classes:
        return []
    if course.world.measured:
        return ["hindsight"]
    optima = [name for name in ("optimal_average", "optimal") if is_solvable(course, name)]
    # They are optimal for the mean delay, and under a deadline only one more rule.
    return ["hindsight", *optima[:1]] if goal and goal.knob == "deadline" else optima


def _online(course: Course) -> list[str]:
    if course.has_classes:
        return list(FOR_CLASSES)
    # With one queue, Algorithm 2 is the learner over again.
    ours = [name for name in ONLINE if name != "priority"]
    return ours + ["sleep_until"] * bool(course.scenario.radio)


def _enter(course: Course, chosen_name: str | None, given: Any) -> Entrant:
    options: dict[str, Any] = {}
    if isinstance(given, Policy) or is_table(given):
        method: Any = given if isinstance(given, Policy) else files.read(Path(given))
        name = "table" if isinstance(given, Policy) else Path(given).name
    else:
        method, options = to_method(given, {})
        name = name_of(method)
    style = _our_style(course, method) if isinstance(method, str) else Style(f"Yours: {name}", "")
    if written := ", ".join(f"{key}={value}" for key, value in options.items()):
        name, style = f"{name}({written})", Style(f"{style.label}, {written}", "")
    style = style._replace(label=chosen_name or style.label)
    return Entrant(
        chosen_name or name, method, style, options, is_guest=not isinstance(method, str)
    )


def _our_style(course: Course, method: str) -> Style:
    if method in SOLVERS and course.world.measured:
        raise InputError(
            f"{method} needs a model, and a trace has none; its yardstick is hindsight"
        )
    style = STYLES[method]
    if method in SOLVERS and course.scenario.channel.kind == "moving_average":
        return style._replace(label=f"{style.label} (fitted chain)")
    return style


def _for_goal(entrant: Entrant, goal: Goal | None) -> list[Entrant]:
    style = entrant.style
    if goal and entrant.method == "adaptive":
        # The others get their price after the fact, so it runs on those terms as well.
        stem = style.label.removesuffix(" (ours)")
        style = style._replace(label=style.label.replace(stem, f"{stem}, fixed price"))
        fixed = entrant._replace(name=f"{entrant.name}_fixed_price", style=style)
        return [entrant._replace(steers=True), fixed]
    if goal and goal.knob == "deadline" and entrant.is_yardstick:
        if entrant.method == "hindsight":
            return [entrant._replace(steers=True)]
        if style == STYLES[str(entrant.method)]:
            return [entrant._replace(style=style._replace(label="Optimum for the mean delay"))]
    return [entrant]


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
    by_name = {entrant.name: entrant for entrant in apart}  # one of ours may be listed twice
    for entrant in apart:
        if by_name[entrant.name] != entrant:
            raise InputError(f"two methods are called {entrant.name}; give one another name")
    return list(by_name.values())


def _labelled(entrants: list[Entrant], labels: Mapping[str, str]) -> list[Entrant]:
    names = [entrant.name for entrant in entrants]
    for name in labels:
        if name not in names:
            raise InputError(f"there is no {name!r} to label. {suggest(str(name), names)}")
    return [
        e._replace(style=e.style._replace(label=str(labels.get(e.name, e.style.label))))
        for e in entrants
    ]
