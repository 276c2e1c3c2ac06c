"""`--set KEY=VALUE`, which changes one key of a scenario."""

from typing import Any

import click


def _changes(context: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> Any:
    from ruamel.yaml import YAML

    changes = {}
    for pair in pairs:
        key, _, text = (part.strip() for part in pair.partition("="))
        if not key or not text:
            raise click.BadParameter(f"give KEY=VALUE, such as radio.tail_ms=10, not {pair!r}")
        try:
            changes[key] = YAML(typ="safe", pure=True).load(text)
        except Exception:  # odd tags fail with errors of many types
            raise click.BadParameter(f"{text!r} is not a value as a scenario file has it") from None
    return changes


set_option = click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_changes,
    help="Change one key of the scenario, such as radio.tail_ms=10. May be repeated.",
)
