"""One reading of one file: its options, its messages and the account of what was understood."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from txsched.errors import InputError
from txsched.settings.trace import CHOICES, TraceOptions, flag

Description = list[tuple[str, str]]
Result = TypeVar("Result")


@dataclass
class Source:
    path: Path
    options: TraceOptions
    prefix: str  # "channel", "traffic", or "" when the file may be either
    description: Description = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # gathered, to be named all at once
    damaged: bool = False  # a problem makes even a summary of the file wrong
    position_name: str = "line"

    def __post_init__(self) -> None:
        self.options.check(self.prefix)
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
        """For a problem that ends the reading, or the step in `attempt`."""
        place = "" if line is None else f", {self.position_name} {line}"
        return InputError(printable(f"{self.path}{place}: {message}"))

    def complain(self, message: str, line: int | None = None, *, damage: bool = False) -> None:
        """Records a problem, and lets the reading go on to find the others."""
        self.problems.append(str(self.error(message, line)))
        self.damaged |= damage

    def attempt(self, step: Callable[..., Result], *arguments: Any) -> Result | None:
        """The result of `step(self, *arguments)`, or None with its problem recorded."""
        try:
            return step(self, *arguments)
        except InputError as error:
            self.problems.append(str(error))
            return None

    def refusal(self) -> InputError:
        """Every problem, and the warnings too, which often explain one."""
        warnings = [f"Warning: {text}" for text in self.warnings]
        return InputError("\n".join(_shortened(self.problems) + warnings))


def _shortened(problems: list[str]) -> list[str]:
    """A fault that recurs all through a long file must not crowd out the others."""
    kinds: dict[str, str] = {}
    for problem in problems:
        kinds.setdefault(re.sub(r", \w+ \d+: ", "", problem), problem)
    distinct = list(kinds.values())
    return distinct if len(distinct) <= 12 else [*distinct[:6], "…", *distinct[-6:]]


def unread_format(source: Source, kind: str) -> InputError:
    return source.error(
        f"this is {kind}, a format that is not read. Export it as a text table such as CSV, or as "
        "xlsx, JSON, npy, npz, mat, Parquet, pcap or pcapng"
    )


def printable(text: str) -> str:
    """Keeps a file's control characters away from the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def listing(items: Iterable[str], most: int = 40) -> str:
    every = list(items)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
