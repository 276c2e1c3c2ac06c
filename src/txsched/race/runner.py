"""One entrant on all of a course's paths."""

from collections.abc import Callable
from functools import cache

import numpy as np

from txsched.model.paths import SamplePath
from txsched.race.course import Course
from txsched.race.entrants import Entrant
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.intervals import half_width, resample
from txsched.simulation.scoring import priced, score
from txsched.simulation.sweep import Figures, Sweep

Point = dict[str, float]  # means over the paths


class Runner:
    def __init__(self, course: Course, entrant: Entrant, tick: Callable[[], object]) -> None:
        self.course, self.entrant, self._tick = course, entrant, tick
        self._options = Options.parse({"window": course.slots, **entrant.options})
        self._sweep = Sweep(self._score, course.paths)
        self.at_price = cache(self._at_price)

    def _at_price(self, price: float) -> Point:
        # A method without a price runs once, and only its cost differs from one price to the next.
        runs = self._sweep.runs(Aim("price", price if self.entrant.has_price else 1.0))
        return _mean([priced(self.course.link, run, price) for run in runs]) | {"price": price}

    def steered(self, aim: Aim) -> Point:
        return _mean(self._sweep.runs(aim))

    def _score(self, aim: Aim, path: SamplePath) -> Figures:
        self._tick()
        method = self.entrant.method
        if method == "at_once":
            method, aim = "myopic", Aim("price", 1e-200)
        return score(method, self.course.scenario, aim, self._options, path)


def _mean(runs: list[Figures]) -> Point:
    point = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
    for name in ("delay", "energy") if len(runs) > 1 else ():
        margin = float(half_width(resample(np.array([run[name] for run in runs]))))
        point |= {f"{name}_low": max(point[name] - margin, 0), f"{name}_high": point[name] + margin}
    return point
