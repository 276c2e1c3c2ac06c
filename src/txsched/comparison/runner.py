"""One candidate on all of a setup's paths."""

from collections.abc import Callable
from functools import cache

import numpy as np

from txsched.comparison.candidates import Candidate
from txsched.comparison.curves import PEAKS
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.intervals import half_width, resample
from txsched.model.paths import SamplePath
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation.scoring import Run, play
from txsched.simulation.sweep import Figures, Sweep

Point = dict[str, float]  # over the paths


class Runner:
    def __init__(
        self,
        setup: Setup,
        candidate: Candidate,
        target: Target | None = None,
        tick: Callable[[], object] = lambda: None,
    ) -> None:
        self.setup, self.candidate, self._target, self._tick = setup, candidate, target, tick
        self._deadline = target.deadline if target else None
        late = {"late": target.late} if target else {}
        self._options = Options.parse({"window": setup.slots, **late})
        self._sweep = cache(self._new_sweep)
        self.at_price = cache(self._at_price)

    def unpriced(self) -> Point:
        """Told the target itself, to steer to or only to be measured against."""
        return _mean(self._sweep(0).runs(self._aim(None)))

    def play(self, price: float | None, path: SamplePath, slack: int = 0) -> Run:
        return self._play(self._aim(price), path, slack)

    def _at_price(self, price: float, slack: int = 0) -> Point:
        """Under a deadline it is made to send each packet `slack` slots before that."""
        aim, priced = self._aim(price), self.setup.problem.priced
        point = _mean([priced(run, price) for run in self._sweep(slack).runs(aim)])
        point |= {"k": aim.value} if self.candidate.batches else {}
        return point | {"price": price} | ({} if self._deadline is None else {"slack": slack})

    def _aim(self, price: float | None) -> Aim:
        """A method without a price runs once, and only its cost differs from price to price."""
        if price is None or not self.candidate.has_price:
            told = self.candidate.steers or self._deadline is not None
            return self._target.aim if self._target and told else NO_AIM
        if self.candidate.batches:  # its k grows with the price, so that the same searches serve
            k = min(price / self.setup.first_price, self.setup.link.buffer)
            return Aim("price", max(round(k), 1))
        return Aim("price", price)

    def _new_sweep(self, slack: int) -> Sweep:
        return Sweep(lambda aim, path: self._play(aim, path, slack).figures, self.setup.paths)

    def _play(self, aim: Aim, path: SamplePath, slack: int) -> Run:
        self._tick()
        options, deadline = self._options, self._deadline
        due = deadline - slack if deadline is not None and aim.knob == "price" else None
        if self.candidate.batches:
            options = options.model_copy(update={"k": int(aim.value)})
        method, scenario = self.candidate.method, self.setup.scenario
        return play(method, scenario, aim, options, path, due, deadline=deadline)


def _mean(runs: list[Figures]) -> Point:
    point = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
    point |= {name: max(run[name] for run in runs) for name in PEAKS}
    for name in ("delay", "energy") if len(runs) > 1 else ():
        margin = float(half_width(resample(np.array([run[name] for run in runs]))))
        point |= {f"{name}_low": max(point[name] - margin, 0), f"{name}_high": point[name] + margin}
    return point
