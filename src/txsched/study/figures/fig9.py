"""Fig. 9: Fig. 7's experiment on the moving-average channel."""

from txsched.study.curve import Curve
from txsched.study.figures.fig7 import contenders, run
from txsched.study.settings import Study

__all__ = ["curves", "run"]


def curves(study: Study) -> list[Curve]:
    return contenders(study, study.fig9, "moving_average")
