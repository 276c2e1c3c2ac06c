"""The exact solver: against its peers, and as the buffer grows."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.exact import solve_discounted
from txsched.settings.scenario import Scenario
from txsched.study.benchmark.peers import PEERS, state_action_pairs
from txsched.study.benchmark.timing import Row, SetUp, Work, peak_bytes, race

TOLERANCE = 1e-6


def against_peers(scenario: Scenario, price: float, rounds: int) -> Iterator[Row]:
    """Ours, then the fastest method of each peer that is installed."""
    pairs = state_action_pairs(make_link(scenario), make_dynamics(scenario), price)
    contenders: dict[tuple[str, str], SetUp] = {("txsched", ""): partial(_solver, scenario, price)}
    for peer, methods in PEERS.items():
        try:
            contenders |= {(peer, name): each for name, each in methods(pairs, TOLERANCE).items()}
        except ImportError as error:
            print(f"skipping {peer} ({error}); `pip install {peer}` adds it", file=sys.stderr)
    timings = race(contenders, rounds)
    seconds, ours = timings.pop(("txsched", ""))
    yield Row("solve", "txsched", seconds, "solve", f"{ours.sweeps} sweeps")
    for peer in dict.fromkeys(peer for peer, _ in timings):
        methods_timed = {name: timing for (of, name), timing in timings.items() if of == peer}
        name, fastest = min(methods_timed.items(), key=lambda item: item[1].seconds)
        if differing := np.count_nonzero(fastest.result != ours.policy):
            raise RuntimeError(f"{peer} ({name}) finds another policy in {differing} states")
        yield Row("solve", peer, fastest.seconds, "solve", name)


def by_buffer(
    scenario: Scenario, price: float, buffers: Sequence[int], rounds: int
) -> Iterator[Row]:
    solvers: dict[int, SetUp] = {
        buffer: partial(_solver, scenario.changed({"link": {"buffer": buffer}}), price)
        for buffer in buffers
    }
    for buffer, (seconds, solution) in race(solvers, rounds).items():
        detail, memory = f"{solution.sweeps} sweeps", peak_bytes(solvers[buffer]())
        yield Row("solve_by_buffer", f"txsched_{buffer}", seconds, "solve", detail, memory)


def _solver(scenario: Scenario, price: float) -> Work:
    return partial(solve_discounted, make_link(scenario), make_dynamics(scenario), price, TOLERANCE)
