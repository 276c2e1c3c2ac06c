"""All the points of a curve at once, each in a lane of its own.

The points share a path, so a slot's work is a few short loops over the lanes. Only totals are kept.
This serves the paper's link with one queue, and the tests hold each rule to its readable
scheduler, decision for decision.
"""

from collections.abc import Callable, Sequence
from typing import Any

from txsched.concave.shortcuts import stays_concave
from txsched.model.link import Link
from txsched.schedulers.approximate import ApproximateLearner
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.lyapunov import Lyapunov
from txsched.schedulers.mended import MendedLearner
from txsched.schedulers.myopic import Myopic
from txsched.schedulers.one_state import OneStateLearner
from txsched.simulation.lanes.mended import make_mended
from txsched.simulation.lanes.one_state import make_one_state
from txsched.simulation.lanes.sandwiches import make_sandwiches
from txsched.simulation.lanes.tables import fixed_rule


def side_by_side(link: Link, schedulers: Sequence[Any]) -> Callable[[], Any] | None:
    """What makes a fresh rule from these unused schedulers; None if lanes do not suit them."""
    first, lanes = schedulers[0], len(schedulers)
    if link.queues > 1 or link.own:
        return None
    if isinstance(first, FixedPolicy | Myopic | Lyapunov):
        rule = fixed_rule(link, schedulers)
        return lambda: rule
    if isinstance(first, OneStateLearner):
        return lambda: make_one_state(first, lanes)
    if isinstance(first, MendedLearner) and first.concave:
        return lambda: make_mended(first, lanes)
    if isinstance(first, ApproximateLearner) and stays_concave(first):
        return lambda: make_sandwiches(first, lanes)
    return None
