"""The hindsight bound at an aim: a floor that no schedule which meets the aim can go below.

Hindsight's best schedule at one price may miss the aim, or stop short of it, or drop data. But with
a price on each thing that the aim limits, its cost less the price of the limits is a floor, by weak
duality. Cutting planes find the prices of the highest floor. A mixture of the schedules on the way
all but reaches it, and gives the row its other figures.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from txsched.comparison.curves import EXTREMES
from txsched.comparison.load import delivers
from txsched.comparison.runner import Point, Runner, mean_of
from txsched.comparison.target import Target
from txsched.model.paths import SamplePath
from txsched.problem import Figures
from txsched.radio.hindsight import lenient_schedule
from txsched.radio.power import make_radio
from txsched.schedulers.rules import make_replay
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play

# The search ends when the floor can rise by no more than this share, or after so many rounds.
CLOSE, ROUNDS = 2e-3, 25
# No price moves by more than this factor in a round.
REACH = 6.0
MAX_PENALTY = 1e9


class Program(NamedTuple):
    """The least `goal` with some measures within `limits`."""

    goal: str
    limits: dict[str, float]
    first_prices: list[float]  # of each limited measure, in units of the goal
    best_at: Callable[[dict[str, float], SamplePath], Figures]  # the least weighted sum
    least: float = 0.0  # of the goal, whatever is done


def bound_at(runner: Runner, target: Target, rivals: Sequence[Point]) -> Point | None:
    """None if no rival meets the aim, or if hindsight's own schedule is exact.

    A rival counts as having met the aim with a little to spare, and with a little data lost. The
    floor allows for as much as any of them took.
    """
    met = [point for point in rivals if target.is_met(point) and delivers(point)]
    lost = max((point["loss"] for point in met), default=0.0)
    limit = max([target.limit, *(point[target.measure] for point in met)])
    if target.deadline is None:
        program = _on_average(runner, target, limit, lost)
    elif target.late * runner.setup.packets >= 1:
        program = _by_deadline(runner, target, lost)
    else:
        return None
    if not met or (point := _highest_floor(program, runner.setup.paths)) is None:
        return None
    if target.deadline is None:
        point["delay"] = point["waiting"]
    point[target.measure] = min(point[target.measure], limit)
    figures = {name: value for name, value in point.items() if name not in ("waiting", "missed")}
    return figures | {"is_floor": True}


def _on_average(runner: Runner, target: Target, limit: float, lost: float) -> Program:
    setup = runner.setup

    def best_at(weights: dict[str, float], path: SamplePath) -> Figures:
        load = max(path.arrivals.sum(), 1) / setup.slots
        aim = Aim("price", load * weights["energy"] / weights["waiting"])
        penalty = min(weights["loss"] / weights["waiting"], MAX_PENALTY)
        scenario = setup.scenario.changed({"link": {"overflow_penalty": penalty}})
        found = play(runner.candidate.method, scenario, aim, Options(), path).figures
        # Over all packets and not those sent: that is linear, and never above the mean delay.
        return found | {"waiting": found["backlog"] / load}

    price, penalty = setup.first_price / setup.load.packets, max(setup.link.overflow_penalty, 1)
    if target.knob == "budget":
        return Program("waiting", {"energy": limit, "loss": lost}, [price, penalty], best_at)
    limits, prices = {"waiting": limit, "loss": lost}, [1 / price, (penalty + limit) / price]
    return Program("energy", limits, prices, best_at, _least_power(runner))


def _by_deadline(runner: Runner, target: Target, lost: float) -> Program:
    setup, deadline = runner.setup, int(target.aim.value)
    radio = make_radio(setup.scenario)

    def best_at(weights: dict[str, float], path: SamplePath) -> Figures:
        packets = max(int(path.arrivals.sum()), 1)
        penalty = weights["missed"] * setup.slots / packets
        most = int(target.late * len(setup.paths) * packets + 1e-9)  # if all are on this path
        actions, missed = lenient_schedule(radio, setup.link, path, deadline, penalty, most)
        replay = runner.candidate.method._replace(
            make=lambda request: request.problem.fit(make_replay(actions))
        )
        found = play(replay, setup.scenario, target.aim, Options(late=target.late), path).figures
        return found | {"missed": missed / packets}

    # `lenient_schedule` may count a lost packet twice.
    limits, price = {"missed": target.late + lost}, setup.load.packets / setup.first_price
    return Program("energy", limits, [price], best_at, _least_power(runner))


def _least_power(runner: Runner) -> float:
    return runner.setup.load.least_energy if runner.setup.scenario.radio else 0.0


def _highest_floor(program: Program, paths: Sequence[SamplePath]) -> Point | None:
    names, limits = list(program.limits), np.array(list(program.limits.values()))
    prices = best = np.array(program.first_prices)
    points: list[Point] = []
    floor = -np.inf
    for _ in range(ROUNDS):
        weights = {program.goal: 1.0} | dict(zip(names, prices.tolist(), strict=True))
        points.append(mean_of([program.best_at(weights, path) for path in paths]))
        goals = np.array([point[program.goal] for point in points])
        excesses = np.array([[point[name] for name in names] for point in points]) - limits
        if (found := goals[-1] + excesses[-1] @ prices) > floor:
            floor, best = found, prices
        # Each schedule's cost is a plane over the prices, and no floor lies above any of them.
        # The solver gets numbers near 1: prices over the best so far, and costs above its floor.
        scale = max(abs(floor - program.least), 1e-3 * np.ptp(goals), 1e-6 * abs(floor), 1e-300)
        peak = linprog(
            c=[-1] + [0] * len(names),
            A_ub=np.column_stack([np.ones(len(points)), -excesses * best / scale]),
            b_ub=(goals - floor) / scale,
            bounds=[(None, None)] + [(1 / REACH, REACH)] * len(names),
        )
        if not peak.success:
            return None
        prices = best * peak.x[1:]
        if peak.x[0] <= CLOSE and not peak.upper.marginals.any():
            break
    return _mixed(points, -peak.ineqlin.marginals) | {program.goal: max(floor, program.least)}


def _mixed(points: list[Point], shares: np.ndarray) -> Point:
    used = [(share, point) for share, point in zip(shares, points, strict=True) if share > 0]
    mixed = {name: sum(share * point[name] for share, point in used) for name in points[0]}
    return mixed | {name: points[shares.argmax()][name] for name in EXTREMES}
