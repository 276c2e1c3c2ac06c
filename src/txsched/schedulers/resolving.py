"""Ours: a yardstick for what the counts of a run allow, with planning that costs nothing.

It solves the long-run problem exactly on the channel moves and arrivals counted so far, again
whenever a quarter more slots have passed. It is told the channel's states, that they form a
Markov chain and that arrivals are independent. For its first slots, when there is next to nothing
to count, it is even given the true optimum. What it spends above that optimum is therefore the
cost of estimating the model, which any method that plans on counts must pay.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.model.channel import fit_chain
from txsched.model.link import Link
from txsched.model.paths import Dynamics, SamplePath
from txsched.planning.exact import solve_average
from txsched.schedulers.interface import Effort, Slot, record

FREE_SLOTS, GROWTH = 100, 1.25
# Of the mean cost in a slot. It is a bound over all backlogs, and so far from tight.
TOLERANCE = 0.01


class Resolving(NamedTuple):
    policies: np.ndarray
    ends: np.ndarray  # the slot at which each gives way to the next
    now: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.policies[self.now.stage, state, backlog[0]]

    def learn(self, slot: Slot) -> None:
        self.now.slots += 1
        if self.now.stage < len(self.ends) and self.now.slots == self.ends[self.now.stage]:
            self.now.stage += 1

    def effort(self) -> Effort:
        return Effort(len(self.ends), self.policies[1:].size, self.policies[0].size)


def make_resolving(link: Link, truth: Dynamics, price: float, path: SamplePath) -> Resolving:
    """For a run on this path. Counts do not depend on decisions, so all is solved beforehand."""
    solutions, ends, end = [solve_average(link, truth, price, TOLERANCE)], [], FREE_SLOTS
    while end < len(path.arrivals):
        past = path.head(end)
        arrivals = np.bincount(past.arrivals[:, 0]) / end
        counted = Dynamics(fit_chain(past.states, link.states), arrivals)
        solutions.append(solve_average(link, counted, price, TOLERANCE, solutions[-1].values))
        ends.append(end)
        end = int(end * GROWTH)
    policies = np.array([solution.policy for solution in solutions])
    return Resolving(policies, np.array(ends, dtype=np.int64), record(slots=0, stage=0))
