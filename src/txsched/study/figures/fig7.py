"""Fig. 7: the learner against Lyapunov on the i.i.d. channel.

Figs. 8 and 9 repeat it on the other channels, and the paper's claims are about all three.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from txsched.plots import theme
from txsched.simulation.curves import excess, means
from txsched.study.curve import LITERAL, Curve, curve, on_channel, peak_of
from txsched.study.drawing import WIDE, energy_panel, excess_panel, finish, points_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Learner, Study
from txsched.study.verdicts.bands import WHOLE_RANGE, band_excess, by_band, excess_part, part
from txsched.study.verdicts.rules import Claim, Group, Part
from txsched.study.words import CHANNELS, left_out, listed, number, span

FIGURES = {"fig7": "iid", "fig8": "markov", "fig9": "moving_average"}
BASELINES: dict[Group, str] = {"paper": "lyapunov_queue", "fair": "lyapunov"}
ENDS = ("small", "large")
ZERO_DELAY = 0.01
# Claim 6's budget, over the energy of sending everything at once. At this one no delay is needed,
# and yet a multiplier can still matter; at a far larger one it could not.
AMPLE = 2


def curves(study: Study) -> list[Curve]:
    return against_lyapunov(study, study.fig7, "iid", study.close_seeds)


def against_lyapunov(study: Study, learner: Learner, channel: str, seeds: int) -> list[Curve]:
    on: dict[str, Any] = {"scenario": on_channel(study.scenario, channel)}
    steered, close = on | {"knob": "budget"}, {"seeds": study.close_seeds}
    ample = steered | {"measure": "knob", "unit": "at_once", "span": (AMPLE, AMPLE), "points": 1}
    literal = LITERAL | {"peak": peak_of(study, max(study.priorities.peaks)), "judged": False}
    return [
        curve(study, "optimal", **on, **close),
        curve(study, "learner", seeds=seeds, **learner.model_dump(), **steered),
        curve(study, "lyapunov", "lyapunov_queue", seeds=seeds, **steered),
        curve(study, "lyapunov", **on),
        curve(study, "myopic", judged=False, **steered, **close),
        # Off the figure, for claim 6.
        curve(study, "lyapunov", "ample_lyapunov_queue", **ample, **close),
        curve(study, "learner", "ample_learner", judged=False, **learner.model_dump(), **ample),
        curve(study, "lyapunov", "ample_literal_queue", **literal, **ample),
    ]


def run(job: Job) -> None:
    styles = theme.styles_of("optimal", "learner", "lyapunov_queue", "lyapunov", "myopic")
    runs = Runs((one, rows) for one, rows in job.runs.entries if one.name in styles)
    design, channel = runs.curves[0].design, runs.curves[0].scenario.channel.kind
    job.write(points_of(runs))
    if channel == "moving_average":
        styles["optimal"] = styles["optimal"]._replace(label="Optimum of the fitted Markov chain")
    figure, (left, right) = theme.subplots(1, 2, figsize=WIDE)
    energy_panel(left, runs, styles)
    excess_panel(right, runs, styles, "optimal")
    name = design.replace("fig", "Fig. ")
    finish(job, figure, f"{name}: the learner against Lyapunov ({CHANNELS[channel]} channel)")
    above = by_band(runs["learner"], runs["optimal"])
    queue, fixed, control = (
        by_band(runs[name], runs["learner"]) for name in ("lyapunov_queue", "lyapunov", "myopic")
    )
    job.explain(
        f"By band, the learner needs {span(above, '%')} more energy than the optimum.",
        f"Lyapunov's virtual queue needs {listed(number(band, '%', 2) for band in queue)} more "
        f"than the learner at small, middle and large delay{_crossing(runs)}.",
        f"Lyapunov with a fixed weight needs {span(fixed, '%')} more than the learner, and the "
        f"control, which has the learner's price update but learns nothing, {span(control, '%')} "
        "more.",
        left_out(above, fixed, control),
    )


def _crossing(runs: Runs) -> str:
    """A band's mean can hide that the curves cross inside it."""
    ahead = WHOLE_RANGE[excess(runs["lyapunov_queue"], runs["learner"], WHOLE_RANGE)[0] < 0]
    return f", and is the better at delays of {span(ahead)}" if len(ahead) else ""


