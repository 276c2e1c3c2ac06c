"""Does learning pay? Each of the paper's learners against the control, whose V stays 0."""

from txsched.study.jobs.job import Runs
from txsched.study.verdicts.bands import BANDS, excess_part
from txsched.study.verdicts.rules import Claim, Part
from txsched.study.words import span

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


def learning_pays(runs: Runs) -> list[Part]:
    return [
        excess_part(f"{case}: {band} delay", on["myopic"], on[name], band, at_least=0)
        for case, (design, name) in CASES.items()
        for on in [runs.where(design=design)]
        for band in BANDS
    ]


def when(parts: list[Part]) -> str:
    exact, coarse, steered = (
        span((part.estimate.value for part in parts if part.name.startswith(start)), "%")
        for start in ("δ = 0", "δ = 10", "Fig.")
    )
    return (
        f"Learning saves {exact} with δ = 0, {coarse} with δ = 10, and {steered} when the price "
        "adapts."
    )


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
        ours="the control needs {span} more",
        why=when,
    )
]
