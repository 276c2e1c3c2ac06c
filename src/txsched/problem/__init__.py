"""What is optimised and how it is charged.

Only here do the paper's link, a radio and a user's own problem part ways.
"""

from functools import lru_cache

from txsched.model.link import make_link
from txsched.planning.exact import Solution
from txsched.problem.links import Figures, Problem, RadioProblem
from txsched.problem.own import make_own_problem
from txsched.settings.scenario import Scenario

__all__ = ["Figures", "Problem", "make_problem", "solved"]

LARGE_BUFFER = 5000


@lru_cache(maxsize=4)
def make_problem(scenario: Scenario) -> Problem:
    if scenario.own_keys:
        return make_own_problem(scenario)
    return (RadioProblem if scenario.radio else Problem)(scenario, make_link(scenario))


def solved(scenario: Scenario, price: float, average: bool) -> Solution:
    """Searches come back to prices that were tried, so it is remembered. Do not change it."""
    remembered = _last_two if scenario.link.buffer > LARGE_BUFFER else _last_many
    return remembered(scenario, price, average)


def _solve(scenario: Scenario, price: float, average: bool) -> Solution:
    return make_problem(scenario).solve(price, average)


_last_two, _last_many = lru_cache(maxsize=2)(_solve), lru_cache(maxsize=64)(_solve)
