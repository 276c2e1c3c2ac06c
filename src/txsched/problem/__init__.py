"""What is optimised and how it is charged.

Only here do the paper's link, a radio and a user's own problem part ways.
"""

from functools import lru_cache

from txsched.model.link import make_link
from txsched.problem.links import Figures, Problem, RadioProblem
from txsched.problem.own import make_own_problem
from txsched.settings.scenario import Scenario

__all__ = ["Figures", "Problem", "make_problem"]


@lru_cache(maxsize=4)
def make_problem(scenario: Scenario) -> Problem:
    if scenario.own_keys:
        return make_own_problem(scenario)
    return (RadioProblem if scenario.radio else Problem)(scenario, make_link(scenario))
