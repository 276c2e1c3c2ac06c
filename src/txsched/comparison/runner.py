"""One candidate on all of a setup's paths."""

from collections.abc import Callable
from functools import cache

import numpy as np

from txsched.comparison import sparse
from txsched.comparison.candidates import Candidate
from txsched.comparison.curves import PEAKS
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.intervals import half_width, resample
from txsched.model.paths import SamplePath
from txsched.problem import Figures
from txsched.radio.power import make_radio
from txsched.radio.skipping import SparsePath
from txsched.settings.scheduler import NO_AIM, Aim, Options
from txsched.simulation.scoring import Run, play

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
        # No run is made twice, so a search for prices costs nothing more to report.
        self._runs, self.at_price = cache(self._on_all_paths), cache(self._at_price)

    def unpriced(self) -> Point:
        """Told the target itself, to steer to or only to be measured against."""
        return mean_of(self._runs(self._aim(None), 0))

    def play(self, price: float | None, path: SamplePath, slack: int = 0) -> Run:
        return self._play(self._aim(price), path, slack)

    def unforced(self, price: float) -> Figures:
        """On the first path, and not made to send what is due."""
        runner = Runner(self.setup, self.candidate._replace(steers=False), None, self._tick)
        paths = self.setup.sparse or self.setup.paths
        return runner._figures(runner._aim(price), paths[0], 0)

    def _at_price(self, price: float, slack: int = 0) -> Point:
        """Under a deadline it is made to send each packet `slack` slots before that."""
        aim, priced = self._aim(price), self.setup.problem.priced
        point = mean_of([priced(run, price) for run in self._runs(aim, slack)])
        point |= {self.candidate.setting: aim.value} if self.candidate.setting else {}
        return point | {"price": price} | ({} if self._deadline is None else {"slack": slack})

    def _aim(self, price: float | None) -> Aim:
        """A method without a price runs once, and only its cost differs from price to price."""
        if price is None or not self.candidate.has_price:
            told = self.candidate.steers or self._deadline is not None
            return self._target.aim if self._target and told else NO_AIM
        # A rule's setting grows with the price, so that the same searches serve.
        setup, times = self.setup, price / self.setup.first_price
        if self.candidate.setting == "k":
            return Aim("price", max(round(min(times, setup.link.buffer)), 1))
        if self.candidate.setting == "cycle":
            longest = setup.slots
            if self._deadline is not None and not self._options.late:  # or only luck would keep it
                longest = self._deadline + 1 - make_radio(setup.scenario).waking
            return Aim("price", max(round(min(times * setup.longest_delay, longest)), 1))
        return Aim("price", price)

    def _on_all_paths(self, aim: Aim, slack: int) -> list[Figures]:
        return [self._figures(aim, path, slack) for path in self.setup.sparse or self.setup.paths]

    def _figures(self, aim: Aim, path: SamplePath | SparsePath, slack: int) -> Figures:
        if isinstance(path, SparsePath):
            return self._skip(aim, path, slack)
        return self._play(aim, path, slack).figures

    def _play(self, aim: Aim, path: SamplePath, slack: int) -> Run:
        self._tick()
        method, scenario = self.candidate.method, self.setup.scenario
        options, due = self._options_at(aim), self._due(aim, slack)
        return play(method, scenario, aim, options, path, due, deadline=self._deadline)

    def _skip(self, aim: Aim, path: SparsePath, slack: int) -> Figures:
        self._tick()
        method, deadline = self.candidate.method, self._deadline
        options = self._options_at(aim).changed(method.options)
        due = deadline if aim.knob == "deadline" else self._due(aim, slack)
        return sparse.figures(method.name, self.setup.problem, options, path, due, deadline)

    def _options_at(self, aim: Aim) -> Options:
        setting = self.candidate.setting
        return self._options.model_copy(update={setting: int(aim.value)} if setting else {})

    def _due(self, aim: Aim, slack: int) -> int | None:
        """A cycle keeps a deadline by its length alone."""
        if self._deadline is None or aim.knob != "price" or self.candidate.setting == "cycle":
            return None
        return self._deadline - slack


def mean_of(runs: list[Figures]) -> Point:
    point = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
    point |= {name: max(run[name] for run in runs) for name in PEAKS}
    for name in ("delay", "energy") if len(runs) > 1 else ():
        margin = float(half_width(resample(np.array([run[name] for run in runs]))))
        point |= {f"{name}_low": max(point[name] - margin, 0), f"{name}_high": point[name] + margin}
    return point
