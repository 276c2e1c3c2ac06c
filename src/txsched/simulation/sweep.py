"""The one sweep engine: a method on a set of paths, at as many aims as are asked for."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from txsched.errors import InputError
from txsched.settings.arguments import each, whole
from txsched.settings.scheduler import Aim

Figures = dict[str, float]
Path = TypeVar("Path")  # a sample path, or a seed from which `run` makes one

MAX_SEEDS = 1000
LAST_SEED = 2**32 - 1


class Sweep:
    """No run is made twice, so a search for prices costs nothing more to report."""

    def __init__(self, run: Callable[[Aim, Path], Figures], paths: Sequence[Path]) -> None:
        self._run: Callable[[Aim, Any], Figures] = run
        self._paths: Sequence[Any] = paths
        self._done: dict[Aim, list[Figures]] = {}

    def runs(self, aim: Aim) -> list[Figures]:
        """The figures on each path."""
        if aim not in self._done:
            self._done[aim] = [self._run(aim, path) for path in self._paths]
        return self._done[aim]

    def mean(self, aim: Aim, measure: str) -> float:
        return float(np.mean([run[measure] for run in self.runs(aim)]))


def seed_list(seeds: Any) -> list[int]:
    """The seeds themselves, from a count of them or a list."""
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return list(range(whole("seeds", seeds, 1, MAX_SEEDS, ", or a list of seeds")))
    listed = [whole("a seed", seed, 0, LAST_SEED) for seed in each("seeds", seeds)]
    if len(listed) > MAX_SEEDS or len(set(listed)) < len(listed):
        raise InputError(f"list at most {MAX_SEEDS:,} seeds, and each only once")
    return listed
