"""Who takes part in a race. The first is the yardstick for the others."""

from collections.abc import Sequence
from typing import NamedTuple

from txsched.model.traffic import arrival_distribution
from txsched.plots import theme
from txsched.plots.theme import STYLES, Style
from txsched.race.course import Course
from txsched.schedulers.registry import FOR_CLASSES, ONLINE, SOLVERS
from txsched.simulation.plugin import load_class, takes_price

# Multiplications in one sweep of value iteration. Without a discount it takes far more sweeps.
MAX_SWEEP_WORK = {"optimal_average": 1_000_000, "optimal": 10_000_000}
GUEST_LOOKS = [(theme.RED, "*"), (theme.BROWN, "X"), (theme.SKY, "s"), (theme.GREY, "h")]


class Entrant(NamedTuple):
    name: str
    method: str | type
    style: Style

    @property
    def has_price(self) -> bool:
        return isinstance(self.method, str) or takes_price(self.method)


def line_up(course: Course, schedulers: Sequence[str] = (), aimed: bool = False) -> list[Entrant]:
    """Every method of ours that suits the course, and then each `FILE.py:Class`."""
    entrants = []
    for name in _ours(course):
        entrants.append(Entrant(name, name, _style(name, course)))
        if aimed and name == "adaptive":
            # The others get their price after the fact, so it runs on those terms as well.
            style = STYLES[name]._replace(label="Adaptive, fixed price (ours)")
            entrants.append(Entrant("adaptive_fixed_price", name, style))
    for number, spec in enumerate(schedulers):
        kind, name = load_class(spec), spec.rpartition(":")[2]
        if name in (entrant.name for entrant in entrants):
            name = f"{name} ({number + 1})"
        look = GUEST_LOOKS[number % len(GUEST_LOOKS)]
        entrants.append(Entrant(name, kind, Style(f"Yours: {name}", *look)))
    return entrants


def _ours(course: Course) -> list[str]:
    if course.has_classes:
        return list(FOR_CLASSES)
    yardsticks = ["hindsight"] if course.measured else _solvable(course)
    # With one queue, Algorithm 2 is the learner over again.
    return yardsticks + [name for name in ONLINE if name != "priority"]


def _solvable(course: Course) -> list[str]:
    link, counts = course.link, len(arrival_distribution(course.scenario))
    work = link.states * link.buffer * (link.states + counts)
    return [name for name, most in MAX_SWEEP_WORK.items() if work <= most]


def _style(name: str, course: Course) -> Style:
    style = STYLES[name]
    if name in SOLVERS and course.scenario.channel.kind == "moving_average":
        return style._replace(label=f"{style.label} (fitted chain)")
    return style
