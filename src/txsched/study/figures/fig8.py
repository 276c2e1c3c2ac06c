"""Fig. 8: Fig. 7's experiment on the Markov channel. The claims are in `fig7`."""

from txsched.study.curve import Curve
from txsched.study.figures.fig7 import against_lyapunov, run
from txsched.study.settings import Study

__all__ = ["curves", "run"]

SEEDS = 600  # the learner's lead is slight here, and claim 5 asks whether it shrinks


def curves(study: Study) -> list[Curve]:
    return against_lyapunov(study, study.fig8, "markov", study.seeds_for_verdict(SEEDS))
