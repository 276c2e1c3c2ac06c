"""What a user may say about a trace file."""

import math
from dataclasses import dataclass

from txsched.errors import InputError

CHANNEL_UNITS = ("db", "linear", "dbm", "noise-dbm", "cqi")
RATE_UNITS = {"bps": 1, "kbps": 1e3, "mbps": 1e6, "gbps": 1e9}
BITS_PER_UNIT = {
    **{"bytes": 8, "kbytes": 8e3, "mbytes": 8e6, "kibytes": 8 * 2**10, "mibytes": 8 * 2**20},
    **{"bits": 1, "kbits": 1e3, "mbits": 1e6, "gbits": 1e9},
    **RATE_UNITS,
}
TRAFFIC_UNITS = (*BITS_PER_UNIT, "packets")
UNITS = {"": CHANNEL_UNITS + TRAFFIC_UNITS, "channel": CHANNEL_UNITS, "traffic": TRAFFIC_UNITS}
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "days": 86400.0}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}

CHOICES = {
    "unit": UNITS[""],
    "value_is": ("amounts", "binned", "totals", "rates", "arrivals"),
    "time_unit": tuple(SECONDS_PER_UNIT),
    "time_is": ("stamps", "since-last", "to-next"),
    "holes": ("cut", "keep"),
    "repeats": ("spread", "keep"),
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
}


@dataclass(frozen=True)
class TraceOptions:
    """Whatever is left out is inferred from the file, or asked for if the file leaves it open.

    A column is a name or a number from 1. `where` is `COLUMN=VALUE`, or several of them.
    `reference_dbm` is the noise floor for the unit `dbm`, and the received signal for `noise-dbm`.
    """

    value: str | int | None = None
    time: str | int | None = None
    unit: str | None = None
    time_unit: str | None = None
    period_ms: float | None = None
    reference_dbm: float | None = None
    missing: tuple[str | float, ...] = ()
    where: str | tuple[str, ...] | None = None
    holes: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    value_is: str | None = None
    time_is: str | None = None
    repeats: str | None = None
    member: str | None = None

    @property
    def conditions(self) -> list[tuple[str, str]]:
        """The column and the value of each `where`."""
        parts = (condition.partition("=") for condition in self._wheres)
        return [(column.strip(), value.strip()) for column, _, value in parts]

    @property
    def _wheres(self) -> tuple[str, ...]:
        return (self.where,) if isinstance(self.where, str) else self.where or ()

    def check(self, prefix: str) -> None:
        """Refuses what is wrong whatever the file holds."""
        for name, choices in (CHOICES | {"unit": UNITS[prefix]}).items():
            if (given := getattr(self, name)) not in (None, *choices):
                raise InputError(
                    f"{flag(prefix, name)} is one of {', '.join(choices)}, not {given!r}"
                )
        if self.period_ms is not None:
            period = flag(prefix, "period_ms")
            require_positive(period, self.period_ms)
            for name in ("time", "time_is"):
                if getattr(self, name) is not None:
                    raise InputError(f"give {flag(prefix, name)} or {period}, not both")
        if self.reference_dbm is not None and not math.isfinite(self.reference_dbm):
            raise InputError(f"{flag(prefix, 'reference_dbm')} must be a finite number")
        for condition in self._wheres:
            if "=" not in str(condition):
                raise InputError(f"{flag(prefix, 'where')} takes COLUMN=VALUE, not {condition!r}")


def flag(prefix: str, field: str) -> str:
    """The command-line spelling of a field of `TraceOptions`."""
    return "--" + "-".join(filter(None, [prefix, *field.split("_")]))


def require_positive(name: str, number: float) -> None:
    if not 0 < number < math.inf:
        raise InputError(f"{name} must be a positive number, not {number}")
