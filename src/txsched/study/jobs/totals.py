"""What a curve's points add up to on a path: in lanes where those suit it, or else one by one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from txsched.concave.shortcuts import stays_concave, with_shortcuts
from txsched.model.delivery import HALVED
from txsched.model.paths import SamplePath
from txsched.schedulers.interface import Columns
from txsched.schedulers.priority import PriorityLearner
from txsched.simulation import loop
from txsched.simulation.lanes import side_by_side
from txsched.simulation.lanes.loop import make_prices, run_lanes
from txsched.study.curve import Curve
from txsched.study.jobs.schedulers import link_of, scheduler_of


class Totals(NamedTuple):
    """The last axis has the runs. The first is up to the middle slot, and up to the end."""

    packets: np.ndarray  # [2, (sent, left, lost, offered), queue, run]
    energy: np.ndarray
    efforts: np.ndarray  # [field of an Effort, run]


class Points:
    """One curve at some values of its knob, ready to run on any number of paths."""

    def __init__(self, one: Curve, values: Sequence[float], any_path: SamplePath) -> None:
        self.curve, self.values, self.link = one, values, link_of(one)
        self.stops, self.fresh_rule = (one.slots // 2, one.slots), None
        if one.method != "resolving":  # which is made for one path
            unused = [scheduler_of(one, self.link, value, any_path) for value in values]
            self.fresh_rule = side_by_side(self.link, unused)
        if self.fresh_rule:
            self.prices = make_prices(unused)

    def run(self, path: SamplePath) -> Totals:
        if not self.fresh_rule:
            return _joined([self._alone(value, path) for value in self.values])
        rule = self.fresh_rule()
        totals = run_lanes(rule, self.prices, self.link, path, self.stops)
        return Totals(totals[:, :-1, None], totals[:, -1], np.array(rule.efforts()).T)

    def _alone(self, value: float, path: SamplePath) -> Totals:
        link, scheduler = self.link, scheduler_of(self.curve, self.link, value, path)
        if isinstance(scheduler, PriorityLearner) and stays_concave(scheduler):
            quicker: Any = with_shortcuts(scheduler.values, link.queues * link.states, link.buffer)
            scheduler = scheduler._replace(values=quicker)
        *counts, energy = loop.run(scheduler, link, path)
        packets = np.add.reduceat([*counts, path.arrivals], [0, self.stops[0]], axis=1)
        return Totals(
            packets.cumsum(axis=1).swapaxes(0, 1)[..., None],
            np.array([[energy[:stop].sum()] for stop in self.stops]),
            np.array([scheduler.effort()]).T,
        )

    def figures(self, runs: Sequence[Totals]) -> Columns:
        """A row for each point of each run."""
        (half, whole), energy, (updates, evaluated, stored) = _joined(runs)
        (middle, slots), rewards = self.stops, self.link.rewards
        figures = loop.summarise(slots, *whole.sum(axis=1)) | {"energy": energy[1] / slots}
        if len(rewards) > 1:
            figures["utility"] = (rewards[:, None] * whole[0]).sum(axis=0) / slots
            for i in range(len(rewards)):
                of_class = loop.summarise(slots, *whole[:, i])
                figures |= {f"{name}_class{i + 1}": of_class[name] for name in ("delay", "loss")}
        late = loop.summarise(slots - middle, *(whole - half).sum(axis=1))
        late["energy"] = (energy[1] - energy[0]) / (slots - middle)
        return figures | {
            **{f"second_half_{name}": late[name] for name in HALVED},
            "states": evaluated / np.maximum(updates, 1),
            "optimisations": 1 + evaluated / slots,  # the decision is one too
            "stored": stored,
        }


def _joined(runs: Sequence[Totals]) -> Totals:
    return Totals(*(np.concatenate(field, axis=-1) for field in zip(*runs, strict=True)))
