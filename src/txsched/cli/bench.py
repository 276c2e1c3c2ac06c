"""`txsched bench`: a thin layer over `txsched.bench`."""

import sys
import warnings
from pathlib import Path
from typing import Any

import click

from txsched.benchmark import FILES
from txsched.errors import InputError
from txsched.files import check_writable


@click.command()
@click.option(
    "--scheduler",
    "schedulers",
    multiple=True,
    metavar="FILE.py:Class",
    help="Score your class; 'FILE.py:Class(k=2)' gives it parameters.",
)
@click.option(
    "--policy",
    "policies",
    multiple=True,
    metavar="FILE.py:NAME",
    help="Score a trained policy: a function of the observation, or a model with `predict`.",
)
@click.option(
    "--agent",
    "agents",
    multiple=True,
    metavar="FILE.py:NAME",
    help="Score a function of (env, slots) that learns, and returns its policy.",
)
@click.option("--method", "methods", multiple=True, metavar="NAME", help="Only these of ours.")
@click.option("--task", "tasks", multiple=True, metavar="NAME", help="Only these tasks.")
@click.option("--training", type=int, metavar="SLOTS", help="Also score after so much training.")
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Save the results.")
@click.option("--list", "listing", is_flag=True, help="Describe the tasks, and stop.")
@click.option("--quiet", is_flag=True, help="Show no progress bar.")
def bench(
    schedulers: tuple[str, ...],
    policies: tuple[str, ...],
    agents: tuple[str, ...],
    methods: tuple[str, ...],
    tasks: tuple[str, ...],
    training: int | None,
    out: Path | None,
    listing: bool,
    quiet: bool,
) -> None:
    """Score methods on a fixed suite, against the exact optimum.

    The options that name something may be repeated. --out writes a figure, and the table as CSV
    and LaTeX.
    """
    # Imported here, so that `--help` need not wait for them.
    from txsched.benchmark.bench import BenchWarning
    from txsched.benchmark.bench import bench as score
    from txsched.benchmark.entries import OURS
    from txsched.tasks import TASKS, to_task

    chosen = [to_task(task) for task in tasks] or TASKS
    if listing:
        for task in chosen:
            click.echo(f"{task.name:<15} price {task.price:<4g} {task.about}")
        return
    if out:
        check_writable(out, FILES)
    with warnings.catch_warnings(action="ignore", category=BenchWarning):  # the table shows them
        scores = score(
            [*(methods or OURS), *schedulers, *map(_member, policies)],
            chosen,
            agents=list(map(_member, agents)),
            training=training,
            progress=not quiet and sys.stderr.isatty(),
        )
    click.echo(scores)
    if out:
        click.echo(f"\nWrote {', '.join(file.name for file in scores.save(out))} in {out}")


def _member(spec: str) -> Any:
    """What FILE.py:NAME names. This runs the file."""
    file, _, name = spec.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(f"a policy or an agent is named as FILE.py:NAME, not {spec!r}")

    from txsched.methods.plugin import run_file

    members = run_file(Path(file))
    if name not in members:
        raise InputError(f"{file} defines no {name}")
    return members[name]
