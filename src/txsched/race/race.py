"""Runs every entrant on the course: along its whole curve, or at one operating point."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from tqdm import tqdm

from txsched.race.course import Course
from txsched.race.entrants import Entrant
from txsched.race.load import delivers
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.grid import MAX_STRIDES, STRIDE, find_grid, rounded
from txsched.simulation.intervals import half_width, resample
from txsched.simulation.scoring import priced, score

POINTS = 16
DELAYS = (0.1, 20)
# With classes, curves run from overload to full service: in multiples of the least energy.
ENERGIES = (0.05, 3)
# Halvings of the price, to find an operating point, and the point where delivery ends.
AIM_BISECTIONS, EDGE_BISECTIONS = 9, 4
MEASURE = {"delay": "delay", "budget": "energy"}

Point = dict[str, float]


class Runner:
    """One entrant on all the paths. No run is made twice."""

    def __init__(self, course: Course, entrant: Entrant, tick: Callable[[], object]) -> None:
        self._course, self.entrant, self._tick = course, entrant, tick
        self._runs: dict[Aim | None, list[Point]] = {}

    def at_price(self, price: float) -> Point:
        runs = self._run(Aim("price", price))
        # A class without a price runs once, and only its cost differs from one price to the next.
        return _mean([priced(self._course.link, run, price) for run in runs]) | {"price": price}

    def steered(self, aim: Aim) -> Point:
        return _mean(self._run(aim))

    def _run(self, aim: Aim) -> list[Point]:
        key, course = aim if self.entrant.has_price else None, self._course
        if key not in self._runs:
            method, options = self.entrant.method, Options(window=len(course.paths[0].arrivals))
            self._runs[key] = [
                score(method, course.scenario, aim, options, path) for path in course.paths
            ]
            self._tick()
        return self._runs[key]


def race(
    course: Course, entrants: Sequence[Entrant], aim: Aim | None = None, progress: bool = False
) -> pd.DataFrame:
    """A row for each method and price, with means over the paths."""
    layout = "{desc:<20} {bar} {n}/{total} methods, {elapsed}"
    with tqdm(total=len(entrants), disable=not progress, bar_format=layout, miniters=0) as bar:
        runners = [Runner(course, entrant, lambda: bar.update(0)) for entrant in entrants]
        for runner in runners:
            if isinstance(runner.entrant.method, type):
                runner.at_price(_start(course))  # a faulty class should fail before the long wait
        rows: list[dict] = []
        shared: list[float] = []
        for runner in runners:
            bar.set_description_str(runner.entrant.name)
            if aim is None:
                own = _own_prices(course, runner, runners[0])
                shared = shared or own
                points = [runner.at_price(price) for price in sorted({*own, *shared})]
            else:
                points = [_operating_point(course, runner, aim)]
            rows += [{"method": runner.entrant.name} | point for point in points]
            bar.update()
        bar.set_description_str("done")
    return pd.DataFrame(rows)


def delay_span(shortest: float) -> tuple[float, float]:
    """The paper's range of delays, or a later one if even the shortest is long."""
    return max(DELAYS[0], shortest), max(DELAYS[1], 10 * shortest)


def _start(course: Course) -> float:
    """The price at which one more packet costs as much as a slot of waiting, or its own worth."""
    worth = course.link.holding or course.link.rewards[0]
    return rounded(worth / course.load.marginal_energy)


def _own_prices(course: Course, runner: Runner, yardstick: Runner) -> list[float]:
    """Methods differ in what a price means to them, so each needs its own range."""
    if not runner.entrant.has_price:
        return []
    start = _start(course)
    if course.has_classes:
        least = course.load.least_energy
        return find_grid(
            lambda price: runner.at_price(price)["energy"] / least, start, ENERGIES, POINTS, False
        )
    # The walk's lowest price. Very bursty traffic keeps a long delay even there.
    span = delay_span(yardstick.at_price(rounded(start / STRIDE ** (MAX_STRIDES - 1)))["delay"])
    grid = find_grid(lambda price: runner.at_price(price)["delay"], start, span, POINTS)

    def delivered(price: float) -> bool:
        return delivers(runner.at_price(price))

    # A stretch that ends in loss is no use at equal delay, so find how far delivery goes.
    for low, high in pairwise(grid):
        if delivered(low) and not delivered(high) and runner.at_price(low)["delay"] < span[1]:
            return sorted({*grid, _bisect(delivered, low, high, EDGE_BISECTIONS)})
    return grid


def _bisect(test: Callable[[float], bool], near: float, far: float, times: int) -> float:
    """The price furthest towards `far` at which the test still comes out as at `near`."""
    outcome = test(near)
    for _ in range(times):
        middle = rounded(math.sqrt(near) * math.sqrt(far))
        near, far = (middle, far) if test(middle) == outcome else (near, middle)
    return near


def _operating_point(course: Course, runner: Runner, aim: Aim) -> Point:
    """`adaptive` steers itself. Others get the price that, after the fact, just meets the aim."""
    if runner.entrant.name == "adaptive":
        return runner.steered(aim)
    measure, tried = MEASURE[aim.knob], []

    def meets(price: float) -> bool:
        tried.append(runner.at_price(price))
        return tried[-1][measure] <= aim.value

    # Raising the price eases a budget, and lowering it eases a delay. Walk until the answer flips.
    near = _start(course)
    met = meets(near)
    stride = STRIDE**2 if met == (aim.knob == "delay") else STRIDE**-2
    for _ in range(MAX_STRIDES):
        if meets(far := rounded(near * stride)) != met:
            _bisect(meets, near, far, AIM_BISECTIONS)
            break
        near = far
    return min(tried, key=lambda p: (p[measure] > aim.value, _distance(p[measure], aim.value)))


def _distance(value: float, target: float) -> float:
    return abs(math.log(max(value, 1e-300) / target))


def _mean(runs: list[Point]) -> Point:
    point = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
    for name in ("delay", "energy") if len(runs) > 1 else ():
        margin = float(half_width(resample(np.array([run[name] for run in runs]))))
        point |= {f"{name}_low": max(point[name] - margin, 0), f"{name}_high": point[name] + margin}
    return point
