"""The sentences that open a race's output. The first is about something that can be deployed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.comparison.baseline import Baseline
from txsched.comparison.candidates import AT_ONCE, POLICY, Candidate
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.comparison.units import TIMES, Units, duration, number, percent
from txsched.traces.source import counted

# Of whole curves it quotes the mean delay nearest to this, in slots. On a radio that sleeps, it
# quotes the shortest that has this part of the largest saving.
QUOTED_DELAY, MOST_OF_IT = 2, 0.5
NEAR_TIE = 0.02
# Savings below these, in percent.
NOTHING, LITTLE = 0.5, 5
YARDSTICKS = {
    "hindsight": "the hindsight bound",
    "optimal": "the discounted optimum",
    "optimal_average": "the optimum",
}


class Race(NamedTuple):
    setup: Setup
    candidates: Sequence[Candidate]
    baseline: Baseline | None
    units: Units

    def candidate(self, name: str) -> Candidate:
        return next(candidate for candidate in self.candidates if candidate.name == name)


def caveat(setup: Setup) -> str:
    count = counted(len(setup.assumed), "assumed setting")
    return f" These numbers rest on {count}, listed at the end." * bool(setup.assumed)


def quoted_delay(race: Race, energies: pd.DataFrame) -> float | None:
    for names in _subjects_of_curves(race):
        if (least := energies.loc[names].min().dropna()).empty:
            continue
        if race.baseline and race.setup.scenario.can_sleep:
            saved = race.baseline.saving(least)
            if saved.max() < LITTLE / MOST_OF_IT:
                return float(saved.idxmax()) if saved.max() > NOTHING else saved.index[-1]
            return saved.index[saved >= MOST_OF_IT * saved.max()][0]
        return min(least.index, key=lambda delay: abs(np.log(max(delay, 1e-9) / QUOTED_DELAY)))
    return None


def of_curves(race: Race, energies: pd.DataFrame, delay: float | None) -> str:
    if delay is None:
        return "No method delivers this traffic at any delay in the table."
    reached, opening = energies[delay].dropna(), f"At a mean delay of {race.units.delay(delay)}"
    groups = (reached[reached.index.isin(names)] for names in _subjects_of_curves(race))
    name = _best(race, next(group for group in groups if not group.empty))
    sentences = [_verdict(race, opening, name, name, reached[name])]
    first = race.candidates[0]
    if first.is_yardstick and first.name != name and reached.get(first.name):
        above = 100 * (reached[name] / reached[first.name] - 1)
        sentences.append(f"That is {_more(above)} {YARDSTICKS[first.method.name]}.")
    return " ".join(sentences + _battery(race, reached[name]))


def _subjects_of_curves(race: Race) -> list[list[str]]:
    """The user's methods; or else those that can be set for a delay; or else any."""
    drawn = [one for one in race.candidates if not one.is_baseline]
    return [
        [one.name for one in drawn if one.is_users],
        [one.name for one in drawn if one.is_deployable or "delay" in one.method.aims],
        [one.name for one in drawn if not one.is_yardstick],
        [one.name for one in drawn],
    ]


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


def of_point(race: Race, points: pd.DataFrame, target: Target) -> str:
    by_name, words = points.set_index("method"), wanted(target, race.units)
    opening = words[0].upper() + words[1:]
    if "utility" in points and target.knob == "budget":
        within = by_name[by_name["aim"] != "missed"]["utility"]
        if not within.empty:
            most = f"{number(within.max())} packets a slot"
            return f"{opening}, {within.idxmax()} has the most weighted throughput: {most}."
    met = by_name[by_name["aim"] == "met"]
    online = [one for one in race.candidates if one.name in met.index and not one.is_yardstick]
    if not online:
        return _of_failure(by_name, met, target, race.units)
    free = met["delay" if target.knob == "budget" else "energy"]
    # With priority classes, every method has a price.
    name = _best(race, free[[one.name for one in online if one.is_deployable] or free.index])
    point, called = met.loc[name], _called(race, name, met.loc[name], target)
    if target.knob == "budget":
        delay = race.units.delay(point["delay"])
        spent = _spending(race, point["energy"])
        sentences = [f"{opening}, {called} has a mean delay of {delay} with {spent}."]
    elif race.baseline and race.baseline.name not in met.index:
        spent = _spending(race, point["energy"])
        sentences = [f"{opening}, {called} needs {spent}, which misses that aim."]
    else:
        sentences = [_verdict(race, opening, name, called, point["energy"])]
    sentences += _battery(race, point["energy"])
    return " ".join(sentences + _others(race, by_name, name, target))


