"""How fast each method learns: its energy above the optimum's, at the delay that it has so far."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from txsched.intervals import half_width
from txsched.plots import theme
from txsched.plots.tradeoff import draw_band
from txsched.simulation.curves import interpolate, means
from txsched.study.beyond.frontier import REFERENCE, contenders
from txsched.study.curve import Curve, curve
from txsched.study.drawing import SECOND_HALF, TWO_PANELS, both_windows, finish
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.words import more

METHODS = ("learner", "batch", "one_state", "learner_mended", "adaptive")
DELAY = 1  # slots: each method runs at the price that gives it this delay in a run of usual length
SHORTEST = 500
# A method has converged once every later stretch of the run is within this many percent.
CONVERGED = 5.0


def curves(study: Study) -> list[Curve]:
    return stopped_later_and_later(study, on_markov(study, METHODS))


def on_markov(study: Study, names: Sequence[str]) -> list[Curve]:
    """Those methods and the optimum, at fixed prices."""
    everyone = contenders(study, "markov")
    batch = curve(study, "learner", "batch", delta=0, period=1, scenario=everyone[0].scenario)
    return [one for one in (*everyone, batch) if one.name in (*names, REFERENCE)]


def stopped_later_and_later(study: Study, usual: Iterable[Curve]) -> list[Curve]:
    """Each run is twice as long as the last, so its second half is the stretch that is new."""
    lengths = [
        SHORTEST * 2**n for n in range(20) if n < 2 or SHORTEST * 2**n <= study.beyond.longest
    ]
    found = []
    for one in usual:
        if one.name != REFERENCE:
            one = one.model_copy(update={"span": (DELAY, DELAY), "points": 1, "pilots": 1})
        same = {"placed_by": one, "seeds": study.seeds}
        found += [one.model_copy(update=same | {"slots": slots}) for slots in lengths]
    return found


def run(job: Job) -> None:
    tables = []
    figure, panels = theme.subplots(1, 2, figsize=TWO_PANELS, sharey=True)
    for panel, (title, runs) in zip(panels, both_windows(job.runs).items(), strict=True):
        for method in METHODS:
            slots, percent = excess_by_length(runs, method)
            draw_band(panel, slots, percent, theme.STYLES[method])
            about = {"window": title.lower(), "method": method, "slots": slots}
            tables.append(excess_table(about, percent))
        panel.set(xscale="log", xlabel="Length of the run (slots)", title=title)
        percent_axis(panel)
        theme.plain_log_ticks(panel.xaxis)
    panels[0].set(ylabel="Energy above the optimum (%)", ylim=(-0.5, None))
    finish(job, figure, "How fast each method learns, on the Markov channel")
    job.write(table := pd.concat(tables), digits=4)
    last = table[
        (table["window"] == SECOND_HALF.lower()) & (table["slots"] == table["slots"].max())
    ]
    theirs, ours = (
        more(last["excess"][last["method"] == name]) for name in ("learner", "learner_mended")
    )
    job.explain(
        f"Each method runs at the price that gives it a delay of about {DELAY} slot, and is "
        "compared with the long-run optimum at the delay that it has. The scale is logarithmic "
        "above 1%.",
        f"In the second half of {table['slots'].max():,} slots the paper's learner needs {theirs} "
        f"energy, and the mended learner {ours}.",
    )


def percent_axis(panel: Axes) -> None:
    """Logarithmic above 1%."""
    panel.axhline(0, color="black", linewidth=1.2)
    panel.set_yscale("symlog", linthresh=1)
    panel.yaxis.set_major_formatter("{x:,g}")


def excess_table(about: dict, percent: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(about | {"excess": percent[0], "margin": half_width(percent)})


def excess_by_length(runs: Runs, method: str) -> tuple[np.ndarray, np.ndarray]:
    """The lengths, and the percent above the optimum at equal delay after each, resampled."""
    lengths, percents = runs.by("slots"), []
    for own in lengths.values():
        delay, energy = (means(own[method], column) for column in ("delay", "energy"))
        frontier = zip(*(means(own[REFERENCE], c) for c in ("delay", "energy")), delay, strict=True)
        percents.append(100 * (energy / [interpolate(*resampled) for resampled in frontier] - 1))
    return np.array(list(lengths)), np.hstack(percents)


def slots_to_converge(runs: Runs, method: str) -> float:
    slots, percent = excess_by_length(both_windows(runs)[SECOND_HALF], method)
    return settles(slots, percent[0], CONVERGED)


def settles(ends: np.ndarray, percent: np.ndarray, within: float) -> float:
    """The end of the first stretch from which on all are within the margin; infinite if none."""
    settled = np.logical_and.accumulate(percent[::-1] <= within)[::-1]
    return float(ends[settled][0]) if settled.any() else np.inf
