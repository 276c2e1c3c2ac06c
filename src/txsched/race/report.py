"""What a race shows: one table, and the notes that are needed to read it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.race.course import Course
from txsched.race.curves import continued_from, delivering_bound, energy_at
from txsched.race.entrants import Entrant
from txsched.race.load import MAX_UNSENT, delivers
from txsched.race.race import MEASURE
from txsched.schedulers.registry import SOLVERS
from txsched.settings.scheduler import Aim
from txsched.simulation.curves import MAX_LOSS, interpolate, select

# A steered point counts as having met its aim when it is this close.
TOLERANCE = 0.02
ROUND_DELAYS = np.outer(10.0 ** np.arange(-1, 5), [1, 2, 5]).ravel()
MOST_COLUMNS = 8
ENERGY_SHARES = np.array([0.1, 0.25, 0.5, 1, 2])
MISSING = "-"

FLAW = f"loses over {MAX_LOSS:.1%} of the packets or ends with over {MAX_UNSENT:.0%} unsent"
UNITS = "Energy is per slot; 1 is the transmit power at which the SNR equals the gain."


class Table(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Report:
    course: Course
    entrants: list[Entrant]
    aim: Aim | None
    points: pd.DataFrame
    curves: dict[str, pd.DataFrame]  # by method
    table: Table
    notes: list[str]

    @property
    def labels(self) -> dict[str, str]:
        return {entrant.name: entrant.style.label for entrant in self.entrants}


def make_report(
    course: Course, entrants: list[Entrant], aim: Aim | None, points: pd.DataFrame
) -> Report:
    points = points.assign(delivered=delivers(points))
    curves = {entrant.name: select(points, entrant.name) for entrant in entrants}
    if aim is not None:
        table, notes = _at_one_point(course, aim, points)
    else:
        if entrants[0].method == "hindsight":
            curves["hindsight"] = delivering_bound(curves["hindsight"], course.load)
        swept = {entrant.name: curves[entrant.name] for entrant in entrants if entrant.has_price}
        table, notes = _at_energies(course, swept) if course.has_classes else _at_delays(swept)
        notes += _about_continuation(curves[entrants[0].name])
        notes += [_lone_point(course, e, points) for e in entrants if not e.has_price]
    notes += [*_about_yardstick(course, entrants), UNITS]
    return Report(course, entrants, aim, points, curves, table, notes)


def _at_delays(curves: dict[str, pd.DataFrame]) -> tuple[Table, list[str]]:
    energies = np.array([energy_at(curve, ROUND_DELAYS) for curve in curves.values()])
    reached = np.isfinite(energies[[name != "hindsight" for name in curves]]).sum(axis=0)
    # The delays that most methods reach; the paper's range if there are none.
    columns = np.sort(np.argsort(-reached, kind="stable")[:MOST_COLUMNS])
    columns = columns[reached[columns] > 0] if reached.any() else columns
    table = _grid(
        "Energy at a mean delay of (slots)", ROUND_DELAYS[columns], curves, energies[:, columns]
    )
    gaps = np.isnan(energies[:, columns]).any()
    note = f'"{MISSING}": the method does not reach that delay, or there it {FLAW}.'
    return table, [note] if gaps else []


def _at_energies(course: Course, curves: dict[str, pd.DataFrame]) -> tuple[Table, list[str]]:
    at = np.array([float(f"{energy:.2g}") for energy in course.load.least_energy * ENERGY_SHARES])
    utilities = np.array(
        [interpolate(c["energy"].to_numpy(), c["utility"].to_numpy(), at) for c in curves.values()]
    )
    table = _grid("Weighted throughput (packets a slot) at an energy of", at, curves, utilities)
    gaps = np.isnan(utilities).any()
    return table, [f'"{MISSING}": the method\'s curve does not reach that energy.'] if gaps else []


def _at_one_point(course: Course, aim: Aim, points: pd.DataFrame) -> tuple[Table, list[str]]:
    columns = ["price", "delay", "energy", "loss", "unsent"] + ["utility"] * course.has_classes
    rows = []
    for point in points.to_dict("records"):
        within = point[MEASURE[aim.knob]] <= aim.value * (1 + TOLERANCE)
        verdict = "missed" if not within else "met" if point["delivered"] else "met, undelivered"
        rows.append([point["method"], *(_number(point[name]) for name in columns), verdict])
    notes = ["Each method has the fixed price that, found after the fact, just meets the aim."]
    if (points["method"] == "adaptive").any():
        notes[0] += " But adaptive is told only the aim and steers itself; its price is its last."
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
    goal = f"a mean delay of {aim.value:g} slots" if aim.knob == "delay" else None
    caption = f"At {goal or f'a budget of {aim.value:g} a slot'}"
    return Table(caption, ["method", *columns, "aim"], rows), notes


def _lone_point(course: Course, entrant: Entrant, points: pd.DataFrame) -> str:
    point = select(points, entrant.name).iloc[0]
    names = ["delay", "energy", "loss"] + ["utility"] * course.has_classes
    figures = ", ".join(f"{name} {_number(point[name])}" for name in names)
    note = f"{entrant.name} takes no price, so it is one point: {figures}."
    [ours] = energy_at(select(points, "adaptive"), np.array([point["delay"]]))
    return note + (f" At that delay adaptive spends {_number(ours)}." if np.isfinite(ours) else "")


def _about_continuation(yardstick: pd.DataFrame) -> list[str]:
    if (last := continued_from(yardstick)) is None:
        return []
    return [
        f"Past a delay of {last:.3g} (grey in the plot), hindsight's own schedule gives up data. "
        "Its energy there is a floor for schedulers that do not: true, but less tight."
    ]


def _about_yardstick(course: Course, entrants: list[Entrant]) -> list[str]:
    if course.has_classes:
        return ["With classes there is no exact optimum or hindsight bound: both need one queue."]
    if course.measured:
        return [
            "hindsight knows the whole trace beforehand. No scheduler has a lower cost at the "
            "same price, and none that decides as it goes should be expected to reach it."
        ]
    solved = [entrant.name for entrant in entrants if entrant.method in SOLVERS]
    notes = [
        f"{name} is left out: this model is too large to solve at many prices. See `txsched solve`."
        for name in SOLVERS
        if name not in solved
    ]
    if solved and course.scenario.channel.kind == "moving_average":
        notes.append(f"{' and '.join(solved)}: solved for a Markov chain fitted to the channel.")
    return notes


def _grid(caption: str, at: np.ndarray, curves: dict, values: np.ndarray) -> Table:
    rows = [[name, *map(_number, row)] for name, row in zip(curves, values, strict=True)]
    return Table(caption, ["method", *(f"{value:g}" for value in at)], rows)


def _number(value: float) -> str:
    return f"{value:.4g}" if np.isfinite(value) else MISSING
