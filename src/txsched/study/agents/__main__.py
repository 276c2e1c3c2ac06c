"""Tune, train and score the agents: `python -m txsched.study.agents --output results/agents.csv`.

Each finished trial is kept beside the output until all are, so a stopped run carries on.
"""

import shutil
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import get_args

import click
import pandas as pd

from txsched.benchmark.runs import Regime
from txsched.files import csv_text, write_text
from txsched.study.agents.trials import AGENTS, for_tuning, trial
from txsched.tasks import TASKS


@click.command()
@click.option("--output", type=click.Path(path_type=Path), required=True)
@click.option("--task", "tasks", multiple=True, type=click.Choice([task.name for task in TASKS]))
@click.option("--agent", "agents", multiple=True, type=click.Choice(list(AGENTS)))
def main(output: Path, tasks: tuple[str, ...], agents: tuple[str, ...]) -> None:
    """With --task or --agent, do only that part of the work, and write no output yet."""
    if not find_spec("stable_baselines3"):
        raise click.ClickException("this needs `pip install stable-baselines3`; see docs/bench.md")
    parts, tables = output.with_name(f".{output.name}.parts"), []
    for name, regime in product(agents or AGENTS, get_args(Regime)):
        candidates, first = AGENTS[name].candidates, for_tuning(TASKS[0])
        tried = [
            _kept(parts / f"{name}.{regime}.{n}.csv", partial(trial, name, one, first, regime))
            for n, one in enumerate(candidates)
        ]
        best = candidates[pd.Series([runs["cost"].mean() for runs in tried]).argmin()]
        tables += [runs.assign(stage="tuning") for runs in tried]
        for task in (task for task in TASKS if task.name in tasks or not tasks):
            work = partial(trial, name, best, task, regime)
            tables.append(
                _kept(parts / f"{name}.{regime}.{task.name}.csv", work).assign(stage="test")
            )
    if not (tasks or agents):
        write_text(output, csv_text(pd.concat(tables)))
        shutil.rmtree(parts)


def _kept(file: Path, work: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    if not file.exists():
        write_text(file, csv_text(runs := work()))
        percent = 100 * (runs["cost"].sum() / runs["optimum"].sum() - 1)
        click.echo(
            f"{file.stem}: {percent:.1f}% above the optimum, in {runs['seconds'].sum():.0f} s"
        )
    return pd.read_csv(file)


if __name__ == "__main__":
    main()
