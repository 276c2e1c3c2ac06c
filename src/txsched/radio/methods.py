"""The methods that know the radio, from a scenario."""

import numpy as np

from txsched.model.link import make_link
from txsched.model.paths import SamplePath, make_dynamics
from txsched.planning.exact import Solution
from txsched.planning.stationary import Performance
from txsched.radio import exact, hindsight
from txsched.radio.adaptive import make_radio_adaptive
from txsched.radio.bellman import Goal
from txsched.radio.deadline import make_punctual
from txsched.radio.power import make_radio, packet_power
from txsched.radio.sender import Sender, make_sender
from txsched.schedulers.interface import Scheduler
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options

# As on the paper's link: for the discounted values, and for the long-run cost.
TOLERANCES = {False: 1e-6, True: 1e-4}


def make_goal(scenario: Scenario, price: float, average: bool) -> Goal:
    link = make_link(scenario)
    if not average:
        return Goal(float(price), link.discount, link.overflow_penalty)
    return Goal(float(price), 1.0, link.long_run_penalty)


def solution(scenario: Scenario, price: float, average: bool) -> Solution:
    model = make_radio(scenario), make_link(scenario), make_dynamics(scenario)
    return exact.solve(*model, make_goal(scenario, price, average), TOLERANCES[average])


def performance(scenario: Scenario, policy: np.ndarray) -> Performance:
    return exact.evaluate(
        make_radio(scenario), make_link(scenario), make_dynamics(scenario), policy
    )


def natural_price(scenario: Scenario) -> float:
    link = make_link(scenario)
    return 1 / float(packet_power(make_radio(scenario), link.gains[link.levels // 2]))


def fit(scheduler: Scheduler, scenario: Scenario, due: int | None) -> Sender:
    return make_sender(scheduler, make_radio(scenario), due)


def adaptive(scenario: Scenario, aim: Aim, options: Options, due: int | None) -> Sender:
    radio, link = make_radio(scenario), make_link(scenario)
    if aim.knob == "deadline":
        return fit(make_punctual(radio, link, int(aim.value), options), scenario, due)
    goal = make_goal(scenario, 0.0, options.horizon == "average")
    return fit(make_radio_adaptive(radio, link, aim, options, goal), scenario, due)


def best_schedule(scenario: Scenario, aim: Aim, options: Options, path: SamplePath) -> np.ndarray:
    radio, link = make_radio(scenario), make_link(scenario)
    if aim.knob == "deadline":
        return hindsight.punctual_schedule(radio, link, path, int(aim.value), options.late)
    return hindsight.schedule(radio, link, path, aim.value)
