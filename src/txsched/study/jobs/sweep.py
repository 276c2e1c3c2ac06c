"""Runs curves on a block of seeds. A run depends on its curve and its seed, and on nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from txsched.chains import occupancy
from txsched.methods.resolve import build
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath, make_dynamics, sample_path
from txsched.model.streams import FIRST_PILOT_SEED
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.problem import make_problem
from txsched.schedulers.resolving import make_resolving
from txsched.settings.scheduler import Aim
from txsched.simulation import loop
from txsched.simulation.grid import find_grid, refine_end, rounded
from txsched.simulation.sweep import Figures, Sweep
from txsched.study.curve import Curve, key
from txsched.study.jobs.job import Job

# Paths are held a batch at a time, so that memory does not grow with the seeds.
SLOTS_IN_A_BATCH = 2_000_000


def run(job: Job, seeds: list[tuple[int, int]]) -> None:
    """Each curve has its own range of seeds. One that another block began keeps its points."""
    begun, tables = job.read(), []
    for one, (start, stop) in zip(job.curves, seeds, strict=True):
        values = begun["value"][begun["curve"] == key(one)].unique() if start else knob_values(one)
        tables.append(run_curve(one, list(values), range(start, stop)))
    job.write(pd.concat(tables), digits=10)


def run_curve(one: Curve, values: list[float], seeds: Sequence[int]) -> pd.DataFrame:
    seeds = [one.first_seed + seed for seed in seeds]
    rows = [
        {"curve": key(one), "value": value, "seed": seed} | figures
        for batch, sweep in _sweeps(one, seeds)
        for value in values
        for seed, figures in zip(batch, sweep.runs(Aim(one.knob, value)), strict=True)
    ]
    return pd.DataFrame(rows)


def knob_values(one: Curve) -> list[float]:
    """The curve's points, chosen on seeds that no figure uses."""
    return _placed(one.model_copy(update={"method": one.placed_by or one.method, "name": ""}))


@cache
def _placed(one: Curve) -> list[float]:
    link, dynamics = _link(one), make_dynamics(one.scenario)
    shares, load = occupancy(dynamics.transition), one.scenario.load_per_slot
    unit = least = least_energy(link, shares, load)
    if one.unit == "at_once":
        sends = np.minimum(np.arange(dynamics.laws.shape[1]), link.energy.shape[1] - 1)
        unit = float(shares @ (dynamics.laws * link.energy[:, sends]).sum(axis=1))
    if one.measure == "knob":
        scale = unit if one.knob == "budget" else 1.0
        return [rounded(scale * value) for value in np.geomspace(*one.span, one.points)]
    pilot = _sweep(one, range(FIRST_PILOT_SEED, FIRST_PILOT_SEED + one.pilots))
    scale = unit if one.measure == "energy" else 1.0
    start = 1 / marginal_energy(link, shares, load) if one.knob == "price" else 2 * least
    rising = (one.knob == "price") == (one.measure == "delay")

    def measured(value: float) -> float:
        return pilot.mean(Aim(one.knob, value), one.measure) / scale

    values = find_grid(measured, start, one.span, one.points, rising)
    if one.measure == "delay":
        values = refine_end(measured, values, one.span[1])
    if one.points == 1:
        return [min(values, key=lambda value: abs(measured(value) - one.span[1]))]
    # A rule with thresholds makes the same run at many prices.
    return sorted({measured(value): value for value in values}.values())


def _sweeps(one: Curve, seeds: Sequence[int]) -> Iterator[tuple[Sequence[int], Sweep]]:
    size = max(SLOTS_IN_A_BATCH // one.slots, 1)
    for first in range(0, len(seeds), size):
        batch = seeds[first : first + size]
        yield batch, _sweep(one, batch)


def _sweep(one: Curve, seeds: Sequence[int]) -> Sweep:
    paths = [sample_path(one.scenario, one.slots, seed) for seed in seeds]
    return Sweep(partial(_run_once, one, _link(one)), paths)


def _link(one: Curve) -> Link:
    link = make_link(one.scenario)
    return link._replace(energy=link.energy[:, : one.peak + 1].copy()) if one.peak else link


def _run_once(one: Curve, link: Link, aim: Aim, path: SamplePath) -> Figures:
    if one.method == "resolving":
        scheduler: Any = make_resolving(link, make_dynamics(one.scenario), aim.value, path)
    else:
        scheduler = build(
            one.method, replace(make_problem(one.scenario), link=link), aim, one.options
        )
    figures = loop.measure(link, path, loop.run(scheduler, link, path))
    updates, evaluated, stored = scheduler.effort()
    return figures | {
        "states": evaluated / max(updates, 1),
        "optimisations": 1 + evaluated / len(path.arrivals),  # the decision is one too
        "stored": stored,
    }
