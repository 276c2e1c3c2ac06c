"""The runs behind a score: an entry and the optimum, on each test path of a task."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from txsched.benchmark.entries import Entry
from txsched.model.paths import sample_path
from txsched.settings.arguments import to_scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play
from txsched.tasks import FIRST_TRAINING_SEED, Task

Regime = Literal["online", "trained"]


class Run(NamedTuple):
    task: str
    method: str
    regime: Regime
    training_slots: int
    seed: int
    cost: float
    optimum: float  # the optimal policy's cost on the same path


def optimum_costs(task: Task) -> list[float]:
    return _scheduler_costs("optimal_average", task, 0)


def runs_of(entry: Entry, task: Task, optimum: list[float]) -> Iterator[Run]:
    for regime, slots, costs in _trials(entry, task):
        for figures in zip(task.seeds, costs, optimum, strict=True):
            yield Run(task.name, entry.name, regime, slots, *figures)


def _trials(entry: Entry, task: Task) -> Iterator[tuple[Regime, int, list[float]]]:
    method, slots = entry.method, entry.training
    if entry.kind == "scheduler":
        yield "online", 0, _scheduler_costs(method, task, 0)
        if slots:
            yield "trained", slots, _scheduler_costs(method, task, slots)
        return

    from txsched.benchmark import agents  # only these need Gymnasium

    if entry.kind == "agent":
        yield "online", 0, [agents.online_cost(method, task, seed) for seed in task.seeds]
        if not slots:
            return
        method, slots = agents.train(method, task, slots)
    yield "trained", slots, [agents.policy_cost(method, task, seed) for seed in task.seeds]


def _scheduler_costs(method: Any, task: Task, training: int) -> list[float]:
    """A new scheduler for each test path, after a training path of its own if it gets one."""
    scenario, aim, costs = to_scenario(task.scenario), Aim("price", task.price), []
    for number, seed in enumerate(task.seeds):
        practice = (
            sample_path(scenario, training, FIRST_TRAINING_SEED + number) if training else None
        )
        path = sample_path(scenario, task.slots, seed)
        run = play(method, scenario, aim, Options(), path, practice=practice)
        costs.append(run.figures["cost"])
    return costs
