"""The notes that are needed to read a race's tables."""

from collections.abc import Sequence

import pandas as pd

from txsched.comparison.candidates import POLICY, Candidate
from txsched.comparison.curves import continued_from
from txsched.comparison.load import FLAW
from txsched.comparison.selection import is_solvable
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.comparison.units import MISSING, Units, number
from txsched.methods.catalogue import METHODS
from txsched.methods.plugin import asks_for

UNITS = "Energy is per slot; 1 is the transmit power at which the SNR equals the gain."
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


def of_point(
    setup: Setup,
    candidates: Sequence[Candidate],
    target: Target,
    points: pd.DataFrame,
    units: Units,
) -> list[str]:
    notes, by_name = [_terms(candidates, target)], points.set_index("method")
    for name in (candidate.name for candidate in candidates if candidate.batches):
        notes.append(f"{name} has k = {by_name['k'][name]:g}.")
    if POLICY in by_name.index:
        notes.append(
            "policy is the table of thresholds to deploy (policy.csv). It was solved for a model "
            "of the link and chosen on these same paths, so try it on others too."
        )
    elif not setup.has_classes:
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


def _terms(candidates: Sequence[Candidate], target: Target) -> str:
    steering = [e.name for e in candidates if e.steers and not e.is_yardstick]
    told = "".join(f" But {name} is told only the aim, and steers itself." for name in steering)
    if target.knob == "deadline":
        return (
            "A method with a price is made to send what is due, early enough for errors and fades, "
            f"and has the best such setting, found after the fact.{told} Lost packets are late."
        )
    terms = "Each method has the fixed price that, found after the fact, just meets the aim."
    mixes = f" {candidates[0].name} mixes the policies of two neighbouring prices."
    return (
        terms + told + " Its price is its last." * bool(told) + mixes * candidates[0].is_yardstick
    )


def of_any_race(setup: Setup, candidates: Sequence[Candidate]) -> list[str]:
    notes = _about_yardstick(setup, candidates)
    for candidate in candidates if setup.inputs.channel else ():
        if candidate.method.role == "class" and not asks_for(candidate.method.source, "true_gain"):
            notes.append(
                f"{candidate.name} sees each slot's level, where ours see its own gain. For that, "
                "give its `decide` a parameter `true_gain`."
            )
    blind = [e.name for e in candidates if e.method.role == "paper"]
    if setup.scenario.radio and blind:
        notes.append(f"Of the radio, only the amplifier is known to {', '.join(blind)}.")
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
    if (first := candidates[0]).name == "hindsight":
        unbeaten = "" if first.steers else "No scheduler has a lower cost at the same price. "
        return [
            f"hindsight knows the whole path beforehand. {unbeaten}No method that decides as it "
            "goes should be expected to reach it."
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