def _channels(runs: Runs) -> Iterator[tuple[str, Runs]]:
    return ((CHANNELS[channel], runs.where(design=design)) for design, channel in FIGURES.items())


def beats_lyapunov(runs: Runs) -> list[Part]:
    return [
        excess_part(
            f"{channel} at {band} delay", on[baseline], on["learner"], band, at_least=0, group=group
        )
        for group, baseline in BASELINES.items()
        for channel, on in _channels(runs)
        for band in ENDS
    ]


def gap_narrows(runs: Runs) -> list[Part]:
    parts = []
    for group, baseline in BASELINES.items():
        for channel, on in _channels(runs):
            small, large = (band_excess(on[baseline], on["learner"], band) for band in ENDS)
            parts.append(part(channel, small - abs(large), "points", at_least=0, group=group))
    markov, name = runs.where(design="fig8"), "Markov: the lead at small delay"
    rule: dict[str, Any] = {
        "at_most": 2,
        "group": "aside",
        "says": "There it is slight throughout.",
    }
    lead = excess_part(name, markov["lyapunov_queue"], markov["learner"], "small", **rule)
    return parts + [lead] * (parts[1].outcome == "fails")


def never_zero_delay(runs: Runs) -> list[Part]:
    def delay(on: Runs, method: str) -> np.ndarray:
        ample = on[f"ample_{method}"]
        return np.array([np.nan]) if ample.empty else means(ample, "delay")[:, 0]

    stuck = "Only the untuned, literal queue cannot."
    kinds: dict[str, tuple[str, dict[str, Any]]] = {
        "lyapunov_queue": ("", {"at_least": ZERO_DELAY}),
        "literal_queue": (", the literal queue", {"at_least": ZERO_DELAY, "group": "aside"}),
        "learner": (", the learner", {"at_most": ZERO_DELAY, "group": "aside"}),
    }
    parts = [
        part(channel + label, delay(on, method), "slots", **rule)
        for method, (label, rule) in kinds.items()
        for channel, on in _channels(runs)
    ]
    if [one.outcome for one in parts[:6]] == ["fails"] * 3 + ["holds"] * 3:
        parts[3] = parts[3]._replace(says=stuck)
    return parts


def near_optimum(runs: Runs) -> list[Part]:
    parts = [
        excess_part(f"{channel} at {band} delay", on["learner"], on["optimal"], band, at_most=5)
        for channel, on in list(_channels(runs))[:2]
        for band in ENDS
    ]
    exact, optimal = (runs.where(design="fig5")[name] for name in ("delta_0", "optimal"))
    name = "Markov at small delay, with δ = 0, T = 1 and a fixed price"
    says = "The shortcuts cost most: with δ = 0, T = 1 and a fixed price it is near."
    return [*parts, excess_part(name, exact, optimal, "small", at_most=5, group="aside", says=says)]


FIXED_WEIGHT = "Lyapunov with a fixed weight"
CLAIMS = [
    Claim(
        "4",
        "The learner beats Lyapunov at small and large delay, on all three channels",
        "outperforms",
        "On each channel, over the band of small delays and over that of large ones, Lyapunov "
        "needs more energy for equal delay on average.",
        "fig7 fig8 fig9",
        beats_lyapunov,
        ours="Lyapunov needs {span} more",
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
        topic="no zero delay",
    ),
    Claim(
        "10",
        "The learner is near the optimum at small and large delay",
        "near-optimal",
        "On the two channels that have an exact optimum, it needs under 5% more energy at equal "
        "delay. That is the margin which the paper itself treats as small for δ.",
        "fig7 fig8",
        near_optimum,
        ours="{span} above on a budget",
        topic="near optimum",
    ),
]
