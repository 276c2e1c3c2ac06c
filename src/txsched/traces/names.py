"""What a column's name says about its meaning and its unit."""

import re
import unicodedata
from functools import lru_cache

from txsched.settings.trace import BITS_PER_UNIT, RATE_UNITS, SECONDS_PER_UNIT

TIME = {"time", "timestamp", "datetime", "date", "stamp", "epoch", "elapsed", "zeit", "utc"}
TIME |= {"datenum", "mjd"}
SHORT_TIME = {"t", "ts", "arrival"}
SINCE_LAST = {"delta", "diff", "dt", "gap", "iat", "ifg", "inter", "interarrival", "interframe"}
SINCE_LAST |= {"previous", "prev", "last", "between", "deltatime", "ifi", "ipg"}
TO_NEXT = {"next", "interval", "duration", "spacing", "period"}
GAP_FILLERS = {"to", "from", "since", "until", "frame", "frames", "packet", "packets", "pkt"}
GAP_FILLERS |= {"displayed", "captured", "in", "the", "iperf", "departure", "send"}
NOT_TIME = SINCE_LAST | TO_NEXT | {"delay", "rtt"}
SNR = {"snr", "sinr", "snir", "cinr", "gain"}
RECEIVED = {"rsrp", "rssi", "rss"}
POWER = {"power", "signal", "level", "rx", "prx", "received"}
NOISE = {"noise", "interference"}
LOSS = {"loss", "pathloss", "attenuation"}
LENGTH = {"length", "len"}
RATE = {"rate", "bitrate", "brate", "datarate", "throughput", "goodput", "tput", "bandwidth"}
TOTAL = {"total", "cumulative", "cumul", "cum", "cumsum", "counter", "accumulated", "octets"}
BACKLOG = {"buffer", "queue", "backlog", "cwnd"}  # in bytes, but not traffic
PREFIXES = {"k", "ki", "kilo", "m", "mi", "mega", "milli", "u", "μ", "micro", "nano"}
LINK = {"link", "ue", "node", "user", "device", "source", "src", "direction", "flow", "imsi"}
LINK |= {"rnti", "crnti", "imei", "ueid", "nodeid", "mac", "bssid", "station", "sta", "client"}
LINK |= {"sender", "antenna", "stream", "interface", "iface"}
LABEL = {"id", "name", "ip", "addr", "address", "index", "idx", "no", "c", "eth", "wlan"}
LABEL |= {"list", "container"}
# These follow the channel, and so sort its values into groups as several links would.
ADAPTED = {"mcs", "cqi", "ri", "rank", "modulation", "bler", "crc", "state", "level", "los", "ack"}

TIME_UNITS = {
    "s": {"s", "sec", "secs", "second", "seconds"},
    "ms": {"ms", "msec", "millis", "millisecond", "milliseconds"},
    "us": {"us", "μs", "usec", "micros", "microsecond", "microseconds"},
    "ns": {"ns", "nsec", "nanos", "nanosecond", "nanoseconds"},
    "min": {"min", "minutes"},
    "days": {"days", "datenum", "mjd"},
}
VALUE_UNITS = {
    "db": {"db"},
    "dbm": {"dbm"},
    "linear": {"linear", "lin"},
    "cqi": {"cqi"},
    "packets": {"packets", "pkts", "pps"},
    **{unit: {unit} if unit in RATE_UNITS else {unit, unit[:-1]} for unit in BITS_PER_UNIT},
    "bytes": {"bytes", "byte", "octets"},
}
TIME_UNIT_WORDS = set().union(*TIME_UNITS.values())
UNIT_WORDS = TIME_UNIT_WORDS.union(*VALUE_UNITS.values())
AMOUNT = LENGTH | {"size", "arrivals"}
AMOUNT.update(*(VALUE_UNITS[unit] for unit in BITS_PER_UNIT if unit not in RATE_UNITS))
PER = re.compile(r"(?:/|\bper\b) *([1-9]\d{0,5})? *([^\W\d]+)")
PER_SECOND = re.compile(r"(bit|byte)s? (p?s|sec)\b")
SPELT_PREFIXES = {"kilo": "k", "mega": "m", "giga": "g"}


def words(name: str) -> set[str]:
    """`pubTime(ms)` gives pub, time and ms."""
    return set(re.findall(r"[^\W\d_]+", _spelt_out(name)))


