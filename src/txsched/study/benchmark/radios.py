"""A radio's exact solver against QuantEcon, which is given every state and action as a sparse row.

Building its input is not timed, and it gets our starting values. It has no long-run criterion, so
there it gets a discount so near 1 that the policy is the same.
"""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.bellman import by_state
from txsched.planning.stationary import expected_loss
from txsched.radio import exact
from txsched.radio.bellman import Goal, first_slope
from txsched.radio.methods import TOLERANCES, make_goal
from txsched.radio.power import ASLEEP, AWAKE, make_radio, most_packets
from txsched.schedulers.interface import SLEEP
from txsched.settings.scenario import Scenario
from txsched.study.benchmark.peers import MAX_ITERATIONS
from txsched.study.benchmark.timing import Row, SetUp, Work, race

NEARLY_ONE = 1 - 1e-6
DEPTHS = (20, 40, 80)

_AWAKE = Scenario.parse(
    {
        "link": {"buffer": 60},
        "traffic": {"rate_mbps": 0.5},
        "radio": {"reference_mw": 0.1, "gap_db": 3, "max_mw": 200, "efficiency": 0.4}
        | {"active_mw": 250, "idle_mw": 45, "error_rate": 0.1},
    }
)
# The made-up radio of docs/radio.md, at the prices of its table.
CASES = {
    "0.003": (_AWAKE, 0.003),
    "0.03": (_AWAKE, 0.03),
    "0.3": (_AWAKE, 0.3),
    "0.3_sleeping": (_AWAKE.changed({"radio": {"sleep_mw": 5, "wake_mw": 100}}), 0.3),
}


def against_quantecon(rounds: int) -> Iterator[Row]:
    """Ours and then its fastest method, for each case and both criteria."""
    for case, (scenario, price) in CASES.items():
        for average in (True, False):
            task = f"radio_{'average' if average else 'discounted'}_{case}"
            yield from _race(task, scenario, make_goal(scenario, price, average), rounds)


def _race(task: str, scenario: Scenario, goal: Goal, rounds: int) -> Iterator[Row]:
    model = make_radio(scenario), make_link(scenario), make_dynamics(scenario)
    tolerance = TOLERANCES[goal.discount == 1]
    contenders: dict[str, SetUp] = {"": lambda: partial(exact.solve, *model, goal, tolerance)}
    try:
        contenders |= _quantecon_methods(scenario, goal, tolerance)
    except ImportError as error:
        print(f"skipping quantecon ({error}); `pip install quantecon` adds it", file=sys.stderr)
    timings = race(contenders, rounds)
    seconds, ours = timings.pop("")
    yield Row(task, "txsched", seconds, "solve", f"{ours.sweeps} sweeps")
    if timings:
        name, fastest = min(timings.items(), key=lambda item: item[1].seconds)
        if differing := np.count_nonzero(fastest.result != ours.policy.T.ravel()):
            raise RuntimeError(f"quantecon ({name}) finds another policy in {differing} states")
        yield Row(task, "quantecon", fastest.seconds, "solve", name)


def _quantecon_methods(scenario: Scenario, goal: Goal, tolerance: float) -> dict[str, SetUp]:
    from quantecon.markov import DiscreteDP

    radio, link, dynamics = make_radio(scenario), make_link(scenario), make_dynamics(scenario)
    most = np.array([most_packets(radio, gain) for gain in link.gains])
    shape = (link.buffer + 1, link.states, radio.modes)
    x, state, mode, action = np.indices((*shape, most.max() + 2)).reshape(4, -1)
    action += SLEEP
    sends = (action >= 0) & (action <= np.minimum(x, most[state]) * (mode == AWAKE))
    possible = sends | (action == SLEEP) & (mode <= ASLEEP) & radio.can_sleep
    x, state, mode, action = (column[possible] for column in (x, state, mode, action))
    power, ends = exact.outcomes(radio, link, mode, state, x, action)
    left, then, _ = np.indices(shape).reshape(3, -1)
    discount = min(goal.discount, NEARLY_ONE)
    overflow = goal.overflow_penalty * expected_loss(link, by_state(dynamics))[then, left]
    reward = -goal.price * power - ends @ (left + discount * overflow)
    moves = sparse.csr_matrix(ends @ exact.next_states(radio, link, dynamics))
    moves.indices, moves.indptr = moves.indices.astype(np.int32), moves.indptr.astype(np.int32)
    start = -first_slope(radio, link.gains[-1], goal) * left
    numbers = np.ravel_multi_index((x, state, mode), shape)
    problem = DiscreteDP(reward, moves, discount, numbers, action - SLEEP)
    # Its ε bounds the discounted loss, which is the loss per slot over 1 − β.
    epsilon = tolerance / (1 - discount) if goal.discount == 1 else 2 * tolerance

    def set_up(method: str, depth: int) -> Work:
        settings = {"epsilon": epsilon, "max_iter": MAX_ITERATIONS, "k": depth}
        return lambda: problem.solve(method, start, **settings).sigma + SLEEP

    methods: dict[str, SetUp] = {f"mpi, k = {k}": partial(set_up, "mpi", k) for k in DEPTHS}
    return methods | {"pi": partial(set_up, "pi", 0)}
