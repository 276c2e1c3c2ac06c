"""`txsched reproduce`: the Snakemake workflow, from wherever the package is installed."""

from pathlib import Path

import click

from txsched.errors import InputError


@click.command(context_settings={"show_default": True})
@click.argument("targets", nargs=-1, metavar="[TARGET]...")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="Folder for `results` and `paper_figures`.",
)
@click.option("--quick", is_flag=True, help="Few seeds and short runs: about a minute.")
@click.option("--configfile", type=click.Path(path_type=Path), help="YAML with your settings.")
@click.option("--cores", type=click.IntRange(min=1), default=8, help="Jobs to run at once.")
@click.option("--slurm", is_flag=True, help="Send the simulations to Slurm.")
def reproduce(
    targets: tuple[str, ...],
    out: Path,
    quick: bool,
    configfile: Path | None,
    cores: int,
    slurm: bool,
) -> None:
    """Rebuild the tables, figures and report, or only some TARGETs such as fig7."""
    from txsched.study.experiments.plan import read_settings
    from txsched.study.launch import launch, workflow_root

    workflow = workflow_root() / "workflow"
    files = [workflow / "config" / name for name in ["config.yaml", *["quick.yaml"] * quick]]
    settings = read_settings([*files, *filter(None, [configfile])])
    profile = ["--profile", str(workflow / "profiles" / "slurm")] * slurm
    try:
        if targets:
            listing = launch(
                out, settings, 1, ["--list-target-rules"], capture_output=True, text=True
            )
            _check_targets(targets, listing.stdout.split())
        status = launch(out, settings, cores, [*profile, "--", *targets]).returncode
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
    raise SystemExit(status)


def _check_targets(targets: tuple[str, ...], known: list[str]) -> None:
    from txsched.settings.base import suggest

    for target in targets:
        if known and target not in known:  # with no list, the run itself will say what is wrong
            raise InputError(f"unknown target {target}. {suggest(target, sorted(known))}")
