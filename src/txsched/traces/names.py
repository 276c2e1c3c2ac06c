"""What a column's name says about its meaning and its unit."""

import re
import unicodedata

TIME = {"time", "timestamp", "datetime", "date", "stamp", "epoch", "elapsed", "zeit", "utc"}
SHORT_TIME = {"t", "ts"}
NOT_TIME = {"delta", "delay", "diff", "duration", "interval", "inter", "interarrival", "rtt"}
SNR = {"snr", "sinr", "snir", "cinr", "gain"}
RECEIVED = {"rsrp", "rssi", "rss"}
POWER = {"power", "signal", "level", "rx", "prx", "received"}
NOISE = {"noise", "interference"}
LOSS = {"loss", "pathloss", "attenuation"}
LENGTH = {"length", "len"}
RATE = {"per", "rate", "bitrate", "throughput", "s", "sec"}
PREFIXES = {"k", "ki", "kilo", "m", "mi", "mega", "milli", "u", "μ", "micro", "nano"}
LINK = {"link", "ue", "node", "user", "device", "source", "src", "direction", "flow", "imsi"}

TIME_UNITS = {
    "s": {"s", "sec", "secs", "second", "seconds"},
    "ms": {"ms", "msec", "millis", "millisecond", "milliseconds"},
    "us": {"us", "μs", "usec", "micros", "microsecond", "microseconds"},
    "ns": {"ns", "nsec", "nanos", "nanosecond", "nanoseconds"},
    "min": {"min", "minutes"},
    "days": {"days"},
}
VALUE_UNITS = {
    "db": {"db"},
    "dbm": {"dbm"},
    "linear": {"linear", "lin"},
    "bytes": {"bytes", "byte", "octets"},
    "bits": {"bits", "bit"},
    "packets": {"packets", "pkts"},
}
TIME_UNIT_WORDS = set().union(*TIME_UNITS.values())
UNIT_WORDS = TIME_UNIT_WORDS.union(*VALUE_UNITS.values())
AMOUNT = LENGTH | {"size", "arrivals"} | VALUE_UNITS["bytes"] | VALUE_UNITS["bits"]


def words(name: str) -> set[str]:
    """`pubTime(ms)` gives pub, time and ms."""
    spaced = re.sub("dB(m?)", r" db\1 ", unicodedata.normalize("NFKC", name))
    spaced = re.sub(r"(?<![a-z])([muμn])S(?=ec|\b)", r"\1s", spaced)
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", spaced)
    return set(re.findall(r"[^\W\d_]+", spaced.lower()))


def folded(text: str) -> str:
    """A form in which case, spacing and the way accents are stored do not matter."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def names_time(name: str) -> bool:
    said = words(name)
    if said & NOT_TIME:
        return False
    return bool(said & TIME) or (bool(said) and said <= SHORT_TIME | TIME_UNIT_WORDS)


def is_familiar(name: str) -> bool:
    return names_time(name) or bool(words(name) & (SNR | RECEIVED | NOISE | AMOUNT | UNIT_WORDS))


def likely_values(names: dict[int, str], kind: str) -> list[int]:
    """The columns named like a channel or like traffic; an SNR goes before a power."""

    def named(vocabulary: set[str]) -> list[int]:
        return [column for column, name in names.items() if words(name) & vocabulary]

    channel = named(SNR) or named(RECEIVED | NOISE | {"dbm"})
    traffic = named(AMOUNT | VALUE_UNITS["packets"])
    return {"channel": channel, "traffic": traffic}.get(kind, sorted({*channel, *traffic}))


def time_unit(name: str) -> str | None:
    return _only_unit(name, TIME_UNITS)


def value_unit(name: str) -> str | None:
    said = words(name)
    unit = _only_unit(name, VALUE_UNITS)
    if unit in ("db", "dbm"):
        return _logarithmic_unit(said, unit)
    if said & RATE:
        return None
    if said & LENGTH and said <= LENGTH | {"frame", "packet", "pkt", "ip"}:
        return "bytes"  # as every packet capture has it
    return unit


def _logarithmic_unit(said: set[str], written: str) -> str | None:
    """A decibel may measure the signal, the noise or a loss, and these point different ways."""
    if said & RECEIVED:
        return "dbm"  # modems often label these powers dB
    if written == "db":
        return None if said & (NOISE | LOSS | POWER) and not said & (SNR | {"ratio"}) else "db"
    if said & NOISE:
        return "noise-dbm"
    return "dbm" if said & POWER else None


def _only_unit(name: str, units: dict[str, set[str]]) -> str | None:
    """The one unit in the name, unless it is scaled, as in `kBytes` or `time (10 ms)`."""
    said = words(name)
    after_numbers = re.findall(r"(?<![^\W_])\d+ ?([^\W\d_]+)", name.lower())
    if said & PREFIXES or UNIT_WORDS.intersection(after_numbers):
        return None
    found = [unit for unit, spellings in units.items() if said & spellings]
    return found[0] if len(found) == 1 else None
