"""The claims about Figs. 7 to 9."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from txsched.simulation.curves import means
from txsched.study.figures.fig7 import AMPLE
from txsched.study.jobs.job import Runs
from txsched.study.verdicts.bands import band_excess, delays_of, excess_part, part
from txsched.study.verdicts.rules import LEAD, TIE, Claim, Group, Part, among, outcomes, values
from txsched.study.words import CHANNELS, listed, more, number, span

FIGURES = {"fig7": "iid", "fig8": "markov", "fig9": "moving_average"}
BASELINES: dict[Group, str] = {"paper": "lyapunov_queue", "fair": "lyapunov"}
ENDS = ("small", "large")
ZERO_DELAY = 0.01
NEAR = 5
FIXED_WEIGHT = "Lyapunov with a fixed weight"


def _channels(runs: Runs) -> Iterator[tuple[str, Runs]]:
    return ((CHANNELS[channel], runs.where(design=design)) for design, channel in FIGURES.items())


def _by_channel(parts: list[Part], verbs: Mapping[str, str]) -> str:
    """As in "wins on the i.i.d. channel, and wins or ties on the Markov channel"."""
    channels: dict[str, list[str]] = {}
    for channel in CHANNELS.values():
        seen = set(outcomes(parts, named=channel))
        said = (verb for outcome, verb in verbs.items() if outcome in (seen - {"open"} or seen))
        channels.setdefault(" or ".join(said), []).append(channel)
    clauses = [
        f"{verb} on the {listed(names)} channel{'s' * (len(names) > 1)}"
        for verb, names in channels.items()
    ]
    return ", and ".join(clauses) if clauses[1:] else f"{next(iter(channels))} on every channel"


def beats_lyapunov(runs: Runs) -> list[Part]:
    return [
        excess_part(
            f"{channel}, {delays_of(band)}", on[baseline], on["learner"], band, group=group, **LEAD
        )
        for group, baseline in BASELINES.items()
        for channel, on in _channels(runs)
        for band in ("small", "not large", "large")
    ]


def who_wins(parts: list[Part]) -> str:
    verbs = {"holds": "wins", "tie": "ties", "fails": "loses", "open": "is too close to call"}
    fair = outcomes(parts, "fair")
    lost = f"it loses {fair.count('fails')} of {len(fair)}"
    against = lost if "fails" in fair else f"it wins {fair.count('holds')} of {len(fair)}"
    return (
        f"Lyapunov needs {more(values(parts))} energy, so the learner {_by_channel(parts, verbs)}; "
        f"against Lyapunov with a fixed weight {against} comparisons (each channel, in three "
        "ranges of delay)."
    )


def gap_narrows(runs: Runs) -> list[Part]:
    parts = []
    for group, baseline in BASELINES.items():
        for channel, on in _channels(runs):
            small, large = (band_excess(on[baseline], on["learner"], band) for band in ENDS)
            parts.append(part(channel, small - abs(large), "points", group=group, **LEAD))
    leads = (
        excess_part(
            f"{name}: the lead", on["lyapunov_queue"], on["learner"], "small", group="aside"
        )
        for name, on in _channels(runs)
    )
    return [*parts, *leads]


def how_it_narrows(parts: list[Part]) -> str:
    verbs = {
        "holds": "narrows",
        "tie": f"stays within {TIE:g}%",
        "fails": "widens",
        "open": "shows no clear change",
    }
    leads = [one.estimate.value for one in among(parts, "aside")]
    widening = (lead for lead, own in zip(leads, parts, strict=False) if own.outcome == "fails")
    slight = "".join(
        f", from only {number(lead, '%', 1)}" for lead in list(widening)[-1:] if lead < 2
    )
    return f"As delay grows the gap {_by_channel(parts, verbs)}{slight}."


def never_zero_delay(runs: Runs) -> list[Part]:
    def delay(on: Runs, method: str) -> np.ndarray:
        ample = on[f"ample_{method}"]
        return np.array([np.nan]) if ample.empty else means(ample, "delay")[:, 0]

    kinds: dict[str, tuple[str, dict[str, Any]]] = {
        "lyapunov_queue": ("", {"at_least": ZERO_DELAY}),
        "literal_queue": (", the untuned queue", {"at_least": ZERO_DELAY, "group": "aside"}),
        "learner": (", the learner", {"at_most": ZERO_DELAY, "group": "aside"}),
    }
    return [
        part(channel + label, delay(on, method), "slots", **rule)
        for method, (label, rule) in kinds.items()
        for channel, on in _channels(runs)
    ]


def how_low(parts: list[Part]) -> str:
    untuned = values(parts, "aside", "untuned")
    return (
        f"With ample energy Lyapunov gets the delay down to {span(values(parts), 'slots')}"
        + f"; with its price update left untuned it stays at {span(untuned, 'slots')}"
        * bool(untuned)
        + "."
    )


def near_optimum(runs: Runs) -> list[Part]:
    parts = [
        excess_part(f"{name}, {delays_of(band)}", on["learner"], on["optimal"], band, at_most=NEAR)
        for name, on in list(_channels(runs))[:2]
        for band in ENDS
    ]
    exact, optimal = runs.where(design="fig5")["delta_0"], runs.where(design="fig8")["optimal"]
    name = f"Markov, {delays_of('small')}, with δ = 0, T = 1 and a fixed price"
    return [*parts, excess_part(name, exact, optimal, "small", at_most=NEAR, group="aside")]


def how_near(parts: list[Part]) -> str:
    exact = values(parts, "aside")
    return (
        f"Held to an energy budget, the learner needs {more(values(parts))} energy than the optimum"
        + f"; with δ = 0, T = 1 and a fixed price it needs {more(exact)} at delays below one slot"
        * bool(exact)
        + "."
    )


CLAIMS = [
    Claim(
        "4",
        "The learner beats Lyapunov at small and large delay, on all three channels",
        "outperforms",
        "On each channel Lyapunov needs more energy for equal delay, on average over the paper's "
        "two regions (below 15 slots, and from there on) and over the smallest delays.",
        "fig7 fig8 fig9",
        beats_lyapunov,
        ours="Lyapunov needs {more}",
        why=who_wins,
        topic="beats Lyapunov",
        fair=FIXED_WEIGHT,
    ),
    Claim(
        "5",
        "The learner's lead over Lyapunov narrows as delay grows",
        "significant, then small",
        "On each channel, Lyapunov's extra energy at small delay exceeds the size of the "
        "difference at large delay.",
        "fig7 fig8 fig9",
        gap_narrows,
        ours="by {span}",
        why=how_it_narrows,
        topic="lead narrows",
        fair=FIXED_WEIGHT,
    ),
    Claim(
        "6",
        "Lyapunov cannot reach zero delay",
        "cannot",
        f"On each channel its delay stays above {ZERO_DELAY:g} slots, with a budget of {AMPLE} "
        "times the energy that sending everything at once takes.",
        "fig7 fig8 fig9",
        never_zero_delay,
        why=how_low,
        topic="no zero delay",
    ),
    Claim(
        "10",
        "The learner is near the optimum at small and large delay",
        "near-optimal",
        f"On the two channels that have an exact optimum, it needs under {NEAR}% more energy at "
        "equal delay. That is the margin which the paper itself treats as small for δ.",
        "fig7 fig8",
        near_optimum,
        ours="{more} on a budget",
        why=how_near,
        topic="near optimum",
    ),
]
