"""A race's tables: numbers for programs, and the same as text for people."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from txsched.comparison.baseline import Baseline
from txsched.comparison.candidates import Candidate
from txsched.comparison.curves import ROUND_DELAYS, delay_span, energy_at
from txsched.comparison.setup import Setup
from txsched.comparison.units import Units, number, percent
from txsched.simulation.curves import DELAY_FLOOR, interpolate

SPREAD = ("delay", "delay_p50", "delay_p99", "delay_max", "energy", "peak_power")
MOST_COLUMNS = 8
ENERGY_SHARES = np.array([0.1, 0.25, 0.5, 1, 2])


class Table(NamedTuple):
    caption: str
    values: pd.DataFrame  # a row for each method
    header: list[str]
    rows: list[list[str]]  # each begins with the method's name


def equal_delays(
    setup: Setup, candidates: Sequence[Candidate], curves: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Energy at the round delays that most methods reach, and at that of any lone point."""
    swept = [one.name for one in candidates if one.has_price and one.name != "hindsight"]
    swept = swept or [candidates[0].name]
    reached = np.isfinite([energy_at(curves[name], ROUND_DELAYS) for name in swept]).sum(axis=0)
    # Only some curves happen to go past the span that all were swept over.
    shortest, longest = delay_span(setup, curves[candidates[0].name]["delay"].min())
    reached[(shortest * (1 - 1e-9) > ROUND_DELAYS) | (longest < ROUND_DELAYS)] = 0
    columns = np.argsort(-reached, kind="stable")[:MOST_COLUMNS]
    columns = columns[reached[columns] > 0] if reached.any() else columns
    lone = [curves[one.name]["delay"].iloc[0] for one in candidates if one.is_lone]
    delays = np.union1d(ROUND_DELAYS[columns], lone)
    rows = {
        one.name: energy_at(curves[one.name], delays) for one in candidates if not one.is_baseline
    }
    return _frame(rows, delays, "delay")


def at_equal_delay(energies: pd.DataFrame, baseline: Baseline, units: Units) -> list[Table]:
    shown = energies.set_axis(energies.columns * (units.slot_ms or 1.0), axis=1)
    shown = shown.rename_axis(columns="delay_ms" if units.slot_ms else "delay")
    where = f"at a mean delay of ({units.time})"
    header = ["method", *(number(delay * units.slot, 3) for delay in energies)]
    grids = [
        grid(f"{'Power (mW)' if units.milliwatts else 'Energy'} {where}", shown, number),
        grid(
            f"Saving (%) against {baseline.words} ({units.energy(baseline.energy)}), {where}",
            baseline.saving(shown),
            percent,
        ),
    ]
    return [grid._replace(header=header) for grid in grids]


def at_equal_energy(setup: Setup, curves: Mapping[str, pd.DataFrame]) -> Table:
    at = np.array([float(f"{energy:.2g}") for energy in setup.load.least_energy * ENERGY_SHARES])
    rows = {
        name: interpolate(curve["energy"].to_numpy(), curve["utility"].to_numpy(), at)
        for name, curve in curves.items()
    }
    caption = "Weighted throughput (packets a slot) at an energy of"
    return grid(caption, _frame(rows, at, "energy"), number)


def of_points(caption: str, points: pd.DataFrame, columns: Sequence[str], units: Units) -> Table:
    """Some measures of one point for each method. Columns that `points` lacks are left out."""
    values = points.set_index("method")[[name for name in columns if name in points]]
    ms, mw = f" ({units.time})" * bool(units.slot_ms), " (mW)" * units.milliwatts
    headings = {
        "delay": f"delay{ms}",
        "delay_p50": "median",
        "delay_p99": "99%",
        "delay_max": "longest",
        "energy": f"{units.quantity}{mw}",
        "peak_power": "peak",
        "saving": "saving (%)",
        "late": "late (%)",
        "battery_days": "battery (days)",
    }
    spelling: dict[str, Callable[[Any], str]] = {
        "saving": percent,
        "aim": str,
        "battery_days": lambda days: number(days, 3),
        "loss": lambda share: number(share, 2),
        "unsent": lambda share: number(share, 2),
        "late": lambda share: number(100 * share, 3),
    }
    shown = units.shown(values)
    rows = [
        [str(name), *(spelling.get(column, number)(row[column]) for column in shown)]
        for name, row in shown.iterrows()
    ]
    if units.slot_ms:
        shown = units._replace(clock="ms").shown(values)
        shown = shown.rename(columns=lambda c: f"{c}_ms" if c.startswith("delay") else c)
    return Table(caption, shown, ["method", *(headings.get(c, c) for c in values)], rows)


def packet_delays(points: pd.DataFrame, near: float, units: Units) -> Table:
    """Of each method's run that delivers with a mean delay nearest to `near`."""
    points = points[points["delivered"]]
    distance = np.log((points["delay"] + DELAY_FLOOR) / (near + DELAY_FLOOR)).abs()
    nearest = points.loc[distance.groupby(points["method"], sort=False).idxmin()]
    caption = f"Single packets' delays and the peak power, near a mean delay of {units.delay(near)}"
    return of_points(caption, nearest, SPREAD, units)


def _frame(rows: Mapping[str, np.ndarray], at: np.ndarray, name: str) -> pd.DataFrame:
    index = pd.Index(list(rows), name="method")
    return pd.DataFrame(list(rows.values()), index, pd.Index(at, name=name))


def grid(caption: str, values: pd.DataFrame, spell: Callable[[float], str]) -> Table:
    rows = [[str(name), *map(spell, row)] for name, row in values.iterrows()]
    return Table(caption, values, ["method", *(number(at, 3) for at in values)], rows)
