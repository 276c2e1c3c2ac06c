"""What a race shows: a conclusion, warnings, tables, and the notes to read them by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.race import cautions, conclusion, notes, tables
from txsched.race.course import Course
from txsched.race.curves import delivering_bound
from txsched.race.entrants import AT_ONCE, Entrant
from txsched.race.goal import Goal
from txsched.race.load import delivers
from txsched.race.tables import Table
from txsched.race.units import Units
from txsched.simulation.curves import select

# A steered point counts as having met its aim when it is this close.
TOLERANCE = 0.02
AT_ONE_POINT = ("price", "delay", "energy", "loss", "unsent", "utility", "late", "saving", "aim")


class Findings(NamedTuple):
    conclusion: str
    warnings: list[str]
    tables: list[Table]  # the main one first
    notes: list[str]


@dataclass(frozen=True)
class Report:
    course: Course
    entrants: list[Entrant]
    goal: Goal | None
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
    course: Course, entrants: list[Entrant], goal: Goal | None, points: pd.DataFrame
) -> Report:
    radio = course.scenario.radio is not None
    units = Units(course.scenario.link.slot_ms if radio or (goal and goal.in_ms) else None, radio)
    points = points.assign(delivered=delivers(points))
    if not course.has_classes:
        points["saving"] = tables.saving(points["energy"], _at_once(points))
    curves = {entrant.name: select(points, entrant.name) for entrant in entrants}
    if goal is not None:
        found = _at_one_point(course, entrants, goal, points, units)
    elif course.has_classes:
        found = _with_classes(course, entrants, curves, units)
    else:
        if entrants[0].name == "hindsight":
            curves["hindsight"] = delivering_bound(curves["hindsight"], course)
        found = _along_curves(course, entrants, curves, units)
    found = found._replace(
        warnings=[
            *cautions.about_course(course),
            *cautions.about_radio(course, points),
            *found.warnings,
        ],
        notes=[*found.notes, *notes.of_any_race(course, entrants)],
    )
    return Report(course, entrants, goal, units, points, curves, *found)


def _at_once(points: pd.DataFrame) -> float:
    return float(select(points, AT_ONCE)["energy"].iloc[0])


def _along_curves(
    course: Course, entrants: list[Entrant], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    energies, at_once = tables.equal_delays(entrants, curves), _at_once(curves[AT_ONCE])
    swept = {entrant.name: curves[entrant.name] for entrant in entrants if entrant.has_price}
    quoted = conclusion.quoted_delay(entrants, energies)
    points = pd.concat(curves.values(), ignore_index=True).dropna(subset="price")
    spread = [] if quoted is None else [tables.packet_delays(points, quoted, units)]
    return Findings(
        conclusion.of_curves(entrants, energies, at_once, units),
        cautions.about_reach(course, swept) if curves[AT_ONCE]["delivered"].all() else [],
        tables.at_equal_delay(energies, at_once, units) + spread,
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
    course: Course, entrants: list[Entrant], goal: Goal, points: pd.DataFrame, units: Units
) -> Findings:
    timed = goal.knob == "deadline"
    within = points[goal.measure] <= goal.limit * (1 + (1e-9 if timed else TOLERANCE))
    verdicts = np.select([~within, points["delivered"]], ["missed", "met"], "met, undelivered")
    points = points.assign(aim=verdicts)
    if "k" in points:  # its price only stands for its k
        points["price"] = points["price"].where(points["k"].isna())
    columns = [column for column in AT_ONE_POINT if timed or column != "late"]
    wanted = conclusion.wanted(goal, units)
    return Findings(
        conclusion.of_point(entrants, points, goal, units),
        cautions.about_deadline(course, entrants, goal, points),
        [
            tables.of_points(wanted[0].upper() + wanted[1:], points, columns, units),
            tables.of_points(
                "Single packets' delays and the peak power", points, tables.SPREAD, units
            ),
        ],
        notes.of_point(course, entrants, goal, points, units),
    )
