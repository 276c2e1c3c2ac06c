"""What a race shows: a conclusion, warnings, tables, and the notes to read them by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.comparison import conclusion, notes, own, tables, warnings
from txsched.comparison.baseline import Baseline, find_baseline
from txsched.comparison.candidates import AT_ONCE, Candidate
from txsched.comparison.conclusion import Race
from txsched.comparison.curves import delivering_bound
from txsched.comparison.load import delivers
from txsched.comparison.setup import Setup
from txsched.comparison.tables import Table
from txsched.comparison.target import Target
from txsched.comparison.units import Units, clock_for
from txsched.methods.resolve import broken_assumptions
from txsched.simulation.curves import select

MEASURES = ("price", "delay", "energy", "loss", "unsent", "utility", "late")
AT_ONE_POINT = (*MEASURES, "saving", "battery_days", "aim")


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
    baseline: Baseline | None  # priority classes have none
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
    radio = setup.scenario.radio
    in_ms = radio or (target and target.in_ms)
    slot_ms = setup.scenario.link.slot_ms
    longest = target.aim.value if target and target.knob != "budget" else setup.longest_delay
    units = Units(slot_ms if in_ms else None, radio is not None, clock_for(longest * slot_ms))
    points = points.assign(delivered=delivers(points))
    if target and "is_floor" in points:  # it holds for those that deliver, whatever it leaves
        points["delivered"] |= points.pop("is_floor").notna()
    if baseline := find_baseline(points):
        points["saving"] = baseline.saving(points["energy"])
    if radio and radio.battery_mwh:
        points["battery_days"] = radio.battery_mwh / points["energy"] / 24
    curves = {candidate.name: select(points, candidate.name) for candidate in candidates}
    if setup.is_own:
        found = _of_own_problem(Race(setup, candidates, baseline, units), target, points)
        return Report(setup, candidates, target, units, points, curves, baseline, *found)
    if target is not None:
        found = _at_one_point(Race(setup, candidates, baseline, units), target, points)
    elif baseline is None:
        found = _with_classes(setup, candidates, curves, units)
    else:
        if candidates[0].name == "hindsight":
            curves["hindsight"] = delivering_bound(curves["hindsight"], setup)
        found = _along_curves(Race(setup, candidates, baseline, units), baseline, curves)
    found = found._replace(
        conclusion=found.conclusion + conclusion.caveat(setup),
        warnings=[
            *warnings.about_setup(setup),
            *warnings.about_radio(setup, points),
            *warnings.about_length(setup, target, units),
            *found.warnings,
        ],
        notes=[*found.notes, *notes.of_any_race(setup, candidates)],
    )
    return Report(setup, candidates, target, units, points, curves, baseline, *found)


def _along_curves(race: Race, baseline: Baseline, curves: dict[str, pd.DataFrame]) -> Findings:
    setup, candidates, _, units = race
    energies = tables.equal_delays(setup, candidates, curves)
    swept = {one.name: curves[one.name] for one in candidates if one.has_price}
    quoted = conclusion.quoted_delay(race, energies)
    points = pd.concat(curves.values(), ignore_index=True).dropna(subset="price")
    spread = [] if quoted is None else [tables.packet_delays(points, quoted, units)]
    return Findings(
        conclusion.of_curves(race, energies, quoted),
        warnings.about_reach(setup, swept) if curves[AT_ONCE]["delivered"].all() else [],
        tables.at_equal_delay(energies, baseline, units) + spread,
        notes.of_curves(setup, candidates, curves, energies, units),
    )


def _with_classes(
    setup: Setup, candidates: list[Candidate], curves: dict[str, pd.DataFrame], units: Units
) -> Findings:
    swept = {one.name: curves[one.name] for one in candidates if one.has_price}
    table = tables.at_equal_energy(setup, swept)
    about = notes.of_curves(setup, candidates, curves, table.values, units)
    return Findings(conclusion.of_classes(table.values), [], [table], about)


def _of_own_problem(race: Race, target: Target | None, points: pd.DataFrame) -> Findings:
    setup, candidates, _, units = race
    if target is None:
        said, shown, about = own.along_prices(setup, candidates, points)
    else:
        where, judged = conclusion.wanted(target, units), _with_verdicts(target, points)
        said, shown, about = own.at_one_point(setup, candidates, judged, target, where.capitalize())
    broken = broken_assumptions((one.method for one in candidates), setup.problem)
    return Findings(said, [*setup.inputs.warnings, *broken], shown, about)


def _with_verdicts(target: Target, points: pd.DataFrame) -> pd.DataFrame:
    cases = [~target.is_met(points), points["delivered"]]
    return points.assign(aim=np.select(cases, ["missed", "met"], "met, undelivered"))


def _at_one_point(race: Race, target: Target, points: pd.DataFrame) -> Findings:
    setup, candidates, _, units = race
    ruled = points["method"].isin([one.name for one in candidates if one.setting])
    # A rule's price only stands for its setting.
    points = _with_verdicts(target, points).assign(price=points["price"].mask(ruled))
    columns = [column for column in AT_ONE_POINT if target.knob == "deadline" or column != "late"]
    wanted = conclusion.wanted(target, units)
    return Findings(
        conclusion.of_point(race, points, target),
        warnings.about_deadline(setup, candidates, target, points),
        [
            tables.of_points(wanted[0].upper() + wanted[1:], points, columns, units),
            tables.of_points(
                "Single packets' delays and the peak power", points, tables.SPREAD, units
            ),
        ],
        notes.of_point(race, target, points),
    )
