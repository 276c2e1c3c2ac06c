"""The one sentence that opens a race's output. It is about the user's method, if there is one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from txsched.comparison.candidates import AT_ONCE, POLICY, Candidate
from txsched.comparison.tables import saving
from txsched.comparison.target import Target
from txsched.comparison.units import Units, number, percent

# Of a whole curve it quotes the mean delay nearest to this, in slots.
QUOTED_DELAY = 2
NEAR_TIE = 0.02
YARDSTICKS = {
    "hindsight": "the hindsight bound",
    "optimal": "the optimal policy",
    "optimal_average": "the optimum",
}


def quoted_delay(candidates: Sequence[Candidate], energies: pd.DataFrame) -> float | None:
    users = [e.name for e in candidates if e.is_users]
    for names in (users, _contenders(candidates), list(energies.index)):
        if len(reached := energies.loc[names].dropna(axis=1, how="all").columns):
            return min(reached, key=lambda delay: abs(np.log(max(delay, 1e-9) / QUOTED_DELAY)))
    return None


def of_curves(
    candidates: Sequence[Candidate], energies: pd.DataFrame, at_once: float, units: Units
) -> str:
    if (delay := quoted_delay(candidates, energies)) is None:
        return "No method delivers this traffic at any delay in the table."
    reached = energies[delay].dropna()
    name = _subject(candidates, reached)
    spent = _spending(candidates, name, reached, at_once, units)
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


def wanted(target: Target, units: Units) -> str:
    """The target in words."""
    value = target.aim.value
    if target.knob == "deadline":
        share = f"{100 * (1 - target.late):.10g}% of the packets" if target.late else "every packet"
        return f"with {share} within {units.delay(value)}"
    if target.knob == "budget":
        return f"at a budget of {number(value)} {'mW' if units.milliwatts else 'a slot'}"
    return f"at a mean delay of {units.delay(value)}"


def of_point(
    candidates: Sequence[Candidate], points: pd.DataFrame, target: Target, units: Units
) -> str:
    by_name, words = points.set_index("method"), wanted(target, units)
    opening = words[0].upper() + words[1:]
    if "utility" in points and target.knob == "budget":
        within = by_name[by_name["aim"] != "missed"]["utility"]
        if not within.empty:
            most = f"{number(within.max())} packets a slot"
            return f"{opening}, {within.idxmax()} has the most weighted throughput: {most}."
    met = by_name[by_name["aim"] == "met"]
    if not met.index.isin(_contenders(candidates)).any():
        return _of_failure(by_name, met, target, units)
    at_once = by_name["energy"].get(AT_ONCE, np.nan)
    if target.knob == "budget":
        point = met.loc[name := _subject(candidates, met["delay"])]
        spent = _spending(candidates, name, met["energy"][[name]], at_once, units)
        return f"{opening}, {name} has a mean delay of {units.delay(point['delay'])} with {spent}."
    name = _subject(candidates, met["energy"])
    # A yardstick that stops well short of the delay asked for bounds nothing.
    comparable = (met["delay"] >= (1 - NEAR_TIE) * met["delay"][name]) | (target.knob == "deadline")
    spent = _spending(candidates, name, met["energy"][comparable], at_once, units)
    if name == POLICY:
        return f"{opening}, the table to deploy needs {spent}."
    if POLICY in met.index and (units.milliwatts or target.knob == "deadline"):
        spent += f"; the table to deploy needs {units.energy(met['energy'][POLICY])}"
    return f"{opening}, {name} needs {spent}."


def _of_failure(points: pd.DataFrame, met: pd.DataFrame, target: Target, units: Units) -> str:
    words = wanted(target, units)
    if AT_ONCE in met.index:
        spent = units.energy(met["energy"][AT_ONCE])
        return f"Only sending at once, which needs {spent}, delivers this traffic {words}."
    failure = f"No {'online ' * (not met.empty)}method delivers this traffic {words}"
    if target.knob != "deadline":
        return f"{failure}."
    best = points["late"].drop("hindsight").min()
    return f"{failure}: at best {number(100 * (1 - best), 5)}% of the packets are in time."


def _contenders(candidates: Sequence[Candidate]) -> list[str]:
    return [e.name for e in candidates if not e.is_yardstick and e.name != AT_ONCE]


def _subject(candidates: Sequence[Candidate], scores: pd.Series) -> str:
    """The best guest, or else the best of ours. One that steers itself wins a near tie."""
    steering = [e.name for e in candidates if e.steers]
    scores = scores * np.where(scores.index.isin(steering), 1 - NEAR_TIE, 1)
    users = [e.name for e in candidates if e.is_users]
    groups = (scores[scores.index.isin(names)] for names in (users, _contenders(candidates)))
    return str(next((group for group in groups if not group.empty), scores).idxmin())


def _spending(
    candidates: Sequence[Candidate], name: str, energies: pd.Series, at_once: float, units: Units
) -> str:
    energy, first, parts = energies[name], candidates[0], []
    if np.isfinite(saved := saving(energy, at_once)):
        parts.append(f"{_more(-saved)} sending at once")
    if first.is_yardstick and first.name != name and energies.get(first.name):
        parts.append(
            f"{_more(-saving(energy, energies[first.name]))} {YARDSTICKS[first.method.name]}"
        )
    return ": ".join(filter(None, [units.energy(energy), ", and ".join(parts)]))


def _more(change: float) -> str:
    if (size := percent(abs(change)).replace(">", "over ")) == "0.0":
        return "the same as"
    return f"{size}% {'less' if change < 0 else 'more'} than"
