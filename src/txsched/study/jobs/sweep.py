"""Runs curves on a block of seeds. A run depends on its curve and its seed, and on nothing else."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from txsched.chains import occupancy
from txsched.model.paths import make_dynamics, sample_path
from txsched.model.streams import FIRST_PILOT_SEED
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.schedulers.interface import Columns
from txsched.simulation.grid import find_grid, refine_end, rounded
from txsched.study.curve import UNLABELLED, Curve, key
from txsched.study.jobs.job import Job
from txsched.study.jobs.schedulers import link_of
from txsched.study.jobs.totals import Points

Order = tuple[Curve, Sequence[float], Sequence[int]]  # a curve, its points and its seeds

_pilot_path = lru_cache(maxsize=8)(sample_path)


def run(job: Job, seeds: list[tuple[int, int]]) -> None:
    """Each curve has its own range of seeds. One that another block began keeps its points."""
    begun, alike = job.read(), defaultdict(list)
    for one, (start, stop) in zip(job.curves, seeds, strict=True):
        values = begun["value"][begun["curve"] == key(one)].unique() if start else knob_values(one)
        alike[one.scenario, one.slots].append((one, list(values), range(start, stop)))
    job.write(pd.concat(table for some in alike.values() for table in _on_paths(some)), digits=10)


def run_curve(one: Curve, values: Sequence[float], seeds: Sequence[int]) -> pd.DataFrame:
    return _on_paths([(one, values, seeds)])[0]


def _on_paths(orders: Sequence[Order]) -> list[pd.DataFrame]:
    """Of curves with one scenario and length. Each path is made once, and only one is held."""
    seeds = [sorted(one.first_seed + seed for seed in own) for one, _, own in orders]
    scenario, slots = orders[0][0].scenario, orders[0][0].slots
    points: dict[int, Points] = {}
    runs: list[list[Columns]] = [[] for _ in orders]
    for seed in sorted(set().union(*seeds)):
        path = sample_path(scenario, slots, seed)
        for number, (one, values, _) in enumerate(orders):
            if seed in seeds[number]:
                if number not in points:
                    points[number] = Points(one, values, path)
                runs[number].append(points[number].run(path))
    return [_table(one, values, seeds[n], runs[n]) for n, (one, values, _) in enumerate(orders)]


def _table(one: Curve, values: Sequence[float], seeds: list[int], runs: list[Columns]) -> Any:
    labels = {"value": np.tile(values, len(seeds)), "seed": np.repeat(seeds, len(values))}
    figures = {name: np.concatenate([own[name] for own in runs]) for name in runs[0]}
    return pd.DataFrame({"curve": key(one)} | labels | figures)


def knob_values(one: Curve) -> list[float]:
    """The curve's points, chosen on seeds that no figure uses."""
    return _placed((one.placed_by or one).model_copy(update=UNLABELLED))


@cache
def _placed(one: Curve) -> list[float]:
    link, dynamics = link_of(one), make_dynamics(one.scenario)
    shares, load = occupancy(dynamics.transition), one.scenario.load_per_slot
    unit = least = least_energy(link, shares, load)
    if one.unit == "at_once":
        sends = np.minimum(np.arange(dynamics.laws.shape[1]), link.energy.shape[1] - 1)
        unit = float(shares @ (dynamics.laws * link.energy[:, sends]).sum(axis=1))
    if one.measure == "knob":
        scale = unit if one.knob == "budget" else 1.0
        return [rounded(scale * value) for value in np.geomspace(*one.span, one.points)]
    paths = [_pilot_path(one.scenario, one.slots, FIRST_PILOT_SEED + n) for n in range(one.pilots)]
    scale = unit if one.measure == "energy" else 1.0
    start = 1 / marginal_energy(link, shares, load) if one.knob == "price" else 2 * least
    rising = (one.knob == "price") == (one.measure == "delay")

    @cache
    def measured(value: float) -> float:
        point = Points(one, [value], paths[0])
        return float(np.mean([point.run(path)[one.measure] for path in paths])) / scale

    values = find_grid(measured, start, one.span, one.points, rising)
    if one.measure == "delay":
        values = refine_end(measured, values, one.span[1])
    if one.points == 1:
        return [min(values, key=lambda value: abs(measured(value) - one.span[1]))]
    # A rule with thresholds makes the same run at many prices.
    return sorted({measured(value): value for value in values}.values())