def _verdict(race: Race, opening: str, name: str, called: str, energy: float) -> str:
    baseline, units = race.baseline, race.units
    if not baseline or race.candidate(name).is_users or not baseline.saving(energy) < LITTLE:
        return f"{opening}, {called} needs {_spending(race, energy)}."
    today, saved = (
        f"{baseline.words} needs {units.energy(baseline.energy)}",
        baseline.saving(energy),
    )
    if saved < NOTHING:
        return f"{opening}, there is nothing to save: {today}."
    best = f"the best, {called}, saves {percent(saved)}%"
    return f"{opening}, there is little to save: {today}, and {best}."


def _called(race: Race, name: str, point: pd.Series, target: Target) -> str:
    candidate = race.candidate(name)
    if candidate.setting:
        return f"{rule(race, candidate, point, target)} ({name})"
    if name == POLICY and not candidate.is_users:
        return "the table to deploy"
    if race.baseline and name == race.baseline.name:
        return race.baseline.words
    if name == AT_ONCE:
        return "sending at once and staying awake"
    return name if candidate.is_deployable else f"{name}, at a price picked after the run,"


def rule(race: Race, candidate: Candidate, point: pd.Series, target: Target) -> str:
    """A simple rule with the setting that it had."""
    if candidate.setting == "cycle":
        return f"sending every {race.units.delay(point['cycle'])}"
    ends = [] if point["k"] >= race.setup.link.buffer else [counted(int(point["k"]), "packet")]
    if target.deadline is not None:
        ends.append(race.units.delay(target.deadline - point["slack"]))
    return f"batching up to {' or '.join(ends) or 'a full buffer'}"


def _battery(race: Race, energy: float) -> list[str]:
    radio, baseline = race.setup.scenario.radio, race.baseline
    if not (radio and radio.battery_mwh and baseline and energy and baseline.energy):
        return []
    then, now = (
        duration(radio.battery_mwh / mw * TIMES["h"], 3) for mw in (energy, baseline.energy)
    )
    if abs(baseline.saving(energy)) < NOTHING or then == now:
        return [f"On the radio alone, the battery lasts {now}."]
    return [f"On the radio alone, the battery then lasts {then}, in place of {now}."]


def _others(race: Race, points: pd.DataFrame, subject: str, target: Target) -> list[str]:
    """The user's best, the table, and the floor; where the first sentence was not about them."""
    met, units, sentences = points[points["aim"] == "met"], race.units, []
    free = met["delay" if target.knob == "budget" else "energy"]

    def needs(name: str) -> str:
        if target.knob == "budget":
            return f"has a mean delay of {units.delay(free[name])}"
        return f"needs {units.energy(free[name])}"

    users = [one.name for one in race.candidates if one.is_users]
    if in_time := [name for name in users if name in met.index]:
        if (best := str(free[in_time].idxmin())) != subject:
            sentences.append(f"Your {_called(race, best, met.loc[best], target)} {needs(best)}.")
    elif users:
        sentences.append(f"Your {' and '.join(users)} did not meet the aim.")
    if POLICY in met.index and POLICY not in (subject, *users) and units.milliwatts:
        sentences.append(f"The table to deploy {needs(POLICY)}.")
    if (first := race.candidates[0]).method.role == "bound" and first.name in met.index:
        sentences.append(f"Even a sender that knows the future {needs(first.name)}.")
    return sentences


def _of_failure(points: pd.DataFrame, met: pd.DataFrame, target: Target, units: Units) -> str:
    failure = (
        f"No {'online ' * (not met.empty)}method delivers this traffic {wanted(target, units)}"
    )
    if target.knob != "deadline":
        return f"{failure}."
    best = points["late"].drop("hindsight", errors="ignore").min()
    return f"{failure}: at best {number(100 * (1 - best), 5)}% of the packets are in time."


def _best(race: Race, scores: pd.Series) -> str:
    """One that steers itself wins a near tie, since the others were set after the run."""
    steering = [one.name for one in race.candidates if one.steers]
    handicapped = scores * np.where(scores.index.isin(steering), 1 - NEAR_TIE, 1)
    # But that must not hide a saving that is small in any case.
    small = race.baseline and race.baseline.saving(scores.min()) < LITTLE
    return str((scores if small else handicapped).idxmin())


def _spending(race: Race, energy: float) -> str:
    baseline, spent = race.baseline, race.units.energy(energy)
    if not baseline or not np.isfinite(saved := baseline.saving(energy)):
        return spent
    today = f" ({race.units.energy(baseline.energy)})" * race.units.milliwatts
    return f"{spent}: {_more(-saved)} {baseline.words}{today}"


def _more(change: float) -> str:
    if (size := percent(abs(change)).replace(">", "over ")) == "0.0":
        return "the same as"
    return f"{size}% {'less' if change < 0 else 'more'} than"
