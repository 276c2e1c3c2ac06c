"""`txsched solve`: what the optimal policy achieves at one price."""

import json
import math
from pathlib import Path

import click

NOTABLE_LOSS = 1e-3
UNITS = {"delay": "slots", "energy": "per slot", "loss": "of the packets offered"}


@click.command()
@click.argument("scenario", required=False, type=click.Path(path_type=Path))
@click.option("--price", type=float, required=True, help="Of energy, in waiting packets (λ).")
@click.option("--average", is_flag=True, help="Optimise the long-run average, with no discount.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def solve(scenario: Path | None, price: float, average: bool, as_json: bool) -> None:
    """Print the optimal policy's delay, energy and loss.

    SCENARIO is a YAML file with what differs from the paper's link.
    """
    # Imported here, so that `--help` and a bad scenario need not wait for numba.
    from txsched.settings.arguments import to_scenario

    chosen = to_scenario(scenario)

    from txsched.api.optimum import optimum

    figures = optimum(chosen, price, average)
    if chosen.channel.kind == "moving_average":
        click.echo("These figures are for the Markov chain fitted to this channel.", err=True)
    if figures["loss"] > NOTABLE_LOSS:
        advice = "Lower the price" + ", or add --average" * (not average)
        click.echo(f"This policy drops {figures['loss']:.1%} of the data. {advice}.", err=True)
    if as_json:
        # A policy that sends nothing has an infinite delay, which JSON cannot spell.
        finite = {name: value if math.isfinite(value) else None for name, value in figures.items()}
        click.echo(json.dumps(finite, indent=2))
        return
    for name, unit in UNITS.items():
        click.echo(f"{name:<7} {figures[name]:.6g} {unit}")
