"""What a user may say about a trace file."""

from dataclasses import dataclass

CHANNEL_UNITS = ("db", "linear", "dbm", "noise-dbm")
TRAFFIC_UNITS = ("bytes", "bits", "packets")
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "days": 86400.0}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}

CHOICES = {
    "unit": CHANNEL_UNITS + TRAFFIC_UNITS,
    "time_unit": tuple(SECONDS_PER_UNIT),
    "holes": ("cut", "keep"),
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
}


@dataclass(frozen=True)
class TraceOptions:
    """Whatever is left out is inferred from the file, or asked for if the file leaves it open.

    A column is a name or a number from 1. `where` is `COLUMN=VALUE`. `reference_dbm` is the
    noise floor for the unit `dbm`, and the received signal for `noise-dbm`.
    """

    value: str | int | None = None
    time: str | int | None = None
    unit: str | None = None
    time_unit: str | None = None
    period_ms: float | None = None
    reference_dbm: float | None = None
    missing: tuple[str | float, ...] = ()
    where: str | None = None
    holes: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None


def flag(prefix: str, field: str) -> str:
    """The command-line spelling of a field of `TraceOptions`."""
    return "--" + "-".join(filter(None, [prefix, *field.split("_")]))
