"""The options that say how to read a trace file, shared by every command that reads one."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from txsched.settings.trace import CHOICES, UNITS, flag

Command = TypeVar("Command", bound=Callable[..., Any])

OPTIONS: dict[str, dict[str, Any]] = {
    "value": {"metavar": "COLUMN", "help": "Column of values: a name, or a number from 1."},
    "time": {"metavar": "COLUMN", "help": "Column of time stamps."},
    "unit": {"help": "Unit of the values."},
    "value_is": {
        "help": "Traffic as amounts at their stamps, amounts binned over intervals, running "
        "totals, rates, or bare arrival times."
    },
    "time_is": {"help": "Stamps, or the time since the last row, or to the next."},
    "time_unit": {"help": "Unit of numeric time stamps."},
    "period_ms": {"type": float, "help": "Time between samples, in place of a time column."},
    "reference_dbm": {
        "type": float,
        "help": "The noise floor for the unit dbm, or the received signal for noise-dbm.",
    },
    "missing": {"multiple": True, "help": "A value that means 'not measured'. May be repeated."},
    "where": {
        "metavar": "COLUMN=VALUE",
        "multiple": True,
        "callback": lambda _context, _option, given: given or None,
        "help": "Read only these rows, to pick one link. May be repeated.",
    },
    "holes": {"help": "Long holes in time. By default cut from a channel and kept in traffic."},
    "repeats": {"help": "Samples that share a stamp. By default spread if the clock is coarse."},
    "member": {"metavar": "NAME", "help": "File in a zip archive."},
    "sheet": {"help": "Sheet of an xlsx workbook: a name, or a number from 1."},
    "encoding": {"help": "Text encoding, such as cp1252."},
    "separator": {"help": "What separates the columns."},
    "decimal": {"help": "The decimal mark."},
    "date_order": {"help": "Whether 01/02/2024 has the day or the month first."},
}
NOT_FOR = {"channel": ["value_is"], "traffic": ["reference_dbm"], "": []}


def trace_options(prefix: str) -> Callable[[Command], Command]:
    """Adds `--value` and the rest for the prefix "", or `--channel-value` for "channel"."""
    choices = CHOICES | {"unit": UNITS[prefix]}

    def decorate(command: Command) -> Command:
        for field, settings in reversed(OPTIONS.items()):
            if field in NOT_FOR[prefix]:
                continue
            if field in choices:
                settings = settings | {"type": click.Choice(choices[field], case_sensitive=False)}
            command = click.option(flag(prefix, field), **settings)(command)
        return command

    return decorate
