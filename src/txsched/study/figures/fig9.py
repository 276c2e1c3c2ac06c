"""Fig. 9: Fig. 7's experiment on the moving-average channel. The claims are in `fig7`."""

from txsched.study.curve import Curve
from txsched.study.figures.fig7 import against_lyapunov, run
from txsched.study.settings import Study

__all__ = ["curves", "run"]


def curves(study: Study) -> list[Curve]:
    return against_lyapunov(study, study.fig9, "moving_average", study.close_seeds)
