"""The runs behind a score: an entry and the optimum, on each test path of a task."""

from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

from txsched.benchmark import models
from txsched.benchmark.entries import Entry
from txsched.errors import InputError
from txsched.model.paths import sample_path
from txsched.problem.links import Figures
from txsched.settings.arguments import to_scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.scoring import play
from txsched.tasks import FIRST_TRAINING_SEED, Task

Regime = Literal["online", "trained"]
Trial = tuple[Regime, int, list[Figures]]  # with its training slots, and each path's figures
Warn = Callable[[str], None]  # takes what follows the entry's name in a sentence


class Run(NamedTuple):
    task: str
    method: str
    regime: Regime
    training_slots: int
    seed: int
    cost: float
    optimum: float  # the optimal policy's cost on the same path
    backlog: float
    optimum_backlog: float
    loss: float


def run_optimum(task: Task) -> list[Figures]:
    return _run_scheduler("optimal_average", task, 0)


def runs_of(entry: Entry, task: Task, optimum: list[Figures], warn: Warn) -> Iterator[Run]:
    trials = {"scheduler": _of_scheduler, "policy": _of_policy, "agent": _of_agent}[entry.kind]
    for regime, slots, paths in trials(entry, task, warn):
        for seed, own, best in zip(task.seeds, paths, optimum, strict=True):
            figures = own["cost"], best["cost"], own["backlog"], best["backlog"], own["loss"]
            yield Run(task.name, entry.name, regime, slots, seed, *figures)


def _of_scheduler(entry: Entry, task: Task, _: Warn) -> Iterator[Trial]:
    yield "online", 0, _run_scheduler(entry.method, task, 0)
    if entry.training:
        yield "trained", entry.training, _run_scheduler(entry.method, task, entry.training)


def _of_policy(entry: Entry, task: Task, warn: Warn) -> Iterator[Trial]:
    known = models.slots_trained(entry.method)
    if known is not None and known < entry.training:
        warn(
            f"has counted only {known:,} training slots, which are shown, and `training` is "
            f"{entry.training:,}. If it had more, as after a second `learn`, set its num_timesteps"
        )
    yield _trained(entry.method, entry.training if known is None else known, task, warn)


def _of_agent(entry: Entry, task: Task, warn: Warn) -> Iterator[Trial]:
    from txsched.benchmark import agents  # it needs Gymnasium

    try:
        yield "online", 0, [agents.run_online(entry.method, task, seed) for seed in task.seeds]
    except agents.CopyError as error:
        if not entry.training:
            raise InputError(
                f"{entry.name} has no online score: {error}. Copies are fine in `training`"
            ) from None
        warn(f"has no online score: {error}")
    if entry.training:
        policy, slots = agents.train(entry.method, task, entry.training)
        if slots < entry.training / 2:
            warn(
                f"was seen to train for only {slots:,} of its {entry.training:,} slots. Those in "
                "other processes, or on environments of its own, are counted only if its policy "
                "has them as num_timesteps"
            )
        yield _trained(policy, slots, task, warn)


def _trained(policy: Any, slots: int, task: Task, warn: Warn) -> Trial:
    from txsched.benchmark.agents import run_policy  # it needs Gymnasium

    for warning in models.warnings_about(policy):
        warn(warning)
    return "trained", slots, [run_policy(policy, task, seed) for seed in task.seeds]


def _run_scheduler(method: Any, task: Task, training: int) -> list[Figures]:
    """A new scheduler for each test path, after a training path of its own if it gets one."""
    scenario, aim, figures = to_scenario(task.scenario), Aim("price", task.price), []
    for number, seed in enumerate(task.seeds):
        practice = (
            sample_path(scenario, training, FIRST_TRAINING_SEED + number) if training else None
        )
        path = sample_path(scenario, task.slots, seed)
        figures.append(play(method, scenario, aim, Options(), path, practice=practice).figures)
    return figures
