"""`txsched inspect`: how a trace file is understood."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from txsched.cli.trace_options import trace_options
from txsched.settings.trace import TraceOptions, require_positive


@click.command(context_settings={"show_default": True})
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@trace_options("")
@click.option("--slot-ms", type=float, default=10.0, help="Length of a slot.")
@click.option("--packet-bits", type=float, default=5000.0, help="Size of a packet.")
@click.option("--levels", type=click.IntRange(min=2), default=8, help="Channel levels.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def inspect(
    file: Path, slot_ms: float, packet_bits: float, levels: int, as_json: bool, **choices: Any
) -> None:
    """Show how a channel or traffic FILE is read."""
    options = TraceOptions(**choices)
    options.check("")
    require_positive("--slot-ms", slot_ms)
    require_positive("--packet-bits", packet_bits)

    from txsched.traces import summarise  # here, so that a bad argument need not wait for pandas

    summary = summarise(file, options, slot_ms=slot_ms, packet_bits=packet_bits, levels=levels)
    if as_json:
        click.echo(json.dumps(asdict(summary), indent=2))
        return
    for label, text in summary.description + [("problem", text) for text in summary.problems]:
        click.echo(f"{label:<11} {text}")
