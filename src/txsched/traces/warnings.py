"""Warnings about values that can be read, but may not be what they are taken for."""

import numpy as np

from txsched.traces import names
from txsched.traces.cells import Floats
from txsched.traces.samples import Samples
from txsched.traces.slots import Timeline
from txsched.traces.source import Source, counted, listing

# What loggers write for "not measured".
MARKERS = {0, -1, 99, -99, 100, -100, 127, -127, -128, 255, -140, -200}
FULL_FRAME_BYTES = (1400, 1518)
# Fading at walking pace changes within this time, so slower samples miss it whatever they show.
FADING_MS = 100
FEWEST_SUMMED = 10  # of fewer amounts, the last may be their sum by chance
STALE_MS = 500  # a value that stays this long, on average, is an instrument's average


def about_channel(source: Source, samples: Samples, unit: str, reported: np.ndarray) -> None:
    """Of valid samples, some of which have been `reported` as out of range."""
    values = samples.values
    markers = _markers(values[~reported]) if unit not in ("linear", "cqi") else []
    _name_markers(source, samples, markers)
    rest = values[~np.isin(values, markers) & (np.abs(values) < 1e30)]
    if not rest.size:
        return
    if other := _other_channel_unit(rest, unit, named=names.value_unit(samples.name) == unit):
        source.warn(
            f"the values, from {rest.min():g} to {rest.max():g}, are read as {unit} but look "
            f"{other}; check {source.flag('unit')}"
        )
    if not any("read together" in warning for warning in source.warnings):
        _warn_of_turns(source, np.log10(np.abs(rest) + 1e-30) if unit == "linear" else rest)


def _markers(decibels: Floats) -> list[float]:
    """Up to three values at either end that stand far from all the others, and frequent zeros."""
    distinct, counts = np.unique(decibels, return_counts=True)
    found: set[float] = set()
    for ordered, sizes in ((distinct, counts), (distinct[::-1], counts[::-1])):
        for taken in range(1, min(3, len(distinct) - 4) + 1):
            usual = set(ordered[:taken]) <= MARKERS
            # Deep fades are far apart too, but each is a value of its own.
            needed = 10 if usual else 20 if sizes[:taken].min() > 2 else 40
            if abs(ordered[taken] - ordered[taken - 1]) > needed:
                found.update(ordered[:taken])
    zeros = np.count_nonzero(decibels == 0)
    near = np.count_nonzero(np.abs(decibels) <= 3) - zeros
    if zeros > 3 * near and len(decibels) / 100 < zeros < len(decibels):
        found.add(0.0)
    return sorted(found) if len(found) < len(distinct) else []


def _name_markers(source: Source, samples: Samples, markers: list[float]) -> None:
    others = samples.values[~np.isin(samples.values, markers)]
    for marker in markers:
        lines = samples.lines[samples.values == marker]
        source.warn(
            f"{counted(len(lines), 'value')} of exactly {marker:.12g} ({source.position_name} "
            f"{listing(map(str, lines), 3)}) may mean 'not measured', since the others lie apart, "
            f"with a mean of {np.nanmean(others):.8g}; if so, add "
            f"{source.flag('missing')} {marker:.12g}"
        )


def _other_channel_unit(values: Floats, unit: str, *, named: bool) -> str | None:
    """Fading has a long tail upwards when linear, and downwards in dB."""
    low, median, high = np.quantile(values, [0, 0.5, 1])
    if unit == "dbm" and median > 0:
        return "like an SNR in dB"
    if len(np.unique(values)) < 10:
        return None
    skew = np.mean((values - values.mean()) ** 3) / values.std() ** 3 if high - low > 1e-30 else 0
    if unit == "db" and low >= 0 and ((skew > 1 and low < median / 4) or high > 80 > 2 * median):
        return "linear"
    like_decibels = -40 < low < 0 or (not named and skew < 0.25 and median > 5)
    return "like dB" if unit == "linear" and like_decibels and high < 60 else None


def _warn_of_turns(source: Source, values: Floats) -> None:
    """Links that take turns make a sample closer to an earlier one than to its neighbour."""
    if len(values) < 50 or len(np.unique(values[:1000])) < 5:
        return
    distances = [np.abs(values[lag:] - values[:-lag]).mean() for lag in range(1, 5)]
    if min(distances) < distances[0] / 2:
        source.warn(
            f"the values seem to mix {np.argmax(distances < distances[0] / 2) + 1} links that take "
            f"turns; if a column tells them apart, add {source.flag('where')} COLUMN=VALUE"
        )


def about_fading(
    source: Source, samples: Samples, gains: Floats, timeline: Timeline, slot_ms: float
) -> None:
    decibels = 10 * np.log10(gains)
    steps = np.diff(timeline.starts)
    changes = np.count_nonzero(np.diff(decibels))
    if samples.seconds is None or not changes or not steps.any():
        return
    step_ms = float(np.median(steps[steps > 0])) * slot_ms
    stale_ms = timeline.ends[-1] * slot_ms / (changes + 1)
    # This is a correlation under a half between neighbours.
    unrelated = np.mean(np.diff(decibels) ** 2) > decibels.var()
    if step_ms > 2.01 * slot_ms and (step_ms > 0.99 * FADING_MS or unrelated):
        cause = f"it has a sample every {step_ms:,.4g} ms"
    elif stale_ms > max(STALE_MS, 5 * slot_ms):
        cause = f"its value changes only every {stale_ms / 1000:,.3g} s on average"
    else:
        return
    source.warn(
        f"the log is too coarse to hold the fading: {cause}, and a slot is {slot_ms:g} ms. Faster "
        "fading is not in the log, so what waiting saves on the real link may be much more"
    )


def about_traffic(source: Source, samples: Samples, unit: str, meaning: str) -> None:
    values = samples.valid().values
    top = values.max()
    below = values[values < top].max(initial=0)
    # A marker is the largest number that its field holds, such as 65535 or 9999.
    fills_field = top % 1 == 0 and (np.log2(top + 1) % 1 == 0 or np.log10(top + 1) % 1 == 0)
    if fills_field and top >= 999 and top > 2 * below > 0:
        _name_markers(source, samples, [top])
    is_summed = meaning in ("amounts", "binned") and np.count_nonzero(values) > FEWEST_SUMMED
    if is_summed and np.isclose(values[-1], values[:-1].sum(), rtol=0.01):
        source.warn(
            f"the last value, {values[-1]:.12g}, is the sum of all others. If it is a closing "
            f"total, the traffic counts twice; add {source.flag('missing')} {values[-1]:.12g}"
        )
    if meaning != "amounts":
        return
    if unit != "bytes" and _fills_frames(values):
        source.warn(
            f"the values are read as {unit} but look like bytes; check {source.flag('unit')}"
        )
    elif unit != "bits" and not (values % 8).any() and _fills_frames(values / 8):
        source.warn(
            f"the values are read as {unit} but look like bits; check {source.flag('unit')}"
        )
    steps = np.diff(samples.seconds) if samples.seconds is not None else np.empty(0)
    if steps.size and steps.min() >= 0.9 * steps.max() >= 0.8:
        source.warn(
            f"the amounts are evenly spaced, and each is taken as one burst; if each is the "
            f"sum over {np.median(steps):.3g} s, add {source.flag('value_is')} binned"
        )


def _fills_frames(sizes: Floats) -> bool:
    """Whether sizes vary, and pile up at what an Ethernet frame holds in bytes."""
    least, most = FULL_FRAME_BYTES
    return bool(least <= sizes.max() <= most and 0.1 < np.mean(sizes == sizes.max()) < 1)
