"""Two-class versions of a one-queue scenario, for the second Theorem 6 and Theorem 7."""

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.two_queues import TwoQueues, make_two_queues
from txsched.settings.scenario import Scenario

WEIGHTS = (1.0, 0.8)  # Section VI.B's
# A packet sent earns about 1, so these multiples of the water-filling price run from full service
# to overload.
THROUGHPUT_PRICES = (0.3, 1, 3)


def throughput_model(scenario: Scenario, buffer: int) -> TwoQueues:
    """Section VI.B: a reward for each packet sent. Each class has half the traffic."""
    classes = [{"weight": weight} for weight in WEIGHTS]
    changes = {"link": {"buffer": buffer, "overflow_penalty": 0}, "traffic": {"classes": classes}}
    dynamics = make_dynamics(scenario)
    half = halve(dynamics.arrivals)
    return make_two_queues(make_link(scenario.changed(changes)), dynamics.transition, [half, half])


def with_backlog_utility(model: TwoQueues, penalised: bool) -> TwoQueues:
    """Section VI.A's utility instead: each class pays its weight for each packet that waits."""
    first, second = (
        queue._replace(
            reward=0.0,
            holding=queue.reward,
            penalty=queue.reward / (1 - model.discount) if penalised else 0.0,
        )
        for queue in (model.first, model.second)
    )
    return model._replace(first=first, second=second)


def halve(arrivals: np.ndarray) -> np.ndarray:
    """p(a) when each packet is kept on a coin's toss, by Horner's rule on Σ p(n) ((1 + z)/2)^n."""
    halved = arrivals[-1:]
    for probability in arrivals[-2::-1]:
        halved = np.convolve(halved, [0.5, 0.5])
        halved[0] += probability
    return halved
