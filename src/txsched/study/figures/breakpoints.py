"""Where a learner's breakpoints fall, and where its queue is."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from txsched.plots.theme import Style
from txsched.study.curve import Curve
from txsched.study.jobs.job import Job

DELAY = 2  # slots: the middle of the plotted range


def run(job: Job) -> None:
    """The last V of the first seed's run, in the middle channel state."""
    tables = [of_run(one, rows) for one, rows in job.runs.entries if one.options.delta]
    job.write(pd.concat(tables) if tables else pd.DataFrame(columns=["method", "backlog"]))


def of_run(one: Curve, rows: pd.DataFrame) -> pd.DataFrame:
    # Imported here, so that a script that only draws need not wait for numba.
    from txsched.model.paths import sample_path
    from txsched.simulation import loop
    from txsched.study.jobs.schedulers import link_of, scheduler_of

    price = float(abs(rows.groupby("value")["delay"].mean() - DELAY).idxmin())
    link, path = link_of(one), sample_path(one.scenario, one.slots, seed=0)
    learner = scheduler_of(one, link, price, path)
    usual = np.quantile(loop.run(learner, link, path).left, 0.99)
    if one.method == "learner_mended":
        backlog = learner.breakpoints
    else:
        V, state = learner.values.V, link.states // 2
        backlog = V.points[state, : V.counts[state]]["x"]
    about = {"method": one.name, "delta": one.options.delta, "price": price}
    return pd.DataFrame(about | {"usual_backlog": usual, "backlog": backlog})


def draw(panel: Axes, breakpoints: pd.DataFrame, styles: Mapping[str, Style]) -> None:
    rows = list(breakpoints.groupby("method", sort=False))
    for row, (name, own) in enumerate(rows):
        color = styles[str(name)].color
        panel.barh(row, own["usual_backlog"].max(), 0.6, color="0.85", linewidth=0)
        panel.plot(own["backlog"], [row] * len(own), "|", color=color, markersize=14, mew=2)
    panel.set_yticks(range(len(rows)), [styles[str(name)].label for name, _ in rows])
    panel.set(xlabel="Backlog (packets)", xlim=(-8, None), ylim=(len(rows) - 0.4, -0.6))
    panel.set_title("Breakpoints of V. Grey: where the\nqueue is for 99% of the time")
    panel.grid(False)
