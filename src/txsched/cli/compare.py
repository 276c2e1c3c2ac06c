"""`txsched compare`: a thin layer over `txsched.compare`."""

import sys
import warnings
from pathlib import Path
from typing import Any

import click

from txsched.cli.changes import set_option
from txsched.cli.trace_options import trace_options
from txsched.comparison.folder import NAMES, POLICY_NAMES, check_folder, left_over

FILE = click.Path(path_type=Path)


def _seeds(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    try:
        return [int(seed) for seed in text.split(",") if seed] if "," in text else int(text)
    except ValueError:
        raise click.BadParameter(f"give a count, or seeds such as 3,7,11, not {text!r}") from None


def _labels(context: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> Any:
    labels = {}
    for pair in pairs:
        # A name's own parameters hold equals signs too.
        name, sign, text = pair.partition(")=" if "(" in pair.partition("=")[0] else "=")
        if not sign:
            raise click.BadParameter(f"give NAME=TEXT, not {pair!r}")
        labels[name + sign[:-1]] = text
    return labels


@click.command()
@click.argument("scenario", required=False, type=FILE)
@click.option("--out", type=FILE, required=True, metavar="DIR", help="Folder for the results.")
@set_option
@click.option("--channel", type=FILE, metavar="FILE", help="A measured channel.")
@click.option("--traffic", type=FILE, metavar="FILE", help="Measured traffic.")
@click.option(
    "--scheduler",
    "schedulers",
    multiple=True,
    metavar="FILE.py:Class",
    help="Race your own too: 'FILE.py:Class(k=2)', or a policy.csv. May be repeated.",
)
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="NAME",
    help="Race only these of ours, such as 'learner(delta=5)'. May be repeated.",
)
@click.option(
    "--label",
    "labels",
    multiple=True,
    metavar="NAME=TEXT",
    callback=_labels,
    help="What the figure and the tables call a method. May be repeated.",
)
@click.option(
    "--delay", metavar="TIME", help="One operating point: a mean delay, in slots or 20ms."
)
@click.option("--budget", metavar="POWER", help="Or energy per slot; with a radio, mW or 20dBm.")
@click.option("--deadline", metavar="TIME", help="Or the longest wait, in slots or 50ms.")
@click.option("--late", metavar="SHARE", help="May miss the deadline: 0.01 or 1%.  [default: 0]")
@click.option("--max-power", metavar="POWER", help="Cap on radiated power, in mW or 23dBm.")
@click.option("--slots", type=int, help="Length of a run.  [default: as the aim needs]")
@click.option(
    "--seeds",
    metavar="N|A,B,…",
    callback=_seeds,
    help="How many sample paths, or which.  [default: 5; 1 with a trace or a long tail]",
)
@click.option("--levels", type=click.IntRange(2, 64), default=8, help="To plan with, on a trace.")
@click.option("--quiet", is_flag=True, help="Show no progress bar.")
@trace_options("channel")
@trace_options("traffic")
def compare(out: Path, quiet: bool, **arguments: Any) -> None:
    """Race every method on your link or traces.

    Writes report.html, a plot and tables, and for one operating point a policy. SCENARIO is a YAML
    file with what differs from the paper's link, or a preset: 5g, wifi or 802.15.4. A trace takes
    the place of its channel or its traffic.
    """
    given = {name: value for name, value in arguments.items() if value not in (None, ())}
    for kind in ("channel", "traffic"):
        if kind not in given and any(name.startswith(kind) for name in given):
            raise click.UsageError(f"the --{kind}-… options need a file; add --{kind} FILE")
    aimed = bool(given.keys() & {"delay", "budget", "deadline"})
    check_folder(out, NAMES + POLICY_NAMES * aimed)

    from txsched.comparison import compare as racing  # here, so that `--help` need not wait

    with warnings.catch_warnings(action="ignore", category=racing.RaceWarning):
        result = racing.compare(**given, progress=not quiet and sys.stderr.isatty())
    click.echo(f"{result}\n")
    if not sys.stdout.isatty():  # or nobody might see them
        for warning in result.warnings:
            click.echo(f"Warning: {warning}", err=True)
    written = [file.name for file in result.save(out)]
    click.echo(f"Wrote {', '.join(written)} in {out}")
    if note := left_over(out, written):
        click.echo(note)
