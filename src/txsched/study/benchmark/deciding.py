"""Prints the seconds that a call of `Scheduler.decide` takes in a caller's own Python loop.

It is a script that uses only the first release's interface, so that it can time that release too.
"""

import sys
import time

import numpy as np

import txsched

GAINS, LOAD, PRICE, ROUNDS = [0.5, 1, 2, 4, 8], 3, 0.1, 4


def seconds_a_call(slots: int) -> float:
    """`adaptive` from its first slot, with its planning and the loop around it."""
    rng = np.random.default_rng(0)
    gains, arrivals = rng.choice(GAINS, slots).tolist(), rng.poisson(LOAD, slots).tolist()
    scheduler, backlog = txsched.make_scheduler(price=PRICE, gains=GAINS), 0
    started = time.process_time()
    for gain, arrived in zip(gains, arrivals, strict=True):
        backlog += arrived - scheduler.decide(backlog, gain)
    return (time.process_time() - started) / slots


if __name__ == "__main__":
    print(min(seconds_a_call(int(sys.argv[1])) for _ in range(ROUNDS)))  # the first one compiles
