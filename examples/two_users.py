"""Two users share one channel. Each learns its own V, and packets go by their marginal values."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

import txsched

Pair = Sequence[int]  # a number for each user

BUFFER, CAPACITY, PRICE, PENALTY = 6, 2, 0.3, 50  # the channel carries 2 packets a slot in all
GAINS, MOVES = np.array([0.5, 2]), np.array([[0.8, 0.2], [0.2, 0.8]])  # each user fades by itself
ARRIVALS = np.array([0.35, 0.4, 0.25])  # of 0, 1 and 2 packets, for each user
UTILITIES = (lambda x, y: -3 * (x - y), lambda x, y: -(x - y))  # the first minds waiting more


def energy(gain: np.ndarray, y: np.ndarray) -> np.ndarray:
    return (2.0**y - 1) / gain


def learn(utility: Callable, seed: int) -> np.ndarray:
    """V as [state, backlog]. What the learner finds does not depend on what it gets to send."""
    link = {"buffer": BUFFER, "overflow_penalty": PENALTY, "utility": utility, "energy": energy}
    scenario = {"link": link, "channel": {"gains": GAINS, "transition": MOVES}}
    learner = txsched.make_scheduler("learner_mended", scenario, price=PRICE)
    rng, state, backlog, lost = np.random.default_rng(seed), 0, 0, 0
    for arrivals in rng.choice(len(ARRIVALS), 5000, p=ARRIVALS):
        backlog += arrivals - learner.decide(backlog, GAINS[state], lost)
        backlog, lost = min(backlog, BUFFER), max(backlog - BUFFER, 0)
        state = rng.choice(len(GAINS), p=MOVES[state])
    rows = learner.values().groupby("state")
    return np.array([np.interp(range(BUFFER + 1), V["backlog"], V["value"]) for _, V in rows])


LEARNT = [learn(utility, seed) for seed, utility in enumerate(UTILITIES)]


def earned(user: int, h: int, x: int, y: int) -> float:
    return UTILITIES[user](x, y) - PRICE * energy(GAINS[h], y)


def margin(user: int, h: int, x: int, y: int) -> float:
    """What one more packet is worth to a user that already sends y."""
    if y == x:
        return -np.inf
    V = LEARNT[user][h]
    return earned(user, h, x, y + 1) + V[x - y - 1] - earned(user, h, x, y) - V[x - y]


def share(h: Pair, x: Pair, by_value: bool) -> list[Pair]:
    """Each place goes to a user that wants it: the highest bidder, or else the longer queue."""
    y = [0, 0]
    for _ in range(CAPACITY):
        bids = {user: margin(user, h[user], x[user], y[user]) for user in (0, 1)}
        if bidders := [user for user in bids if bids[user] > 0]:
            y[max(bidders, key=bids.get if by_value else lambda user: x[user] - y[user])] += 1
    return [y]


def any_sends(h: Pair, x: Pair) -> list[Pair]:
    return [y for y in product(range(x[0] + 1), range(x[1] + 1)) if sum(y) <= CAPACITY]


def long_run_cost(choices: Callable[[Pair, Pair], list[Pair]]) -> float:
    """By value iteration on both queues, with the best of the `choices` in each state."""
    states = list(product(range(len(GAINS)), range(BUFFER + 1)))  # of one user
    moves, loss = np.zeros((len(states), len(states))), np.zeros(len(states))
    for (i, (h, left)), (a, chance) in product(enumerate(states), enumerate(ARRIVALS)):
        moves[i, min(left + a, BUFFER) :: BUFFER + 1] += chance * MOVES[h]
        loss[i] += chance * PENALTY * max(left + a - BUFFER, 0)
    options = [
        (i, j, i - y1, j - y2, earned(0, h1, x1, y1) + earned(1, h2, x2, y2))
        for (i, (h1, x1)), (j, (h2, x2)) in product(enumerate(states), repeat=2)
        for y1, y2 in choices((h1, h2), (x1, x2))
    ]
    i, j, i_after, j_after, reward = map(np.array, zip(*options, strict=True))
    J = np.zeros(moves.shape)
    while True:
        V, best = moves @ J @ moves.T - loss[:, None] - loss, np.full(J.shape, -np.inf)
        np.maximum.at(best, (i, j), reward + V[i_after, j_after])
        if np.ptp(best - J) < 1e-9:
            return -(best - J).mean()
        J = best - best[0, 0]


costs = {
    "optimum": long_run_cost(any_sends),
    "marginal values": long_run_cost(lambda h, x: share(h, x, by_value=True)),
    "longer queue first": long_run_cost(lambda h, x: share(h, x, by_value=False)),
}
for name, value in costs.items():
    print(f"{name}: {value:.2f}")
