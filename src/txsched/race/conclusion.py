"""The one sentence that opens a race's output. It is about the user's method, if there is one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.race.entrants import AT_ONCE, Entrant
from txsched.race.tables import saving
from txsched.race.units import Units, number, percent
from txsched.settings.scheduler import Aim

# Of a whole curve it quotes the mean delay nearest to this, in slots.
QUOTED_DELAY = 2
YARDSTICKS = {
    "hindsight": "the hindsight bound",
    "optimal": "the optimal policy",
    "optimal_average": "the optimum",
}


def quoted_delay(entrants: Sequence[Entrant], energies: pd.DataFrame) -> float | None:
    guests = [e.name for e in entrants if e.is_guest]
    for names in (guests, _contenders(entrants), list(energies.index)):
        if len(reached := energies.loc[names].dropna(axis=1, how="all").columns):
            return min(reached, key=lambda delay: abs(np.log(max(delay, 1e-9) / QUOTED_DELAY)))
    return None


def of_curves(
    entrants: Sequence[Entrant], energies: pd.DataFrame, at_once: float, units: Units
) -> str:
    if (delay := quoted_delay(entrants, energies)) is None:
        return "No method delivers this traffic at any delay in the table."
    reached = energies[delay].dropna()
    name = _subject(entrants, reached)
    spent = _spending(entrants, name, reached, at_once, units)
    return f"At a mean delay of {units.delay(delay)}, {name} needs {spent}."


def of_classes(utilities: pd.DataFrame) -> str:
    if utilities.isna().all(axis=None):
        return "No method's curve reaches the energies in the table."
    counts = utilities.count()
    fullest = counts.index[counts == counts.max()]
    energy = fullest[len(fullest) // 2]
    reached = utilities[energy].dropna().sort_values(ascending=False, kind="stable")
    earned = ", ".join(f"{number(utility)} with {name}" for name, utility in reached.items())
    return f"At an energy of {energy:g} a slot, the weighted throughput is {earned}."


def of_point(
    entrants: Sequence[Entrant], points: pd.DataFrame, aim: Aim, goal: str, units: Units
) -> str:
    by_name = points.set_index("method")
    if "utility" in points and aim.knob == "budget":
        within = by_name[by_name["aim"] != "missed"]["utility"]
        if not within.empty:
            most = f"{number(within.max())} packets a slot"
            return f"At {goal}, {within.idxmax()} has the most weighted throughput: {most}."
    met = by_name[by_name["aim"] == "met"]
    if met.drop(AT_ONCE, errors="ignore").empty:
        but = " but sending at once" if AT_ONCE in met.index else ""
        return f"No method{but} delivers this traffic at {goal}."
    at_once = by_name["energy"].get(AT_ONCE, np.nan)
    met = met.drop(AT_ONCE, errors="ignore")
    if aim.knob == "budget":
        point = met.loc[name := _subject(entrants, met["delay"])]
        spent = _spending(entrants, name, met["energy"][[name]], at_once, units)
        return f"At {goal}, {name} has a mean delay of {units.delay(point['delay'])} with {spent}."
    name = _subject(entrants, met["energy"])
    return f"At {goal}, {name} needs {_spending(entrants, name, met['energy'], at_once, units)}."


def _contenders(entrants: Sequence[Entrant]) -> list[str]:
    return [e.name for e in entrants if not e.is_yardstick and e.name != AT_ONCE]


def _subject(entrants: Sequence[Entrant], scores: pd.Series) -> str:
    """The best guest; or else the best that needs no hindsight, not even for its price."""
    guests = [e.name for e in entrants if e.is_guest]
    steering = [e.name for e in entrants if e.steers]
    groups = (scores[scores.index.isin(g)] for g in (guests, steering, _contenders(entrants)))
    return str(next((group for group in groups if not group.empty), scores).idxmin())


def _spending(
    entrants: Sequence[Entrant], name: str, energies: pd.Series, at_once: float, units: Units
) -> str:
    energy, first, parts = energies[name], entrants[0], []
    if np.isfinite(saved := saving(energy, at_once)):
        parts.append(f"{_more(-saved)} than sending at once")
    if first.is_yardstick and first.name != name and energies.get(first.name):
        parts.append(
            f"{_more(-saving(energy, energies[first.name]))} than {YARDSTICKS[first.name]}"
        )
    return ": ".join(filter(None, [units.energy(energy), ", and ".join(parts)]))


def _more(change: float) -> str:
    return f"{percent(abs(change)).replace('>', 'over ')}% {'less' if change < 0 else 'more'}"
