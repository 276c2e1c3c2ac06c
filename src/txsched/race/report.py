"""What a race shows: a conclusion, warnings, tables, and the notes to read them by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.race import cautions, conclusion, notes, tables
from txsched.race.course import Course
from txsched.race.curves import delivering_bound
from txsched.race.entrants import AT_ONCE, Entrant
from txsched.race.load import delivers
from txsched.race.prices import MEASURE
from txsched.race.tables import Table
from txsched.race.units import Units
from txsched.settings.scheduler import Aim
from txsched.simulation.curves import select

# A steered point counts as having met its aim when it is this close.
TOLERANCE = 0.02
AT_ONE_POINT = ("price", "delay", "energy", "loss", "unsent", "utility", "saving", "aim")


class Findings(NamedTuple):
    conclusion: str
    warnings: list[str]
    tables: list[Table]  # the main one first
    notes: list[str]


@dataclass(frozen=True)
class Report:
    course: Course
    entrants: list[Entrant]
    aim: Aim | None
    units: Units
    points: pd.DataFrame
    curves: dict[str, pd.DataFrame]  # by method
    conclusion: str
    warnings: list[str]
    tables: list[Table]
    notes: list[str]

    @property
    def labels(self) -> dict[str, str]:
        return {entrant.name: entrant.style.label for entrant in self.entrants}

    def entrant(self, name: str) -> Entrant:
        return next(entrant for entrant in self.entrants if entrant.name == name)


def make_report(
    course: Course, entrants: list[Entrant], aim: Aim | None, points: pd.DataFrame
) -> Report:
    units, points = Units(), points.assign(delivered=delivers(points))
    if not course.has_classes:
        points["saving"] = tables.saving(points["energy"], _at_once(points))
    curves = {entrant.name: select(points, entrant.name) for entrant in entrants}
    if aim is not None:
        found = _at_one_point(course, entrants, aim, points, units)
    elif course.has_classes:
        found = _with_classes(course, entrants, curves, units)
    else:
        if entrants[0].name == "hindsight":
            curves["hindsight"] = delivering_bound(curves["hindsight"], course)
        found = _along_curves(course, entrants, curves, units)
    found = found._replace(
        warnings=[*cautions.about_course(course), *found.warnings],
        notes=[*found.notes, *notes.of_any_race(course, entrants)],
    )
    return Report(course, entrants, aim, units, points, curves, *found)


def _at_once(points: pd.DataFrame) -> float:
    return float(select(points, AT_ONCE)["energy"].iloc[0])


def _along_curves(
    course: Course, entrants: list[Entrant], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    energies, at_once = tables.equal_delays(entrants, curves), _at_once(curves[AT_ONCE])
    swept = {entrant.name: curves[entrant.name] for entrant in entrants if entrant.has_price}
    return Findings(
        conclusion.of_curves(entrants, energies, at_once, units),
        cautions.about_reach(course, swept),
        tables.at_equal_delay(energies, at_once, units),
        notes.of_curves(course, entrants, curves, energies, units),
    )


def _with_classes(
    course: Course, entrants: list[Entrant], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    swept = {entrant.name: curves[entrant.name] for entrant in entrants if entrant.has_price}
    table = tables.at_equal_energy(course, swept)
    about = notes.of_curves(course, entrants, curves, table.values, units)
    return Findings(conclusion.of_classes(table.values), [], [table], about)


def _at_one_point(
    course: Course, entrants: list[Entrant], aim: Aim, points: pd.DataFrame, units: Units
) -> Findings:
    within = points[MEASURE[aim.knob]] <= aim.value * (1 + TOLERANCE)
    verdicts = np.select([~within, points["delivered"]], ["missed", "met"], "met, undelivered")
    points = points.assign(aim=verdicts)
    budget = f"{aim.value:g} {'mW' if units.milliwatts else 'a slot'}"
    goal = (
        f"a budget of {budget}"
        if aim.knob == "budget"
        else f"a mean delay of {units.delay(aim.value)}"
    )
    return Findings(
        conclusion.of_point(entrants, points, aim, goal, units),
        [],
        [tables.of_points(f"At {goal}", points, AT_ONE_POINT, units)],
        notes.of_point(course, entrants, aim, points),
    )
