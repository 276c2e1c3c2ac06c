"""How fast each method learns: its cost, `backlog + price · energy`, against the optimum's."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from txsched.intervals import half_width
from txsched.plots import theme
from txsched.plots.tradeoff import draw_band
from txsched.simulation.curves import means
from txsched.study.beyond.frontier import REFERENCE, ROWS, STYLES, contenders
from txsched.study.curve import CHANNELS, Curve
from txsched.study.drawing import finish
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.words import number

# A method has converged once every later stretch of the run costs within this many percent.
CONVERGED = 5.0


def curves(study: Study) -> list[Curve]:
    """Every method at one price, stopped after ever more slots."""
    price = {"measure": "knob", "span": (study.beyond.price,) * 2, "points": 1}
    lengths = [125 * 2**n for n in range(20) if n < 4 or 125 * 2**n <= study.beyond.longest]
    return [
        one
        for channel in CHANNELS[:2]
        for slots in lengths
        for one in contenders(study, channel, slots=slots, **price)
    ]


def run(job: Job) -> None:
    channels, tables = job.runs.by("case"), []
    figure, panels = theme.subplots(2, 2, figsize=(9.6, 7.4), sharex=True, sharey=True)
    for (heading, methods), row in zip(ROWS.items(), panels.reshape(2, 2), strict=True):
        for (channel, runs), panel in zip(channels.items(), row, strict=True):
            for method in methods:
                slots, percent = cost_excess(runs, method, REFERENCE)
                draw_band(panel, slots, percent, STYLES[method])
                about = {"channel": channel, "method": method, "slots": slots}
                tables.append(excess_table(about, percent))
            panel.set(xscale="log", xlabel="Slots so far", ylabel="Excess cost so far (%)")
            panel.set_title(f"{heading}: {theme.CHANNELS[channel]}")
            percent_axis(panel)
            theme.plain_log_ticks(panel.xaxis)
            panel.label_outer()
    panels[0].set_ylim(bottom=-0.5)
    cost = f"backlog + {job.curves[0].span[0]:g} · energy"
    finish(job, figure, f"Learning curves: the cost, {cost}, above the long-run optimum's")
    job.write(table := pd.concat(tables), digits=4)
    last = table.query("channel == 'markov' and slots == slots.max()").set_index("method")
    theirs, rescaled, ours = (
        number(last["excess"][name], "%", 2) for name in ("learner", "learner_rescaled", "adaptive")
    )
    job.explain(
        "A method can trace a good curve and still land on the wrong part of it for its price, "
        "which the cost at one price shows.",
        f"After {last['slots'].max():,} slots on the Markov channel the paper's learner is "
        f"{theirs} above the optimum, with a rescaled step {rescaled}, and adaptive {ours}.",
    )


def percent_axis(panel: Axes) -> None:
    """Logarithmic above 1%."""
    panel.axhline(0, color="black", linewidth=1.2)
    panel.set_yscale("symlog", linthresh=1)
    panel.yaxis.set_major_formatter("{x:,g}")


def excess_table(about: dict, percent: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(about | {"excess": percent[0], "margin": half_width(percent)})


def mean_cost(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The lengths of the runs, and the mean cost from the first slot to each, resampled."""
    cost = curve["backlog"] + curve["value"] * curve["energy"]
    by_length = curve.assign(cost=cost, value=curve["slots"])
    return np.sort(curve["slots"].unique()), means(by_length, "cost")


def cost_excess(runs: Runs, method: str, reference: str) -> tuple[np.ndarray, np.ndarray]:
    """The lengths, and the percent above the reference over each whole run, resampled."""
    (slots, cost), (_, least) = (mean_cost(runs[name]) for name in (method, reference))
    return slots, 100 * (cost / least - 1)


def slots_to_converge(runs: Runs, method: str, reference: str) -> float:
    """Runs of one seed share their start, so differences of totals give each stretch's cost."""
    (slots, cost), (_, least) = (mean_cost(runs[name]) for name in (method, reference))
    stretch, best = (np.diff(slots * total[0], prepend=0) for total in (cost, least))
    return settles(slots, 100 * (stretch / best - 1), CONVERGED)


def settles(ends: np.ndarray, percent: np.ndarray, within: float) -> float:
    """The end of the first stretch from which on all are within the margin; infinite if none."""
    settled = np.logical_and.accumulate(percent[::-1] <= within)[::-1]
    return float(ends[settled][0]) if settled.any() else np.inf
