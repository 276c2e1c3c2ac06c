"""Does learning pay? Each of the paper's learners against the control, whose V stays 0."""

from txsched.study.drawing import both_windows
from txsched.study.jobs.job import Runs
from txsched.study.verdicts.bands import BANDS, delays_of, excess_part
from txsched.study.verdicts.rules import LEAD, Claim, Group, Part, values
from txsched.study.words import more

# Where each learner is drawn beside its control.
CASES = {
    "δ = 0, T = 1": ("fig5", "delta_0"),
    "δ = 10, T = 1": ("fig5", "delta_10"),
    "δ = 10, T = 10": ("fig6", "period_10"),
    "δ = 10, T = 40": ("fig6", "period_40"),
    "Fig. 7": ("fig7", "learner"),
    "Fig. 8": ("fig8", "learner"),
    "Fig. 9": ("fig9", "learner"),
}
# Each one's name under a budget, and at a fixed price.
TWINS = {"the control": ("myopic", "myopic"), "the learner": ("learner", "period_10")}


def learning_pays(runs: Runs) -> list[Part]:
    halves: dict[Group, str] = {"paper": "", "aside": ", second half"}
    parts = [
        excess_part(
            f"{case}: {delays_of(band)}{half}", on["myopic"], on[name], band, group=group, **LEAD
        )
        for (group, half), window in zip(halves.items(), both_windows(runs).values(), strict=True)
        for case, (design, name) in CASES.items()
        for on in [window.where(design=design)]
        for band in BANDS
    ]
    fixed, steered = runs.where(design="fig6"), runs.where(design="fig8")
    for label, (name, its_twin) in TWINS.items():
        title = f"Markov: what a budget costs {label}"
        parts.append(excess_part(title, steered[name], fixed[its_twin], "not large", group="aside"))
    return parts


def when(parts: list[Part]) -> str:
    usual, steered = "δ = 10, T = 10", "Fig."
    return (
        f"At a fixed price, not learning needs {more(values(parts, named=usual))} energy than the "
        f"paper's learner, and {more(values(parts, 'aside', usual))} in the second half of a run; "
        f"under an energy budget it needs {more(values(parts, named=steered))}."
        + _why_it_turns(parts)
        * (sum(values(parts, named=usual)) < 0)
    )


def _why_it_turns(parts: list[Part]) -> str:
    control, learner = (values(parts, "aside", f"costs {label}") for label in TWINS)
    return (
        " The ranking reverses because a budget makes the price fluctuate. On the Markov channel "
        f"not learning then needs {more(control)} energy than at a fixed price, and the learner "
        f"{more(learner)}."
    ) * (control > learner)


CLAIMS = [
    Claim(
        "F1",
        "Our own question: the learner beats never learning (V = 0)",
        "not tested",
        "For each of the paper's settings and in each band of delay, the control needs more energy "
        "than the learner. The first four are at fixed prices on the Markov channel; in Figs. 7 to "
        "9 both adapt their price to a budget.",
        "fig5 fig6 fig7 fig8 fig9",
        learning_pays,
        ours="the control needs {more}",
        why=when,
    )
]
