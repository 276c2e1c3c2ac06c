"""Why some intervals of Figs. 7 to 9 are wide, if they are."""

import pandas as pd

from txsched.simulation.curves import RUNAWAY, TRADEOFF, extra_energy, select
from txsched.study.analysis.claims import ENDS, FIGURES
from txsched.study.report.results import Results, span


def runaways(results: Results) -> str:
    figures = [results.table(name) for name in FIGURES]
    learner, queue = (select(pd.concat(figures), name) for name in ("learner", "lyapunov_queue"))
    if not learner["runaways"].any():
        return ""
    typical = [f.assign(**{name: f[f"{name}_median"] for name in TRADEOFF}) for f in figures]
    by_queue, by_weight = (
        pd.Series([extra_energy(f, baseline, "learner", band) for f in typical for band in ENDS])
        for baseline in ("lyapunov_queue", "lyapunov")
    )
    return (
        f"<p>In {learner['runaways'].sum():,} of the learner's {learner['seeds'].sum():,} runs, "
        f"and {queue['runaways'].sum():,} of the virtual queue's {queue['seeds'].sum():,}, the "
        f"delay is over {RUNAWAY} times the median of its point. One costly slot can raise the "
        "price further than Eq. 13's falling steps bring it back. We keep such runs in every "
        "mean and verdict, which widens the intervals. One such run can also take its point over "
        "the limit on loss, and so leave a part out of reach and a claim only partly reproduced. "
        "They depend on our reading of Eq. 13, so in fairness "
        "the figures also show the median run. On medians, over the channels and at "
        f"small and large delay, Lyapunov's extra energy is {span(by_queue, '%')} with a virtual "
        f"queue and {span(by_weight, '%')} with a fixed weight.</p>"
    )
