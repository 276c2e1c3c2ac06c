"""What the paper assumes of u and c, checked on their tables. Each check names a point that fails.

Tables are as `tables` makes them, with so many `parts` to a packet.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

# Steps in (x, y) along which a jointly concave u must be concave.
DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1), (2, 1), (1, 2), (3, 1), (1, 3), (3, 2), (2, 3))
ROUNDING = 1e-11

# A point's offset in rows and in columns, and its weight in a sum.
Stencil = dict[tuple[int, int], int]


def utility_fault(key: str, table: np.ndarray, parts: int = 1) -> str | None:
    """Assumption 1: u is supermodular, and jointly concave."""
    u = _allowed(table)

    def at(x: int, y: int) -> str:
        return f"u({x / parts:g}, {y / parts:g})"

    for dx, dy in DIRECTIONS:
        if found := _first_positive(u, {(-dy, -dx): 1, (0, 0): -2, (dy, dx): 1}):
            y, x = found
            return (
                f"{key} is not concave (Assumption 1) at x = {x / parts:g}, y = {y / parts:g}: "
                f"{at(x, y)} is below the mean of {at(x - dx, y - dy)} and {at(x + dx, y + dy)}"
            )
    if found := _first_positive(u, {(0, 0): -1, (1, 0): 1, (0, 1): 1, (1, 1): -1}):
        y, x = found
        return (
            f"{key} is not supermodular (Assumption 1) at x = {x / parts:g}, y = {y / parts:g}: "
            f"{at(x + 1, y + 1)} − {at(x + 1, y)} is less than {at(x, y + 1)} − {at(x, y)}"
        )
    return None


def energy_fault(c: np.ndarray, gains: Sequence[float], parts: int = 1) -> str | None:
    """Assumption 2: c increases with y, and is convex in it."""
    checks: dict[str, tuple[Stencil, str]] = {
        "increasing": ({(0, 0): 1, (0, 1): -1}, "c({1:g}) is above c({2:g})"),
        "convex": (
            {(0, -1): -1, (0, 0): 2, (0, 1): -1},
            "c({1:g}) is above the mean of c({0:g}) and c({2:g})",
        ),
    }
    for quality, (stencil, why) in checks.items():
        if found := _first_positive(c, stencil):
            around = (found[1] + np.arange(-1, 2)) / parts
            return (
                f"link.energy is not {quality} (Assumption 2) at gain = {gains[found[0]]:g}, "
                f"y = {around[1]:g}: {why.format(*around)}"
            )
    return None


def priority_fault(tables: np.ndarray) -> str | None:
    """Section V's priority: any packet of a class earns no less than any of the next class."""
    earned = (np.diff(_allowed(table), axis=0) for table in tables)
    for number, (higher, lower) in enumerate(pairwise(earned), start=1):
        least, most = np.nanmin(higher), np.nanmax(lower)
        if most - least > ROUNDING * abs(tables).max():
            (y, x), (y2, x2) = np.argwhere(higher == least)[0], np.argwhere(lower == most)[0]
            return (
                f"class {number} has no priority over class {number + 1} (Section V): one more "
                f"packet earns it {least:g} at x = {x}, y = {y}, and earns class {number + 1} "
                f"{most:g} at x = {x2}, y = {y2}"
            )
    return None


def steepest_holding(tables: np.ndarray) -> float:
    """The most utility that one more waiting packet takes away."""
    return max(0.0, *(float(np.nanmax(-np.diff(_allowed(table)))) for table in tables))


def _allowed(table: np.ndarray) -> np.ndarray:
    """NaN where y > x, so that no comparison there holds."""
    return np.where(np.tri(len(table), k=-1, dtype=bool), np.nan, table)


def _first_positive(table: np.ndarray, stencil: Stencil) -> tuple[int, int] | None:
    """The first point at which the stencil's sum is above 0 by more than rounding."""
    offsets = np.array(list(stencil))
    low, inner = -offsets.min(axis=0), table.shape - np.ptp(offsets, axis=0)
    if inner.min() < 1:
        return None
    total, size = np.zeros((2, *inner))
    for (row, column), weight in zip(offsets + low, stencil.values(), strict=True):
        term = weight * table[row : row + inner[0], column : column + inner[1]]
        total += term
        size += abs(term)
    # A value near 0 may be the difference of larger ones, and carry their rounding.
    failing = total > ROUNDING * (size + np.nanmax(abs(table[:3, :3])))
    return tuple(np.argwhere(failing)[0] + low) if failing.any() else None
