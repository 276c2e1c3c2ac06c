"""The optimal policy's stationary figures, without the wait for pandas."""

from txsched.api.arguments import positive
from txsched.model.link import make_link
from txsched.model.paths import make_dynamics
from txsched.planning.exact import solve_average, solve_discounted
from txsched.planning.stationary import evaluate
from txsched.settings.scenario import Scenario


def optimum(scenario: Scenario, price: float, average: bool) -> dict[str, float]:
    price = positive("price", price, or_zero=True)
    link, dynamics = make_link(scenario), make_dynamics(scenario)
    policy = (solve_average if average else solve_discounted)(link, dynamics, price).policy
    return {"price": price} | evaluate(link, dynamics, policy)._asdict()
