"""`txsched reproduce`: the Snakemake workflow, from wherever the package is installed."""

from itertools import takewhile
from pathlib import Path

import click

from txsched.errors import InputError


@click.command(context_settings={"show_default": True, "ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[TARGET]... [OPTION]...")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="Folder for `results` and `paper_figures`.",
)
@click.option("--quick", is_flag=True, help="Few seeds and short runs: a minute or two.")
@click.option("--configfile", type=click.Path(path_type=Path), help="YAML with your settings.")
@click.option("--cores", type=click.IntRange(min=1), default=8, help="Jobs to run at once.")
@click.option("--slurm", is_flag=True, help="Send the simulations to Slurm.")
def reproduce(
    arguments: tuple[str, ...],
    out: Path,
    quick: bool,
    configfile: Path | None,
    cores: int,
    slurm: bool,
) -> None:
    """Rebuild the tables, figures and report, or only some TARGETs such as fig7.

    Other options go on to Snakemake, such as --unlock, or --default-resources slurm_account=NAME.
    Put the targets before them.
    """
    from txsched.study.jobs.launch import launch, workflow_root
    from txsched.study.jobs.recipes import read_settings

    workflow = workflow_root() / "workflow"
    files = [workflow / "config" / name for name in ["config.yaml", *["quick.yaml"] * quick]]
    settings = read_settings([*files, *filter(None, [configfile])])
    profile = ["--profile", str(workflow / "profiles" / "slurm")] * slurm
    targets = list(takewhile(lambda word: not word.startswith("-"), arguments))
    try:
        if names := [target for target in targets if "/" not in target]:
            listing = launch(
                out, settings, 1, ["--list-target-rules"], capture_output=True, text=True
            )
            _check_targets(names, [line.split()[0] for line in listing.stdout.splitlines() if line])
        status = launch(out, settings, cores, [*arguments, *profile]).returncode
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
    raise SystemExit(status)


def _check_targets(targets: list[str], known: list[str]) -> None:
    from txsched.settings.base import suggest

    for target in targets:
        if known and target not in known:  # with no list, the run itself will say what is wrong
            raise InputError(f"unknown target {target}. {suggest(target, sorted(known))}")
