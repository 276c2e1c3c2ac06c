"""How the adaptive scheduler recovers when the mean gain halves in mid-run."""

import numpy as np
import pandas as pd

from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.plots import theme
from txsched.plots.tradeoff import draw_band
from txsched.settings.readings import Readings
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import loop
from txsched.simulation.curves import means, select
from txsched.study.beyond.learning import excess_table, settles
from txsched.study.drawing import finish
from txsched.study.jobs.job import Job
from txsched.study.words import number

WINDOWS = 20  # on each side of the change
RECOVERED = 0.25  # percent above the new link's optimum


def simulate(
    job: Job,
    scenario: Scenario,
    halved_gain: Scenario,
    readings: Readings,
    slots: int,
    seeds: int,
    price: float,
    memory: float,
) -> None:
    """The cost in each window of slots."""
    link, width, usual = make_link(scenario), slots // WINDOWS, Options(**readings.model_dump())
    half, ends = width * WINDOWS, width * np.arange(1 - WINDOWS, WINDOWS + 1)
    contenders = {
        "optimal_after": ("optimal_average", halved_gain, usual),
        "adaptive_forgetting": ("adaptive", scenario, usual.changed({"memory": memory})),
    }
    for method in ("optimal_average", "adaptive"):
        contenders[method] = (method, scenario, usual)
    tables = []
    for seed in range(seeds):
        old, new = sample_path(scenario, half, seed), sample_path(halved_gain, 2 * half, seed)
        path = new._replace(states=np.append(old.states[:half], new.states[half:]))
        for name, (method, known, options) in contenders.items():
            history = loop.run(build(method, known, Aim("price", price), options), link, path)
            cost = (history.left[:, 0] + price * history.energy).reshape(-1, width).mean(axis=1)
            tables.append(pd.DataFrame({"method": name, "seed": seed, "value": ends, "cost": cost}))
    job.write(pd.concat(tables), digits=10)


def run(job: Job, memory: float) -> None:
    runs, tables, waited = job.read(), [], {}
    ends = np.sort(runs["value"].unique())
    before, after = (means(select(runs, m), "cost") for m in ("optimal_average", "optimal_after"))
    best = np.where(ends <= 0, before, after)
    styles = theme.styles_of("adaptive") | {
        "adaptive_forgetting": theme.Style(f"Adaptive, memory {memory:,g} (ours)", "#014d38", "*"),
        "optimal_average": theme.Style("Optimum of the old link", "0.45"),
    }
    figure, (panel,) = theme.subplots(figsize=(8, 4.6))
    for method, style in styles.items():
        percent = 100 * (means(select(runs, method), "cost") / best - 1)
        draw_band(panel, ends, percent, style)
        tables.append(excess_table({"method": method, "slots_since_change": ends}, percent))
        slots = settles(ends[ends > 0], percent[0, ends > 0], RECOVERED)
        waited[method] = number(slots) if np.isfinite(slots) else f"over {ends.max():,.0f}"
    panel.axvline(0, color="black", linewidth=0.8, linestyle=":")
    panel.axhline(0, color="black", linewidth=1.2)
    panel.set(xlabel="Slots since the change, at the window's end")
    panel.set_ylabel("Excess cost in a window (%)")
    finish(job, figure, "Recovery after the mean gain halves, against each link's long-run optimum")
    job.write(pd.concat(tables), digits=4)
    job.explain(
        "The mean gain halves at slot 0.",
        f"Adaptive stays within {RECOVERED:g}% of the new optimum's cost after "
        f"{waited['adaptive_forgetting']} slots with a memory of {memory:,g}, and after "
        f"{waited['adaptive']} if it never forgets.",
    )
