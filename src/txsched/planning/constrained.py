"""The best policy for an energy budget (Eq. 4), by duality and by linear programming.

Totals are discounted, start from an empty queue and a stationary channel, and are multiplied by
1 − α so that they read as amounts per slot. The utility includes the overflow penalty.

In the dual of Theorem 1 each policy is a line, utility + λ · (budget − energy), and the dual
function is their upper envelope. Its minimum is where the line of a policy over the budget
crosses that of one under it, and a lottery between those two spends the budget exactly.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from scipy import optimize, sparse

from txsched.chains import occupancy
from txsched.errors import InputError
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.planning.bellman import by_state
from txsched.planning.exact import solve_discounted
from txsched.planning.stationary import expected_loss, outcome, post_decision_moves, visits

Amount = TypeVar("Amount", float, np.ndarray)

MAX_CROSSINGS = 1000
TOLERANCE = 1e-10
# A send that costs this many budgets could only be chosen more rarely than the solver resolves.
UNAFFORDABLE = 1e9
# HiGHS drops coefficients this small, which would leak probability in every slot.
SMALLEST_COEFFICIENT = 1e-9


class Line(NamedTuple):
    """A deterministic policy and its totals (Eq. 6 and 7)."""

    policy: np.ndarray
    utility: float
    energy: float

    def lagrangian(self, price: float, budget: float) -> float:
        """J + λc̄, the quantity in Eq. 8."""
        return self.utility + price * (budget - self.energy)


class Mixture(NamedTuple):
    """Follow `spender` for ever with probability `weight`, and otherwise `saver`."""

    price: float  # λ*, at which both are optimal
    spender: Line
    saver: Line
    weight: float

    @property
    def utility(self) -> float:
        return self.weight * self.spender.utility + (1 - self.weight) * self.saver.utility

    @property
    def energy(self) -> float:
        return self.weight * self.spender.energy + (1 - self.weight) * self.saver.energy


def line_of(link: Link, dynamics: Dynamics, policy: np.ndarray) -> Line:
    share = visits(link, dynamics, policy, link.discount)
    sent, left, energy, lost = (float(share @ row) for row in outcome(link, dynamics, policy))
    return Line(policy, float(_utility(link, sent, left, lost)), energy)


def best_line(link: Link, dynamics: Dynamics, price: float) -> Line:
    """The inner maximum of Eq. 8."""
    return line_of(link, dynamics, solve_discounted(link, dynamics, price, TOLERANCE).policy)


def solve_constrained(link: Link, dynamics: Dynamics, budget: float) -> Mixture:
    """The right side of Eq. 8, by crossing two lines until no policy passes above the crossing."""
    _require_positive(budget)
    spender = best_line(link, dynamics, 0.0)
    if spender.energy <= budget:
        return Mixture(0.0, spender, spender, 1.0)
    saver = line_of(link, dynamics, np.zeros_like(spender.policy))
    for _ in range(MAX_CROSSINGS):
        price = (spender.utility - saver.utility) / (spender.energy - saver.energy)
        best, crossing = best_line(link, dynamics, price), saver.lagrangian(price, budget)
        if best.lagrangian(price, budget) <= crossing + TOLERANCE * (1 + abs(crossing)):
            weight = (budget - saver.energy) / (spender.energy - saver.energy)
            return Mixture(price, spender, saver, weight)
        spender, saver = (best, saver) if best.energy > budget else (spender, best)
    raise InputError(f"no price was found for budget {budget:g} in {MAX_CROSSINGS} steps")


def iterate_price(
    link: Link, dynamics: Dynamics, budget: float, steps: int, scale: float | None
) -> np.ndarray:
    """λ_0 = 0, λ_1, …, by Eq. 13 with γ_n = scale / (n · budget²).

    Without a scale it is the update as printed: γ_n = 1/n, on totals not multiplied by 1 − α.
    """
    _require_positive(budget)
    gain = 1 / (1 - link.discount) if scale is None else scale / budget**2
    prices = [0.0]
    for n in range(1, steps + 1):
        overspent = best_line(link, dynamics, prices[-1]).energy - budget
        prices.append(max(prices[-1] + gain / n * overspent, 0.0))
    return np.array(prices)


def solve_programme(link: Link, dynamics: Dynamics, budget: float) -> float:
    """The optimum of Eq. 4 with no price: a linear programme in how often each (x, h, y) occurs.

    It has up to B²/2 variables for each channel state, so it suits small buffers only.
    """
    _require_positive(budget)
    x, h, y = np.indices((link.buffer + 1, *link.energy.shape)).reshape(3, -1)
    possible = (y <= x) & (link.energy[h, y] <= UNAFFORDABLE * budget)
    x, h, y = x[possible], h[possible], y[possible]
    moves = post_decision_moves(link, dynamics)
    moves.data[moves.data <= SMALLEST_COEFFICIENT] = 0
    moves = sparse.diags_array(1 / moves.sum(axis=1)) @ moves
    leaving = sparse.eye_array(moves.shape[0], format="csr")[x * link.states + h]
    entering = moves[(x - y) * link.states + h]
    start = np.zeros(moves.shape[0])
    start[: link.states] = occupancy(dynamics.transition)
    solution = optimize.linprog(
        -_utility(link, y, x - y, expected_loss(link, by_state(dynamics))[h, x - y]),
        A_ub=[link.energy[h, y] / budget],
        b_ub=[1 / (1 - link.discount)],
        A_eq=(leaving - link.discount * entering).T,
        b_eq=start,  # so the variables add up to 1/(1 − α), well above the solver's tolerances
    )
    if not solution.success:
        raise InputError(f"the linear programme failed at budget {budget:g}: {solution.message}")
    return -solution.fun * (1 - link.discount)


def _utility(link: Link, sent: Amount, left: Amount, lost: Amount) -> Amount:
    # Packets are lost as the next slot begins, which is where Eq. 15 charges for them.
    return (
        link.rewards[0] * sent - link.holding * left - link.discount * link.overflow_penalty * lost
    )


def _require_positive(budget: float) -> None:
    if not budget > 0:
        raise InputError(f"budget = {budget:g} is not allowed; give a number > 0")
