"""`txsched compare`: every method on one link, modelled or measured."""

from pathlib import Path
from typing import Any

import click

from txsched.cli.trace_options import collect, trace_options

FILE = click.Path(path_type=Path)


@click.command()
@click.argument("scenario", required=False, type=FILE)
@click.option("--out", type=FILE, required=True, metavar="DIR", help="Folder for the results.")
@click.option("--channel", type=FILE, metavar="FILE", help="A measured channel.")
@click.option("--traffic", type=FILE, metavar="FILE", help="Measured traffic.")
@click.option(
    "--scheduler",
    "schedulers",
    multiple=True,
    metavar="FILE.py:Class",
    help="Race your own scheduler too. May be repeated.",
)
@click.option("--delay", type=float, help="One operating point: this mean delay, in slots.")
@click.option("--budget", type=float, help="One operating point: this energy per slot.")
@click.option("--slots", type=int, help="Length of a run.  [default: 10,000; 100,000 of a trace]")
@click.option("--seeds", type=int, help="Sample paths.  [default: 5; 1 with a trace]")
@click.option("--levels", type=click.IntRange(2, 64), default=8, help="Of a measured channel.")
@click.option("--quiet", is_flag=True, help="Show no progress bar.")
@trace_options("channel")
@trace_options("traffic")
def compare(
    scenario: Path | None,
    out: Path,
    channel: Path | None,
    traffic: Path | None,
    schedulers: tuple[str, ...],
    delay: float | None,
    budget: float | None,
    slots: int | None,
    seeds: int | None,
    levels: int,
    quiet: bool,
    **choices: Any,
) -> None:
    """Race every method on your link or traces.

    Writes tradeoff.csv, a plot and report.html. SCENARIO is a YAML file with what differs from
    the paper's link; a trace takes the place of its channel or its traffic.
    """
    # Imported here, so that `--help` need not wait for numba and matplotlib.
    from txsched.race import outputs, text
    from txsched.race.course import TraceFile, lay_out
    from txsched.race.entrants import line_up
    from txsched.race.race import race
    from txsched.race.report import make_report
    from txsched.settings.arguments import the_knob, to_aim
    from txsched.traces import TraceOptions

    aim = None if delay is budget is None else to_aim(*the_knob(delay=delay, budget=budget))
    traces = {}
    for kind, path in {"channel": channel, "traffic": traffic}.items():
        options = collect(kind, choices)
        if path is not None:
            traces[kind] = TraceFile(path, options)
        elif options != TraceOptions():
            raise click.UsageError(f"the --{kind}-… options need a file; add --{kind} FILE")
    files = [out / name for name in outputs.NAMES]
    outputs.check_writable(files)

    course = lay_out(scenario, **traces, levels=levels, slots=slots, seeds=seeds)
    entrants = line_up(course, schedulers, aimed=aim is not None)
    click.echo(text.preamble(course))
    for warning in course.warnings:
        click.echo(f"Warning: {warning}\n", err=True)
    report = make_report(course, entrants, aim, race(course, entrants, aim, progress=not quiet))
    outputs.write(report, files)
    click.echo(text.results(report))
    click.echo(f"Wrote {', '.join(outputs.NAMES)} in {out}")
