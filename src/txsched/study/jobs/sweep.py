"""Runs curves on a block of seeds. A run depends on its curve and its seed, and on nothing else."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from txsched.chains import occupancy
from txsched.files import write_text
from txsched.model.paths import make_dynamics, sample_path
from txsched.model.streams import FIRST_PILOT_SEED
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.schedulers.interface import Columns
from txsched.simulation.grid import find_grid, refine_end, rounded
from txsched.study.curve import UNLABELLED, Curve, key
from txsched.study.jobs.schedulers import link_of
from txsched.study.jobs.task import Task
from txsched.study.jobs.totals import Points, Totals

Order = tuple[Curve, Sequence[float], Sequence[int]]  # a curve, its points and its seeds

_pilot_path = lru_cache(maxsize=8)(sample_path)


def run(job: Task, seeds: list[tuple[int, int]]) -> None:
    """Each curve has its own range of seeds. One that another block began keeps its points."""
    begun, alike = _points_in(job.inputs), defaultdict(list)
    for one, (start, stop) in zip(job.curves, seeds, strict=True):
        values = list(map(float, begun[key(one)])) if start else knob_values(one)
        alike[one.scenario, one.slots].append((one, values, range(start, stop)))
    tables: dict[str, Columns] = {}
    for orders in alike.values():
        tables.update(zip((key(one) for one, *_ in orders), on_paths(orders), strict=True))
    write_text(job.output("*.csv"), _csv_text(tables))


def on_paths(orders: Sequence[Order]) -> list[Columns]:
    """Of curves with one scenario and length. Each path is made once, and only one is held."""
    seeds = [sorted(one.first_seed + seed for seed in own) for one, _, own in orders]
    scenario, slots = orders[0][0].scenario, orders[0][0].slots
    points: dict[int, Points] = {}
    runs: list[list[Totals]] = [[] for _ in orders]
    for seed in sorted(set().union(*seeds)):
        path = sample_path(scenario, slots, seed)
        for number, (one, values, _) in enumerate(orders):
            if seed in seeds[number]:
                if number not in points:
                    points[number] = Points(one, values, path)
                runs[number].append(points[number].run(path))
    return [
        {"value": np.tile(values, len(seeds[n])), "seed": np.repeat(seeds[n], len(values))}
        | points[n].figures(runs[n])
        for n, (_, values, _) in enumerate(orders)
    ]


def _csv_text(tables: dict[str, Columns]) -> str:
    """A row at a time, which is six times faster than pandas."""
    names = list(dict.fromkeys(name for table in tables.values() for name in table))
    lines = [",".join(["curve", *names])]
    for curve, table in tables.items():
        line = ",".join([curve, *("%.10g" * (name in table) for name in names)])
        columns = (table[name].tolist() for name in names if name in table)
        lines += [line % row for row in zip(*columns, strict=True)]
    return "\n".join(lines) + "\n"


def _points_in(blocks: Iterable[Path]) -> dict[str, dict[str, None]]:
    """Each curve's values, in order."""
    points: dict[str, dict[str, None]] = defaultdict(dict)
    for line in (line for block in blocks for line in block.read_text("utf-8").splitlines()):
        curve, value, _ = line.split(",", 2)
        points[curve][value] = None
    return points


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
        return float(point.figures([*map(point.run, paths)])[one.measure].mean()) / scale

    values = find_grid(measured, start, one.span, one.points, rising)
    if one.measure == "delay":
        values = refine_end(measured, values, one.span[1])
    if one.points == 1:
        return [min(values, key=lambda value: abs(measured(value) - one.span[1]))]
    # A rule with thresholds makes the same run at many prices.
    return sorted({measured(value): value for value in values}.values())
