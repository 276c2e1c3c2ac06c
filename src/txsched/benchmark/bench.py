"""`bench`: methods on the fixed suite, against the exact optimum."""

import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from txsched.benchmark.entries import enter
from txsched.errors import InputError
from txsched.settings.arguments import each, whole
from txsched.tasks import TASKS, to_task

if TYPE_CHECKING:
    from txsched.benchmark.scores import Scores

MAX_TRAINING = 10**15


class BenchWarning(UserWarning):
    """One of a result's `warnings`, for a program that reads only its numbers."""


def bench(
    methods: Any = None,
    tasks: Any = None,
    *,
    agents: Any = None,
    training: int | None = None,
    progress: bool = False,
) -> "Scores":
    """Score methods by their percent of cost above the optimum, on each task's test paths.

    `methods` are names of ours, your classes, or trained policies: a function from an observation
    to an action, or a model with `predict`. An agent is a function `agent(env, slots)` that learns
    on a Gymnasium environment and returns its policy. Give one, a list, or a mapping from names
    to them; with neither, ours are scored. `tasks` is a name or several, by default all.

    All but trained policies are scored learning online, and with `training` also after that many
    slots on other paths. For a policy with no `num_timesteps`, `training` says how long it trained.
    """
    chosen = TASKS if tasks is None else [to_task(task) for task in each("tasks", tasks)]
    chosen = list({task.name: task for task in chosen}.values())
    training = None if training is None else whole("training", training, 0, MAX_TRAINING)
    entries = enter(methods, agents, training)
    if any(entry.kind != "scheduler" for entry in entries) and not find_spec("gymnasium"):
        raise InputError("policies and agents need Gymnasium, which the extra txsched[gym] adds")

    # Only now, so that a bad argument need not wait for pandas and matplotlib.
    import pandas as pd
    from tqdm import tqdm

    from txsched.benchmark.runs import Run, run_optimum, runs_of
    from txsched.benchmark.scores import Scores
    from txsched.simulation.scoring import MAX_QUEUE_SLOTS

    if any(entry.kind == "scheduler" for entry in entries):
        whole("training", training or 0, 0, MAX_QUEUE_SLOTS, " for a scheduler")
    runs: list[Run] = []
    about: dict[str, list[str]] = {entry.name: [] for entry in entries}
    with tqdm(total=len(chosen) * len(entries), disable=not progress, leave=False) as bar:
        for task in chosen:
            optimum = run_optimum(task)
            for entry in entries:
                bar.set_description(f"{entry.name} on {task.name}")
                runs += runs_of(entry, task, optimum, about[entry.name].append)
                bar.update()
    said = [f"{name} {text}." for name, own in about.items() for text in dict.fromkeys(own)]
    for warning in said:
        warnings.warn(warning, BenchWarning, stacklevel=2)
    schedulers = [entry for entry in entries if entry.kind == "scheduler"]
    priced = [entry.name for entry in schedulers if entry.method.needs_aim]
    return Scores(pd.DataFrame(runs), said, priced)
