"""What a race shows: a conclusion, warnings, tables, and the notes to read them by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.comparison import conclusion, notes, tables, warnings
from txsched.comparison.candidates import AT_ONCE, Candidate
from txsched.comparison.curves import delivering_bound
from txsched.comparison.load import delivers
from txsched.comparison.setup import Setup
from txsched.comparison.tables import Table
from txsched.comparison.target import Target
from txsched.comparison.units import Units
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
    setup: Setup
    candidates: list[Candidate]
    target: Target | None
    units: Units
    points: pd.DataFrame
    curves: dict[str, pd.DataFrame]  # by method
    conclusion: str
    warnings: list[str]
    tables: list[Table]
    notes: list[str]

    @property
    def labels(self) -> dict[str, str]:
        return {candidate.name: candidate.style.label for candidate in self.candidates}

    def candidate(self, name: str) -> Candidate:
        return next(candidate for candidate in self.candidates if candidate.name == name)


def make_report(
    setup: Setup, candidates: list[Candidate], target: Target | None, points: pd.DataFrame
) -> Report:
    radio = setup.scenario.radio is not None
    units = Units(
        setup.scenario.link.slot_ms if radio or (target and target.in_ms) else None, radio
    )
    points = points.assign(delivered=delivers(points))
    if not setup.has_classes:
        points["saving"] = tables.saving(points["energy"], _at_once(points))
    curves = {candidate.name: select(points, candidate.name) for candidate in candidates}
    if target is not None:
        found = _at_one_point(setup, candidates, target, points, units)
    elif setup.has_classes:
        found = _with_classes(setup, candidates, curves, units)
    else:
        if candidates[0].name == "hindsight":
            curves["hindsight"] = delivering_bound(curves["hindsight"], setup)
        found = _along_curves(setup, candidates, curves, units)
    found = found._replace(
        warnings=[
            *warnings.about_setup(setup),
            *warnings.about_radio(setup, points),
            *found.warnings,
        ],
        notes=[*found.notes, *notes.of_any_race(setup, candidates)],
    )
    return Report(setup, candidates, target, units, points, curves, *found)


def _at_once(points: pd.DataFrame) -> float:
    return float(select(points, AT_ONCE)["energy"].iloc[0])


def _along_curves(
    setup: Setup, candidates: list[Candidate], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    energies, at_once = tables.equal_delays(candidates, curves), _at_once(curves[AT_ONCE])
    swept = {
        candidate.name: curves[candidate.name] for candidate in candidates if candidate.has_price
    }
    quoted = conclusion.quoted_delay(candidates, energies)
    points = pd.concat(curves.values(), ignore_index=True).dropna(subset="price")
    spread = [] if quoted is None else [tables.packet_delays(points, quoted, units)]
    return Findings(
        conclusion.of_curves(candidates, energies, at_once, units),
        warnings.about_reach(setup, swept) if curves[AT_ONCE]["delivered"].all() else [],
        tables.at_equal_delay(energies, at_once, units) + spread,
        notes.of_curves(setup, candidates, curves, energies, units),
    )


def _with_classes(
    setup: Setup, candidates: list[Candidate], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    swept = {
        candidate.name: curves[candidate.name] for candidate in candidates if candidate.has_price
    }
    table = tables.at_equal_energy(setup, swept)
    about = notes.of_curves(setup, candidates, curves, table.values, units)
    return Findings(conclusion.of_classes(table.values), [], [table], about)


def _at_one_point(
    setup: Setup, candidates: list[Candidate], target: Target, points: pd.DataFrame, units: Units
) -> Findings:
    timed = target.knob == "deadline"
    within = points[target.measure] <= target.limit * (1 + (1e-9 if timed else TOLERANCE))
    verdicts = np.select([~within, points["delivered"]], ["missed", "met"], "met, undelivered")
    points = points.assign(aim=verdicts)
    if "k" in points:  # its price only stands for its k
        points["price"] = points["price"].where(points["k"].isna())
    columns = [column for column in AT_ONE_POINT if timed or column != "late"]
    wanted = conclusion.wanted(target, units)
    return Findings(
        conclusion.of_point(candidates, points, target, units),
        warnings.about_deadline(setup, candidates, target, points),
        [
            tables.of_points(wanted[0].upper() + wanted[1:], points, columns, units),
            tables.of_points(
                "Single packets' delays and the peak power", points, tables.SPREAD, units
            ),
        ],
        notes.of_point(setup, candidates, target, points, units),
    )
