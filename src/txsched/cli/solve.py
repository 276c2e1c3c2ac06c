"""`txsched solve`: the optimal policy for one aim, and what it achieves."""

import json
import math
from pathlib import Path

import click

from txsched.cli.changes import set_option


@click.command()
@click.argument("scenario", required=False, type=click.Path(path_type=Path))
@set_option
@click.option("--price", type=float, help="Of energy, in waiting packets (λ).")
@click.option("--delay", metavar="SLOTS", help="A mean delay, in slots or as 20ms.")
@click.option("--budget", metavar="ENERGY", help="Per slot; with a radio in mW, or as 20dBm.")
@click.option("--average", is_flag=True, help="Optimise the long-run average, with no discount.")
@click.option(
    "--policy",
    "outputs",
    multiple=True,
    type=click.Path(path_type=Path, dir_okay=False),
    help="Write its thresholds (.csv, .json) or its picture (.png, .pdf). May be repeated.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def solve(
    scenario: Path | None,
    changes: dict[str, object],
    price: float | None,
    delay: str | None,
    budget: str | None,
    average: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Print the optimal policy's delay, energy and loss, for a price, a delay or a budget.

    SCENARIO is a YAML file with what differs from the paper's link, or a preset such as 5g, wifi
    or 802.15.4.
    """
    if [price, delay, budget].count(None) != 2:
        raise click.UsageError("give exactly one of --price, --delay and --budget")
    # Imported here, so that `--help` and a bad scenario need not wait for numba.
    from txsched.settings.arguments import to_scenario, to_solver_aims, with_changes

    chosen = to_scenario(with_changes(scenario, changes))
    (aim,) = to_solver_aims(chosen, price=price, budget=budget, delay=delay)

    from txsched.policy.writing import check_name
    from txsched.simulation.optimum import dropping, reach

    for output in outputs:
        check_name(output)
    figures, policy = reach(chosen, aim, average, bool(outputs))
    slot_ms, unit = chosen.link.slot_ms, chosen.energy_unit
    if chosen.channel.kind == "moving_average":
        click.echo("These figures are for the Markov chain fitted to this channel.", err=True)
    if warning := dropping(chosen, figures, average, "--average"):
        click.echo(warning, err=True)
    if policy:
        for output in outputs:
            policy.save(output)
        if (own := policy.figures) != figures:
            click.echo(
                "The optimum shares its time between two policies. The one written meets the aim "
                f"alone, with a delay of {own['delay']:.6g} slots and {own['energy']:.6g} {unit}.",
                err=True,
            )
    figures = figures | {"delay_ms": figures["delay"] * slot_ms}
    if as_json:
        # A policy that sends nothing has an infinite delay, which JSON cannot spell.
        finite = {name: value if math.isfinite(value) else None for name, value in figures.items()}
        click.echo(json.dumps(finite, indent=2))
        return
    click.echo(f"delay   {figures['delay']:.6g} slots ({figures['delay_ms']:.4g} ms)")
    click.echo(f"energy  {figures['energy']:.6g} {unit}")
    click.echo(f"loss    {figures['loss']:.6g} of the packets offered")
    if chosen.own_keys:
        click.echo(f"utility {figures['utility']:.6g} per slot")
        click.echo(f"cost    {figures['cost']:.6g} per slot")
    if aim.knob != "price":
        click.echo(f"price   {figures['price']:.4g}")
    most = (
        f"or less, estimated on a grid of {figures['grid']:g}" if "grid" in figures else "at most"
    )
    bounded = "the long-run cost" if average else "the values"
    click.echo(f"error   {figures['error_bound']:.2g} {most}, in {bounded}")
