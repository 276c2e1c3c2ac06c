"""The one sentence that opens a race's output. It is about the user's method, if there is one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.race.entrants import AT_ONCE, POLICY, Entrant
from txsched.race.goal import Goal
from txsched.race.tables import saving
from txsched.race.units import Units, number, percent

# Of a whole curve it quotes the mean delay nearest to this, in slots.
QUOTED_DELAY = 2
NEAR_TIE = 0.02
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


def wanted(goal: Goal, units: Units) -> str:
    """The goal in words."""
    value = goal.aim.value
    if goal.knob == "deadline":
        share = f"{100 * (1 - goal.late):.10g}% of the packets" if goal.late else "every packet"
        return f"with {share} within {units.delay(value)}"
    if goal.knob == "budget":
        return f"at a budget of {number(value)} {'mW' if units.milliwatts else 'a slot'}"
    return f"at a mean delay of {units.delay(value)}"


def of_point(entrants: Sequence[Entrant], points: pd.DataFrame, goal: Goal, units: Units) -> str:
    by_name, words = points.set_index("method"), wanted(goal, units)
    opening = words[0].upper() + words[1:]
    if "utility" in points and goal.knob == "budget":
        within = by_name[by_name["aim"] != "missed"]["utility"]
        if not within.empty:
            most = f"{number(within.max())} packets a slot"
            return f"{opening}, {within.idxmax()} has the most weighted throughput: {most}."
    met = by_name[by_name["aim"] == "met"]
    if not met.index.isin(_contenders(entrants)).any():
        return _of_failure(by_name, met, goal, units)
    at_once = by_name["energy"].get(AT_ONCE, np.nan)
    if goal.knob == "budget":
        point = met.loc[name := _subject(entrants, met["delay"])]
        spent = _spending(entrants, name, met["energy"][[name]], at_once, units)
        return f"{opening}, {name} has a mean delay of {units.delay(point['delay'])} with {spent}."
    name = _subject(entrants, met["energy"])
    # A yardstick that stops well short of the delay asked for bounds nothing.
    comparable = (met["delay"] >= (1 - NEAR_TIE) * met["delay"][name]) | (goal.knob == "deadline")
    spent = _spending(entrants, name, met["energy"][comparable], at_once, units)
    if name == POLICY:
        return f"{opening}, the table to deploy needs {spent}."
    if POLICY in met.index and (units.milliwatts or goal.knob == "deadline"):
        spent += f"; the table to deploy needs {units.energy(met['energy'][POLICY])}"
    return f"{opening}, {name} needs {spent}."


def _of_failure(points: pd.DataFrame, met: pd.DataFrame, goal: Goal, units: Units) -> str:
    words = wanted(goal, units)
    if AT_ONCE in met.index:
        spent = units.energy(met["energy"][AT_ONCE])
        return f"Only sending at once, which needs {spent}, delivers this traffic {words}."
    failure = f"No {'online ' * (not met.empty)}method delivers this traffic {words}"
    if goal.knob != "deadline":
        return f"{failure}."
    best = points["late"].drop("hindsight").min()
    return f"{failure}: at best {number(100 * (1 - best), 5)}% of the packets are in time."


def _contenders(entrants: Sequence[Entrant]) -> list[str]:
    return [e.name for e in entrants if not e.is_yardstick and e.name != AT_ONCE]


def _subject(entrants: Sequence[Entrant], scores: pd.Series) -> str:
    """The best guest, or else the best of ours. One that steers itself wins a near tie."""
    steering = [e.name for e in entrants if e.steers]
    scores = scores * np.where(scores.index.isin(steering), 1 - NEAR_TIE, 1)
    guests = [e.name for e in entrants if e.is_guest]
    groups = (scores[scores.index.isin(names)] for names in (guests, _contenders(entrants)))
    return str(next((group for group in groups if not group.empty), scores).idxmin())


def _spending(
    entrants: Sequence[Entrant], name: str, energies: pd.Series, at_once: float, units: Units
) -> str:
    energy, first, parts = energies[name], entrants[0], []
    if np.isfinite(saved := saving(energy, at_once)):
        parts.append(f"{_more(-saved)} sending at once")
    if first.is_yardstick and first.name != name and energies.get(first.name):
        parts.append(
            f"{_more(-saving(energy, energies[first.name]))} {YARDSTICKS[str(first.method)]}"
        )
    return ": ".join(filter(None, [units.energy(energy), ", and ".join(parts)]))


def _more(change: float) -> str:
    if (size := percent(abs(change)).replace(">", "over ")) == "0.0":
        return "the same as"
    return f"{size}% {'less' if change < 0 else 'more'} than"
