"""One reading of one file: its options, its messages and the account of what was understood."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from txsched.errors import InputError
from txsched.traces.options import CHOICES, TraceOptions, flag

Description = list[tuple[str, str]]


@dataclass
class Source:
    path: Path
    options: TraceOptions
    prefix: str  # "channel", "traffic", or "" when the file may be either
    description: Description = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    position_name: str = "line"

    def __post_init__(self) -> None:
        self._check_options()
        self.note("file", str(self.path))

    def flag(self, name: str) -> str:
        return flag(self.prefix, name)

    def ask(self, name: str, choices: Iterable[str] = ()) -> str:
        """The ways to give an option, as in `--decimal point or --decimal comma`."""
        *others, last = (f"{self.flag(name)} {choice}" for choice in choices or CHOICES[name])
        return f"{', '.join(others)} or {last}" if others else last

    def note(self, label: str, text: str) -> None:
        self.description.append((label, printable(text)))

    def warn(self, text: str) -> None:
        self.warnings.append(printable(text))

    def error(self, message: str, line: int | None = None) -> InputError:
        place = "" if line is None else f", {self.position_name} {line}"
        return InputError(printable(f"{self.path}{place}: {message}"))

    def require_positive(self, name: str, number: float) -> None:
        if not 0 < number < math.inf:
            raise self.error(f"{name} must be a positive number, not {number}")

    def _check_options(self) -> None:
        options = self.options
        for name, choices in CHOICES.items():
            if (given := getattr(options, name)) not in (None, *choices):
                raise self.error(f"{self.flag(name)} is one of {', '.join(choices)}, not {given!r}")
        if options.period_ms is not None:
            self.require_positive(self.flag("period_ms"), options.period_ms)
            if options.time is not None:
                raise self.error(f"give {self.flag('time')} or {self.flag('period_ms')}, not both")
        if options.reference_dbm is not None and not math.isfinite(options.reference_dbm):
            raise self.error(f"{self.flag('reference_dbm')} must be a finite number")
        if options.where is not None and "=" not in options.where:
            raise self.error(f"{self.flag('where')} takes COLUMN=VALUE, not {options.where!r}")


def printable(text: str) -> str:
    """Keeps a file's control characters away from the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def listing(items: Iterable[str], most: int = 40) -> str:
    every = list(items)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
