"""The one sweep engine: a contender on a set of paths, at as many aims as are asked for."""

from collections.abc import Callable, Sequence

import numpy as np

from txsched.model.paths import SamplePath
from txsched.settings.scheduler import Aim

Figures = dict[str, float]


class Sweep:
    """No run is made twice, so a search for prices costs nothing more to report."""

    def __init__(
        self, run: Callable[[Aim, SamplePath], Figures], paths: Sequence[SamplePath]
    ) -> None:
        self._run, self._paths = run, paths
        self._done: dict[Aim, list[Figures]] = {}

    def runs(self, aim: Aim) -> list[Figures]:
        """The figures on each path."""
        if aim not in self._done:
            self._done[aim] = [self._run(aim, path) for path in self._paths]
        return self._done[aim]

    def mean(self, aim: Aim, measure: str) -> float:
        return float(np.mean([run[measure] for run in self.runs(aim)]))
