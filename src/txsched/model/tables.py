"""A user's u and c, evaluated on grids. Kernels read these tables, and call no user's code."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.settings.functions import Energy, Recording, Term, Utility
from txsched.settings.scenario import Scenario

# Sums of values, and their squares, stay finite below this.
LARGEST = 1e150
HINT = (
    "It is given two NumPy arrays of floats, and returns one of the same shape: write np.where for "
    "`if`, np.minimum for min, and np.sqrt for math.sqrt"
)


def utility_table(scenario: Scenario, parts: int = 1) -> np.ndarray:
    """u as [queue, y, x], where a packet has so many `parts`. It is 0 where y > x."""
    size = scenario.link.buffer * parts + 1
    y, x = np.triu_indices(size)
    table = np.zeros((len(scenario.utilities), size, size))
    table[:, y, x] = utilities_at(scenario, x / parts, y / parts, f"parts{parts}")
    return table


def energy_table(scenario: Scenario, parts: int = 1) -> np.ndarray:
    """c as [level, y]. It ends with the user's table, or before c passes `LARGEST`."""
    energy, most = scenario.link.energy, scenario.link.buffer * len(scenario.utilities)
    if energy and energy.table:
        most = min(most, len(energy.table[0]) - 1)
    if parts > 1:
        most = energy_table(scenario).shape[1] - 1
    gain, y = np.meshgrid(
        scenario.channel.gains, np.arange(most * parts + 1) / parts, indexing="ij"
    )
    table = _energy(scenario, gain.ravel(), y.ravel(), f"parts{parts}").reshape(y.shape)
    # Infinity at only some gains is left to be refused: all states share their actions.
    beyond = (table.max(axis=0) > LARGEST) & (table.min(axis=0) > LARGEST / 1e50)
    end = max(int(beyond.argmax()), 2) if beyond.any() else None
    return _finite("link.energy", table[:, :end], gain=gain[:, :end], y=y[:, :end]).copy()


def utilities_at(
    scenario: Scenario, x: np.ndarray, y: np.ndarray, grid: str | None = None
) -> np.ndarray:
    """[queue, point]. A function's answers on a named `grid` are kept."""
    return np.array(
        [
            _finite(key, _utility(key, utility, x, y, grid), x=x, y=y)
            for key, utility in scenario.utilities.items()
        ]
    )


def energy_at(
    scenario: Scenario, gain: np.ndarray, y: np.ndarray, grid: str | None = None
) -> np.ndarray:
    return _finite("link.energy", _energy(scenario, gain, y, grid), gain=gain, y=y)


def _utility(key: str, term: Utility, x: np.ndarray, y: np.ndarray, grid: str | None) -> np.ndarray:
    if term.table is None:
        return _ask(key, term, term.of_form, x, y, grid)
    square = np.array([np.pad(row, (0, len(term.table) - len(row))) for row in term.table])
    return square[x.astype(int), y.astype(int)]


def _energy(scenario: Scenario, gain: np.ndarray, y: np.ndarray, grid: str | None) -> np.ndarray:
    term = scenario.link.energy or Energy()
    if term.table is None:
        form = partial(term.of_form, bits_per_symbol=scenario.link.bits_per_symbol)
        return _ask("link.energy", term, form, gain, y, grid)
    return np.array(term.table)[np.searchsorted(scenario.channel.gains, gain), y.astype(int)]


def _ask(
    key: str, term: Term, form: Callable, first: np.ndarray, y: np.ndarray, grid: str | None
) -> np.ndarray:
    function: Any = term.function or form
    answers: dict = function.answers if grid and isinstance(function, Recording) else {}
    try:
        with np.errstate(all="ignore"):  # whatever is not finite gets an error of ours
            # Copies, since the function may work in place.
            given = answers[grid] if grid in answers else function(first.copy(), y.astype(float))
        values = np.array(given)
    except (Exception, SystemExit) as error:
        raise InputError(f"{key} raised {type(error).__name__}: {error}. {HINT}") from error
    if values.dtype.kind not in "biuf":
        what = "None" if given is None else f"values of type {values.dtype}"
        raise InputError(f"{key} returned {what}, and must return real numbers")
    if values.shape != y.shape:
        raise InputError(f"{key} returned the shape {values.shape} for inputs of {y.shape}. {HINT}")
    answers[grid] = values = values.astype(float)
    return values


def _finite(key: str, values: np.ndarray, **point: np.ndarray) -> np.ndarray:
    if (fit := abs(values) <= LARGEST).all():
        return values
    first = np.unravel_index(fit.argmin(), fit.shape)
    where = ", ".join(f"{name} = {at[first]:g}" for name, at in point.items())
    value = "NaN" if np.isnan(values[first]) else f"{values[first]:g}"
    raise InputError(
        f"{key} is {value} at {where}; it must be a finite number, of a size up to {LARGEST:g}"
    )
