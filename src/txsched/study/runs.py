"""The one sweep engine: every curve, at every point, on every seed's path."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from txsched.model.channel import occupancy, transition_matrix
from txsched.model.link import make_link
from txsched.model.paths import SamplePath, sample_path
from txsched.model.streams import FIRST_PILOT_SEED
from txsched.planning.waterfilling import least_energy, marginal_energy
from txsched.schedulers.registry import build
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.grid import find_grid, rounded
from txsched.simulation.loop import measure, run
from txsched.study.curve import Curve

PILOT_SEEDS = range(FIRST_PILOT_SEED, FIRST_PILOT_SEED + 3)


def run_once(
    method: str, scenario: Scenario, aim: Aim, options: Options, path: SamplePath
) -> dict[str, float]:
    link, scheduler = make_link(scenario), build(method, scenario, aim, options)
    figures = measure(link, path, run(scheduler, link, path))
    updates, evaluated, stored = scheduler.effort()
    return figures | {
        "states": evaluated / max(updates, 1),
        "optimisations": 1 + evaluated / len(path.arrivals),  # the decision is one too
        "stored": stored,
    }


def run_curves(curves: Iterable[Curve], seeds: Sequence[int]) -> pd.DataFrame:
    """A row for each run. It depends on its curve and its seed, and on nothing else here."""
    rows = []
    for curve in curves:
        paths = [sample_path(curve.scenario, curve.slots, seed) for seed in seeds]
        about = {
            "design": curve.design,
            "channel": curve.scenario.channel.kind,
            "method": curve.name,
            "slots": curve.slots,
            "knob": curve.knob,
        }
        for value in knob_values(curve):
            for seed, path in zip(seeds, paths, strict=True):
                rows.append(about | {"value": value, "seed": seed} | _run(curve, value, path))
    return pd.DataFrame(rows)


def knob_values(curve: Curve) -> list[float]:
    """The curve's points, chosen on seeds that no figure uses."""
    least, marginal = energy_scales(curve.scenario)
    if curve.measure == "knob":
        unit = {"price": 1.0, "budget": least, "delay": 1.0}[curve.knob]
        return [rounded(unit * value) for value in np.geomspace(*curve.span, curve.points)]
    paths = [sample_path(curve.scenario, curve.slots, seed) for seed in PILOT_SEEDS]
    unit = least if curve.measure == "energy" else 1.0

    def pilot(value: float) -> float:
        return float(np.mean([_run(curve, value, path)[curve.measure] for path in paths])) / unit

    start = 1 / marginal if curve.knob == "price" else 2 * least
    rising = (curve.knob == "price") == (curve.measure == "delay")
    return find_grid(pilot, start, curve.span, curve.points, rising)


def energy_scales(scenario: Scenario) -> tuple[float, float]:
    """The least energy per slot that carries the traffic, and the cost of one more packet then."""
    load = (make_link(scenario), occupancy(transition_matrix(scenario)), scenario.load_per_slot)
    return least_energy(*load), marginal_energy(*load)


def _run(curve: Curve, value: float, path: SamplePath) -> dict[str, float]:
    return run_once(curve.method, curve.scenario, Aim(curve.knob, value), curve.options, path)
