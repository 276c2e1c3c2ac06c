"""What a column of traffic holds: amounts, running totals or rates."""

import numpy as np

from txsched.settings.trace import RATE_UNITS
from txsched.traces import names
from txsched.traces.cells import Floats
from txsched.traces.limits import MIN_SAMPLES
from txsched.traces.samples import Samples
from txsched.traces.source import Source, counted

MEANINGS = {
    "amounts": "amounts, each arriving at its stamp",
    "binned": "amounts, each spread over its interval",
    "totals": "a running total, whose steps are spread over their intervals",
    "rates": "rates, each spread over its interval",
    "arrivals": "arrival times, each of one packet",
}
COUNTER_BITS = (16, 24, 31, 32, 48)
# Of a column's changes, a counter's are nearly all rises, and about half of amounts' are falls.
FEW_FALLS, MANY_FALLS = 0.05, 0.2
ENOUGH_RISES = 8


def find_meaning(source: Source, samples: Samples, unit: str) -> str:
    meaning, reason = _infer(source, samples, unit)
    source.note("meaning", f"{MEANINGS[meaning]} ({reason})")
    return meaning


def _infer(source: Source, samples: Samples, unit: str) -> tuple[str, str]:
    name, said = samples.name, names.words(samples.name)
    if given := source.options.value_is:
        if unit in RATE_UNITS and given != "rates":
            raise source.error(f"{unit} is a rate, so the values are not {given}")
        return given, "as given"
    if samples.value_is == "arrivals":
        return "arrivals", "inferred: the file has times and no amounts"
    if names.rate_period(name):
        return "rates", f"from the name {name!r}"
    if unit in RATE_UNITS:
        return "rates", f"from the unit {unit}"
    if samples.value_is:
        return samples.value_is, "from the format"
    if said & names.RATE:
        if names.value_unit(name) and not said & {"rate", "bitrate"}:
            raise source.error(
                f"{name!r} may be {unit} a second, or {unit} in each interval; "
                f"add {source.ask('value_is', ('rates', 'binned'))}"
            )
        return "rates", f"inferred from the name {name!r}: {unit} a second"
    return _amounts_or_totals(source, samples)


def _amounts_or_totals(source: Source, samples: Samples) -> tuple[str, str]:
    values = samples.valid().values
    steps = _unwrapped(values)
    rises, falls = int(np.count_nonzero(steps > 0)), int(np.count_nonzero(steps < 0))
    share = falls / max(rises + falls, 1)
    said = names.words(samples.name)
    of_one_packet = said & (names.LENGTH | {"size"}) and not said & (names.TOTAL - {"total"})
    named_total = said & names.TOTAL and not of_one_packet
    evidence = f"the values rise {counted(rises, 'time')} and fall {counted(falls, 'time')}"
    # The counter of an idle link seldom rises, but then stays up.
    idle = rises and not falls and len(values) >= MIN_SAMPLES
    idle = idle and (rises > 1 or np.ptp(values) < values.min() / 10)
    if share > MANY_FALLS or (rises < (2 if named_total else ENOUGH_RISES / 2) and not idle):
        return "amounts", f"inferred: {evidence}"
    if not named_total and falls > 2 and _is_sawtooth(values, steps):
        return "amounts", f"inferred: {evidence}, not as a counter does"
    if named_total or (share <= FEW_FALLS and rises >= ENOUGH_RISES and not of_one_packet):
        return "totals", f"inferred: {evidence}"
    raise source.error(
        f"{evidence}, so they may be a running total; "
        f"add {source.ask('value_is', ('totals', 'amounts'))}"
    )


def _is_sawtooth(values: Floats, steps: Floats) -> bool:
    """A counter climbs unevenly, and falls to about 0."""
    return bool(np.ptp(steps[steps > 0]) == 0 or np.median(values[1:][steps < 0]) > 2 * steps.max())


def _unwrapped(totals: Floats) -> Floats:
    """The steps, with those corrected where a binary counter passed its end."""
    steps = np.diff(totals)
    largest = steps.max(initial=0)
    size = next((2.0**bits for bits in COUNTER_BITS if np.ptp(totals) < 2.0**bits), np.inf)
    if largest >= size / 2:  # values that leap so far are not counting
        return steps
    return np.where((steps < 0) & (steps + size <= 2 * largest), steps + size, steps)


def increments(source: Source, totals: Floats) -> Floats:
    """What a counter gained between its readings, across wraps, resets and failed readings."""
    totals = totals.copy()
    before, middle, after = totals[:-2], totals[1:-1], totals[2:]
    steps = np.diff(totals)
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0
    failed = (middle < before) & (after >= before) & (after - middle > 10 * usual)
    middle[failed] = before[failed]

    steps = _unwrapped(totals)
    resets = steps < 0
    wraps = np.count_nonzero(np.diff(totals) < 0) - np.count_nonzero(resets)
    # After a reset the reading is what came since, unless it is too large to have come in a step.
    since = totals[1:][resets]
    from_zero = (since >= 0) & (since <= 2 * steps.max(initial=0))
    steps[resets] = np.where(from_zero, since, 0)
    events = {"wrap": int(wraps), "reset": len(since), "failed reading": int(failed.sum())}
    source.note("counter", ", ".join(counted(n, event) for event, n in events.items()))
    if unexplained := np.count_nonzero(~from_zero):
        source.warn(
            f"the running total falls {counted(int(unexplained), 'time')} without starting again "
            "from 0; nothing is counted for those steps"
        )
    return steps
