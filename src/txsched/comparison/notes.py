"""The notes that are needed to read a race's tables."""

from collections.abc import Sequence

import pandas as pd

from txsched.comparison.candidates import POLICY, Candidate
from txsched.comparison.conclusion import Race, rule
from txsched.comparison.curves import continued_from
from txsched.comparison.load import FLAW
from txsched.comparison.selection import is_solvable, left_out
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.comparison.units import MISSING, Units, number
from txsched.methods.catalogue import METHODS
from txsched.methods.plugin import asks_for

UNITS = "Energy is per slot; 1 is the transmit power at which the SNR equals the gain."
MUCH_PADDING = 0.25
MILLIWATTS = "Power is what the radio draws, in mW, and the peak is that of one slot."


def of_curves(
    setup: Setup,
    candidates: Sequence[Candidate],
    curves: dict[str, pd.DataFrame],
    table: pd.DataFrame,
    units: Units,
) -> list[str]:
    notes = []
    if table.isna().any(axis=None):
        gap = "energy" if setup.has_classes else f"delay, or there it {FLAW}"
        notes.append(f'"{MISSING}": the method does not reach that {gap}.')
    if not setup.has_classes:
        notes.append("Between two of its prices, a method is read as a mixture of the two.")
    if (last := continued_from(curves[candidates[0].name])) is not None:
        notes.append(
            f"Past a delay of {units.delay(last)} (grey in the plot), hindsight's own schedule "
            "gives up data. Its figure there is a floor for schedulers that do not: true, but "
            "less tight."
        )
    lone = [candidate.name for candidate in candidates if candidate.is_lone]
    return notes + [_lone_point(name, curves, units) for name in lone]


def of_point(race: Race, target: Target, points: pd.DataFrame) -> list[str]:
    setup, candidates, baseline, units = race
    notes, by_name = [], points.set_index("method")
    if baseline:
        notes.append(f"The saving is against {baseline.words} ({baseline.name}).")
    for one in (candidate for candidate in candidates if candidate.setting):
        point = by_name.loc[one.name]
        setting = f"{one.setting} = {point[one.setting]:.0f}"
        notes.append(f"{one.name} did best at {setting}: {rule(race, one, point, target)}.")
    notes += _terms(candidates, target)
    if POLICY in by_name.index:
        notes.append(
            "policy is the table of thresholds to deploy (policy.csv). It was solved for a model "
            "of the link and chosen on these same paths, so try it on others too."
        )
    elif not setup.has_classes and not setup.sparse:
        notes.append("There is no table to deploy: this model is too large. Lower --levels.")
    if not points["delivered"].all():
        notes.append(f'"undelivered": it {FLAW}.')
    least, stuck = setup.load.least_energy, by_name.index[by_name["infeasible"] > 0.5]
    if target.knob == "budget" and target.limit < least:
        notes.append(
            f"A budget of {target.limit:g} is infeasible: even with no regard for delay or the "
            f"buffer, carrying this traffic takes at least {units.energy(least)}."
        )
    elif target.knob != "deadline" and len(stuck):
        notes.append(f"On what it saw, {stuck[0]} judged this {target.knob} infeasible.")
    return notes


def _terms(candidates: Sequence[Candidate], target: Target) -> list[str]:
    notes = [
        f"{one.name} is told only the aim, and steers itself."
        for one in candidates
        if one.steers and not one.is_yardstick
    ]
    priced = [
        one.name for one in candidates if not one.is_deployable and one.method.role != "bound"
    ]
    if priced:
        due = ", and made to send what is due" * (target.knob == "deadline")
        notes.append(
            f"Given the price that turned out to meet the aim{due}: {', '.join(priced)}. A real "
            "sender would not know that price."
        )
    if candidates[0].method.role == "bound":
        notes.append(
            f"{candidates[0].name}'s row may mix several schedules. Its single packets' delays are "
            "then those of one of them, which alone may miss the aim."
        )
    if target.knob == "deadline":
        notes.append("A lost packet is late. One that is not yet due at the end is not.")
    elif candidates[0].method.role == "optimum":
        notes.append(f"{candidates[0].name} mixes the policies of two neighbouring prices.")
    return notes


def of_any_race(setup: Setup, candidates: Sequence[Candidate]) -> list[str]:
    notes = _about_yardstick(setup, candidates)
    for candidate in candidates if setup.inputs.channel else ():
        if candidate.method.role == "class" and not asks_for(candidate.method.source, "true_gain"):
            notes.append(
                f"{candidate.name} sees each slot's level, where ours see its own gain. For that, "
                "give its `decide` a parameter `true_gain`."
            )
    blind = [one.name for one in candidates if one.method.role == "paper"]
    if setup.scenario.radio and blind:
        awake = ", which never sleep" * setup.scenario.can_sleep
        notes.append(f"Of the radio, only the amplifier is known to {', '.join(blind)}{awake}.")
    elif left_out(setup) and not setup.sparse:
        notes.append("The paper's methods never sleep; so long a race has them only by --method.")
    if (traffic := setup.inputs.traffic) and traffic.padding > MUCH_PADDING:
        notes.append(
            f"{traffic.padding:.0%} of the packets' bits are padding, which is charged as data. "
            "If your radio sends shorter packets, lower link.packet_bits."
        )
    return [*notes, MILLIWATTS if setup.scenario.radio else UNITS]


def _lone_point(name: str, curves: dict[str, pd.DataFrame], units: Units) -> str:
    point = curves[name].iloc[0]
    figures = f"a mean delay of {units.delay(point['delay'])} with {units.energy(point['energy'])}"
    if "utility" in point:
        figures += f", and a weighted throughput of {number(point['utility'])}"
    if not point["delivered"]:
        figures += f"; it loses {point['loss']:.1%}, and ends with {point['unsent']:.1%} unsent"
    return f"{name} takes no price, so it is one point: {figures}."


def _about_yardstick(setup: Setup, candidates: Sequence[Candidate]) -> list[str]:
    if setup.has_classes:
        return ["With classes there is no exact optimum or hindsight bound: both need one queue."]
    if setup.sparse:
        return [
            "This race is too long to step through, so only the simple rules ran, with their sleep "
            "skipped. None of them waits for a better channel, which might save some more."
        ]
    if candidates[0].name == "hindsight":
        return [
            "hindsight knows the whole path beforehand, so it is a floor: no method that decides "
            "as it goes should be expected to reach it."
        ]
    solved = [candidate.name for candidate in candidates if candidate.method.role == "optimum"]
    notes = [
        f"{name} is left out: this model is too large to solve at many prices. See `txsched solve`."
        for name, method in METHODS.items()
        if method.role == "optimum" and name not in solved and not is_solvable(setup, name)
    ]
    if solved and setup.scenario.channel.kind == "moving_average":
        notes.append(f"{' and '.join(solved)}: solved for a Markov chain fitted to the channel.")
    return notes
