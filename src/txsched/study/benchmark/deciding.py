"""A call of `Scheduler.decide`, in a caller's own Python loop."""

from functools import partial

import numpy as np

from txsched.api.making import make_scheduler
from txsched.api.scheduler import Scheduler
from txsched.study.benchmark.timing import Row, race

GAINS, LOAD, PRICE = [0.5, 1, 2, 4, 8], 3, 0.1


def from_python(slots: int, rounds: int) -> Row:
    """`adaptive` from its first slot, with its planning and the loop around it."""
    rng = np.random.default_rng(0)
    gains, arrivals = rng.choice(GAINS, slots).tolist(), rng.poisson(LOAD, slots).tolist()

    def loop(scheduler: Scheduler) -> None:
        backlog = 0
        for gain, arrived in zip(gains, arrivals, strict=True):
            backlog += arrived - scheduler.decide(backlog, gain)

    timings = race({"": lambda: partial(loop, make_scheduler(price=PRICE, gains=GAINS))}, rounds)
    return Row("Scheduler.decide", "adaptive", timings[""].seconds / slots, "slot", "from Python")
