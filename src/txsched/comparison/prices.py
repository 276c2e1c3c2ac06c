"""The prices at which to run a method along its whole curve."""

import math
from itertools import pairwise

import numpy as np

from txsched.comparison.curves import DELAYS, ROUND_DELAYS, delay_span
from txsched.comparison.load import delivers
from txsched.comparison.runner import Runner
from txsched.simulation.curves import DELAY_FLOOR
from txsched.simulation.grid import CLOSEST, MAX_STRIDES, STRIDE, find_grid, rounded
from txsched.simulation.search import bisect

POINTS = 16
# With classes, curves run from overload to full service: in multiples of the least energy.
ENERGIES = (0.05, 3)
# Halvings of the price, to find the point where delivery ends.
EDGE_BISECTIONS = 4
# A mixture overstates a smooth curve by about a fifth of the product of the distances to its two
# points, in log delay. Each delay of the table gets a few more runs to bring that product to this.
SHARP, SHARPENINGS = 0.005, 3


def own_prices(runner: Runner, yardstick: Runner) -> list[float]:
    """Methods differ in what a price means to them, so each needs its own range."""
    if not runner.candidate.has_price:
        return []
    setup, start = runner.setup, runner.setup.first_price
    if setup.has_classes:
        least = setup.load.least_energy
        return find_grid(
            lambda price: runner.at_price(price)["energy"] / least, start, ENERGIES, POINTS, False
        )
    # The walk's lowest price. Very bursty traffic keeps a long delay even there.
    lowest = rounded(start / STRIDE ** (MAX_STRIDES - 1))
    span = delay_span(setup, yardstick.at_price(lowest)["delay"])
    grid = find_grid(lambda price: runner.at_price(price)["delay"], start, span, POINTS)

    def delivered(price: float) -> bool:
        return delivers(runner.at_price(price))

    # A stretch that ends in loss is no use at equal delay, so find how far delivery goes.
    for low, high in pairwise(grid):
        if delivered(low) and not delivered(high) and runner.at_price(low)["delay"] < span[1]:
            return sorted({*grid, bisect(delivered, low, high, EDGE_BISECTIONS)[0]})
    return grid


def sharpened(runner: Runner, prices: list[float]) -> list[float]:
    """With more prices around the table's delays, so that a mixture there is of near neighbours."""
    if runner.setup.has_classes:
        return prices
    delays = ROUND_DELAYS.repeat(SHARPENINGS)
    if runner.candidate.method.name == "optimal_average":  # the plot sets all others against it
        delays = np.append(delays, np.geomspace(*DELAYS, POINTS))
    for delay in delays:
        for low, high in pairwise(prices):
            ends = runner.at_price(low), runner.at_price(high)
            below, above = (math.log((end["delay"] + DELAY_FLOOR) / delay) for end in ends)
            if -below * above > SHARP and high > low * CLOSEST and all(map(delivers, ends)):
                prices = sorted({*prices, rounded(low * (high / low) ** (below / (below - above)))})
                break
    return prices