@lru_cache(maxsize=4096)
def _spelt_out(name: str) -> str:
    """In lower case, with all that the case told put in words: `txMB/s` is `tx mbytes/s`."""
    text = re.sub("dB(m?)", r" db\1 ", unicodedata.normalize("NFKC", name))
    text = re.sub(r"(?<![a-z])([muμn])S(?=ec|\b)", r"\1s", text)
    text = re.sub(r"(?<![A-Z])([kKMG]i?)?Bps\b", r" \1bytes/s", text)
    text = re.sub(r"(?<![A-Z])([kKMG]i?)B(?![A-Za-z])|(?<![^\W_])B(?=/|[)\]])", r" \1bytes", text)
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower().replace("_", " ")
    text = re.sub(r"\b([kmg]?)b(?=/)", r"\1bits", text)
    return re.sub(
        r"\b([kmg]i?|kilo|mega|giga) ?(?=bytes?\b|bits?\b|bps\b)",
        lambda prefix: SPELT_PREFIXES.get(prefix[1], prefix[1]),
        text,
    )


def folded(text: str) -> str:
    """A form in which case, spacing and the way accents are stored do not matter."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def names_time(name: str) -> bool:
    said = words(name)
    if said & NOT_TIME:
        return False
    return bool(said & TIME) or (bool(said) and said <= SHORT_TIME | TIME_UNIT_WORDS)


def ends_in_time(name: str) -> bool:
    """Whether the last key of a nested name is a time, as in `samples.t_ms`."""
    last = name.rpartition(".")[2]
    return bool(words(last) & SHORT_TIME) and names_time(last)


def names_gaps(name: str) -> str | None:
    """Whether the column holds the time `since-last` row or `to-next`, if either."""
    last = words(name.rpartition(".")[2])
    said = last if last & SINCE_LAST and last & TIME_UNIT_WORDS else words(name)
    if said - TIME - SHORT_TIME - TIME_UNIT_WORDS - GAP_FILLERS - SINCE_LAST - TO_NEXT:
        return None
    return "to-next" if said & TO_NEXT else "since-last" if said & SINCE_LAST else None


def names_link(name: str) -> bool:
    """Of a nested name, the last key or two may do so, as in `cell.users.id`."""
    keys = name.split(".")
    last, parent = (words(".".join(keys[-count:])) - LABEL for count in (1, 2))
    said = last or {word.removesuffix("s") for word in parent}
    return bool(said) and said <= LINK


def rate_period(name: str) -> float | None:
    """The seconds that a rate is counted over: 1 for `kbit/s`, and 0.1 for `bytes per 100 ms`."""
    said = words(name)
    per = PER.search(_spelt_out(name))
    if per and (unit := time_unit(per[2])):
        return int(per[1] or 1) * SECONDS_PER_UNIT[unit]
    return 1.0 if said & {"pps", *RATE_UNITS} or PER_SECOND.search(_spelt_out(name)) else None


def is_familiar(name: str) -> bool:
    return (
        names_time(name)
        or bool(names_gaps(name))
        or bool(words(name) & (SNR | RECEIVED | NOISE | AMOUNT | RATE | UNIT_WORDS))
    )


def likely_values(names: dict[int, str], kind: str) -> list[int]:
    """The columns named like a channel or like traffic, the most direct measure first."""
    names = {column: name for column, name in names.items() if not words(name) & BACKLOG}

    def named(vocabulary: set[str]) -> list[int]:
        return [column for column, name in names.items() if words(name) & vocabulary]

    tiers = [
        (named(SNR) or named(RECEIVED | NOISE | {"dbm"}), named(AMOUNT | VALUE_UNITS["packets"])),
        (named({"cqi"}), named(RATE | set(RATE_UNITS))),
    ]
    for channel, traffic in tiers:
        either = sorted({*channel, *traffic})
        if likely := {"channel": channel, "traffic": traffic}.get(kind, either):
            return likely
    return []


def time_unit(name: str) -> str | None:
    return _only_unit(name, TIME_UNITS)


def value_unit(name: str) -> str | None:
    said = words(name)
    # The period of a rate, as in `bytes/100ms`, is no part of the unit.
    amount = PER.sub(lambda per: "" if time_unit(per[2]) else per[0], _spelt_out(name))
    unit = _only_unit(amount, VALUE_UNITS)
    if unit in ("db", "dbm"):
        return _logarithmic_unit(said, unit)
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
    """Of a nested name whose other keys get in the way, as in `m.snr_db`, the last key's."""
    last = name.rpartition(".")[2]
    return _unscaled_unit(name, units) or (
        _unscaled_unit(last, units) if words(last) - UNIT_WORDS else None
    )


def _unscaled_unit(name: str, units: dict[str, set[str]]) -> str | None:
    """The one unit in the name, unless it is scaled, as in `k packets` or `time (10 ms)`."""
    said = words(name)
    after_numbers = re.findall(r"(?<![^\W_])\d+ ?([^\W\d_]+)", name.lower())
    if said & PREFIXES or UNIT_WORDS.intersection(after_numbers):
        return None
    found = [unit for unit, spellings in units.items() if said & spellings]
    return found[0] if len(found) == 1 else None
