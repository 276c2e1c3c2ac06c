"""What a curve's points add up to on a path: in lanes where those suit it, or else one by one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from txsched.concave.shortcuts import with_shortcuts
from txsched.model.paths import SamplePath
from txsched.schedulers.interface import Columns, Effort
from txsched.schedulers.priority import PriorityLearner
from txsched.simulation import loop
from txsched.simulation.curves import HALVED
from txsched.simulation.lane_rules import side_by_side, stays_concave
from txsched.simulation.lanes import make_prices, run_lanes
from txsched.study.curve import Curve
from txsched.study.jobs.schedulers import link_of, scheduler_of


class Points:
    """One curve at some values of its knob, ready to run on any number of paths."""

    def __init__(self, one: Curve, values: Sequence[float], any_path: SamplePath) -> None:
        self.curve, self.values, self.link = one, values, link_of(one)
        self.fresh_rule = None
        if one.method != "resolving" and side_by_side(self.link, self._made(values[:1], any_path)):
            unused = self._made(values, any_path)
            self.fresh_rule, self.prices = side_by_side(self.link, unused), make_prices(unused)

    def run(self, path: SamplePath) -> Columns:
        slots, middle = len(path.arrivals), len(path.arrivals) // 2
        of_classes: Columns = {}
        if self.fresh_rule:
            rule = self.fresh_rule()
            half, whole = run_lanes(rule, self.prices, self.link, path, (middle, slots))
            efforts = rule.efforts()
        else:
            half, whole, efforts, of_classes = self._one_by_one(path, middle)
        late = _figures(whole - half, path.arrivals[middle:])
        updates, evaluated, stored = np.array(efforts).T
        return {
            **_figures(whole, path.arrivals),
            **of_classes,
            **{f"second_half_{name}": late[name] for name in HALVED},
            "states": evaluated / np.maximum(updates, 1),
            "optimisations": 1 + evaluated / slots,  # the decision is one too
            "stored": stored,
        }

    def _made(self, values: Sequence[float], path: SamplePath) -> list[Any]:
        return [scheduler_of(self.curve, self.link, value, path) for value in values]

    def _one_by_one(self, path: SamplePath, middle: int) -> tuple[Any, Any, list[Effort], Columns]:
        halves, efforts, measured = [], [], []
        for value in self.values:
            [scheduler] = self._made([value], path)
            if isinstance(scheduler, PriorityLearner) and stays_concave(scheduler):
                rows = self.link.queues * self.link.states
                quicker = with_shortcuts(scheduler.values, rows, self.link.buffer)
                scheduler = scheduler._replace(values=quicker)  # type: ignore[arg-type]
            history = loop.run(scheduler, self.link, path)
            halves.append([(column[:middle].sum(), column.sum()) for column in history])
            efforts.append(scheduler.effort())
            if self.link.queues > 1:
                measured.append(loop.measure(self.link, path, history))
        half, whole = np.array(halves).T
        names = (name for name in next(iter(measured), ()) if "class" in name or name == "utility")
        return half, whole, efforts, {n: np.array([one[n] for one in measured]) for n in names}


def _figures(totals: np.ndarray, arrivals: np.ndarray) -> Columns:
    sent, left, lost, energy = totals
    slots = len(arrivals)
    return loop.summarise(slots, sent, left, lost, arrivals.sum()) | {"energy": energy / slots}
