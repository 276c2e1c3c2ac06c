"""Where the learner's breakpoints fall, and where its queue is: for Table 3 and Fig. 5."""

import numpy as np
import pandas as pd

from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.schedulers.approximate import make_approximate_learner
from txsched.settings.scheduler import Aim
from txsched.simulation import loop
from txsched.simulation.curves import DELAY_FLOOR
from txsched.study.jobs.job import Job

DELAY = 2  # slots: the middle of the plotted range


def run(job: Job) -> None:
    """The last V of the first seed's run, in the middle channel state."""
    rows = []
    for one, runs in job.runs.where(method="learner").entries:
        if one.options.delta:
            delays = runs.groupby("value")["delay"].mean()
            price = float(abs(np.log((delays + DELAY_FLOOR) / DELAY)).idxmin())
            link, path = make_link(one.scenario), sample_path(one.scenario, one.slots, seed=0)
            learner = make_approximate_learner(link, Aim("price", price), one.options)
            usual = np.quantile(loop.run(learner, link, path).left, 0.99)
            V, state = learner.values.V, link.states // 2
            for backlog in V.points[state, : V.counts[state]]["x"]:
                rows.append((one.case, one.options.delta, price, usual, backlog))
    job.write(pd.DataFrame(rows, columns=["case", "delta", "price", "usual_backlog", "backlog"]))
