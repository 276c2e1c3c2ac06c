"""The notes that are needed to read a race's tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.race.course import Course
from txsched.race.curves import continued_from, energy_at
from txsched.race.entrants import Entrant, solvable
from txsched.race.load import FLAW
from txsched.race.units import MISSING, Units, number
from txsched.schedulers.registry import SOLVERS
from txsched.settings.scheduler import Aim
from txsched.simulation.plugin import asks_for

UNITS = "Energy is per slot; 1 is the transmit power at which the SNR equals the gain."


def of_curves(
    course: Course,
    entrants: Sequence[Entrant],
    curves: dict[str, pd.DataFrame],
    table: pd.DataFrame,
    units: Units,
) -> list[str]:
    notes = []
    if table.isna().any(axis=None):
        gap = "energy" if course.has_classes else f"delay, or there it {FLAW}"
        notes.append(f'"{MISSING}": the method does not reach that {gap}.')
    if not course.has_classes:
        notes.append("Between two of its prices, a method is read as a mixture of the two.")
    if (last := continued_from(curves[entrants[0].name])) is not None:
        notes.append(
            f"Past a delay of {units.delay(last)} (grey in the plot), hindsight's own schedule "
            "gives up data. Its figure there is a floor for schedulers that do not: true, but "
            "less tight."
        )
    lone = [entrant.name for entrant in entrants if entrant.is_guest and not entrant.has_price]
    return notes + [_lone_point(name, curves, units) for name in lone]


def of_point(
    course: Course, entrants: Sequence[Entrant], aim: Aim, points: pd.DataFrame
) -> list[str]:
    terms = "Each method has the fixed price that, found after the fact, just meets the aim."
    if entrants[0].is_yardstick:
        terms += f" {entrants[0].name} mixes the policies of two neighbouring prices to meet it."
    for name in (entrant.name for entrant in entrants if entrant.steers):
        terms += f" But {name} is told only the aim and steers itself; its price is its last."
    notes = [terms]
    if not points["delivered"].all():
        notes.append(f'"undelivered": it {FLAW}.')
    least = course.load.least_energy
    if aim.knob == "budget" and aim.value < least:
        notes.append(
            f"A budget of {aim.value:g} is infeasible: even with no regard for delay or the "
            f"buffer, carrying this traffic takes an energy of {least:.4g}."
        )
    elif points["infeasible"].max() > 0.5:
        notes.append(f"On what it saw, adaptive judged this {aim.knob} infeasible.")
    return notes


def of_any_race(course: Course, entrants: Sequence[Entrant]) -> list[str]:
    notes = _about_yardstick(course, entrants)
    for entrant in entrants if course.world.channel else ():
        if not isinstance(entrant.method, str) and not asks_for(entrant.method, "true_gain"):
            notes.append(
                f"{entrant.name} sees each slot's level, where ours see its own gain. For that, "
                "give its `decide` a parameter `true_gain`."
            )
    return [*notes, UNITS]


def _lone_point(name: str, curves: dict[str, pd.DataFrame], units: Units) -> str:
    point = units.shown(curves[name]).iloc[0]
    measures = [measure for measure in ("delay", "energy", "loss", "utility") if measure in point]
    figures = ", ".join(f"{measure} {number(point[measure])}" for measure in measures)
    note = f"{name} takes no price, so it is one point: {figures}."
    if "adaptive" not in curves:
        return note
    [ours] = energy_at(curves["adaptive"], curves[name]["delay"][:1])
    return note + (f" At that delay adaptive spends {number(ours)}." if np.isfinite(ours) else "")


def _about_yardstick(course: Course, entrants: Sequence[Entrant]) -> list[str]:
    if course.has_classes:
        return ["With classes there is no exact optimum or hindsight bound: both need one queue."]
    if course.world.measured:
        return [
            "hindsight knows the whole trace beforehand. No scheduler has a lower cost at the "
            "same price, and none that decides as it goes should be expected to reach it."
        ]
    solved = [entrant.name for entrant in entrants if entrant.method in SOLVERS]
    notes = [
        f"{name} is left out: this model is too large to solve at many prices. See `txsched solve`."
        for name in SOLVERS
        if name not in solved and name not in solvable(course)
    ]
    if solved and course.scenario.channel.kind == "moving_average":
        notes.append(f"{' and '.join(solved)}: solved for a Markov chain fitted to the channel.")
    return notes
