"""Places samples in time, and counts the link's slots."""

from typing import NamedTuple

import numpy as np

from txsched.traces.cells import Floats, Integers
from txsched.traces.limits import MAX_SLOTS, MIN_SAMPLES, MIN_SLOTS
from txsched.traces.samples import Samples
from txsched.traces.source import Source, counted

# A hole is a step between stamps that exceeds both of these.
HOLE_STEPS = 10
HOLE_SECONDS = 1.0
COARSE_SECONDS = 0.1  # a clock that ticks faster than this is taken to count in powers of ten
EDGE_TOLERANCE = 1e-6  # in slots: 0.29 s is slot 29 of 10 ms, though 0.29 / 0.01 < 29


class Timeline(NamedTuple):
    """In slots since the first sample."""

    starts: Floats
    ends: Floats  # at the next sample; the last, and one before a hole, last one usual step

    @property
    def slots(self) -> Integers:
        return (self.starts + EDGE_TOLERANCE).astype(np.int64)


def place(
    source: Source, samples: Samples, slot_ms: float, *, cut_holes: bool, events: bool = False
) -> Timeline | None:
    """None if the time is in question. `events` are packets, which may truly come together."""
    if samples.time_in_question:
        return None
    slot_s, seconds = slot_ms / 1000, samples.seconds
    if seconds is None:
        source.note(
            "time",
            f"none in the file, so each sample is taken as one slot of {slot_ms:g} ms; "
            f"add {source.flag('period_ms')} if that is not their spacing",
        )
        seconds = samples.rows_before * slot_s
    steps = np.diff(seconds)
    usual = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    if source.options.holes:
        cut_holes = source.options.holes == "cut"
    holes = steps > max(HOLE_STEPS * usual, HOLE_SECONDS)
    _describe_steps(source, steps, usual, holes, samples.lines, cut_holes)

    starts = seconds - seconds[0]
    if cut_holes and holes.any():
        starts[1:] -= np.cumsum(np.where(holes, steps - usual, 0))
    last_step = usual if samples.last_step is None else samples.last_step
    end = starts[-1] + last_step
    if not steps.all():
        starts = _spread_repeats(source, starts, _tick(steps, usual) if events else usual, slot_s)
    ends = np.append(np.where(holes, np.minimum(starts[:-1] + usual, starts[1:]), starts[1:]), end)
    return Timeline(starts / slot_s, ends / slot_s)


def _tick(steps: Floats, usual: float) -> float:
    """The resolution of the clock. Packets with one stamp came within that of each other."""
    distinct = np.unique(steps[steps > 0])
    coarse = [distinct[0]] if usual and distinct[0] >= COARSE_SECONDS - 1e-6 else []
    for tick in [*coarse, 1.0, 0.1, 0.01, 0.001]:
        if np.abs(distinct / tick - np.rint(distinct / tick)).max(initial=0) < 1e-3:
            return min(tick, usual)
    return 0.0


def _spread_repeats(source: Source, starts: Floats, tick: float, slot_s: float) -> Floats:
    """Samples that share a stamp are spaced evenly over the time that it stands for."""
    choice = source.options.repeats
    if choice == "keep" or (choice is None and tick <= slot_s * (1 + 1e-3)):
        return starts
    stamps, first, sizes = np.unique(starts, return_index=True, return_counts=True)
    room = np.diff(stamps, append=np.inf)
    if choice == "spread" and len(stamps) > 1:
        tick = float(np.median(room[:-1]))
    source.note(
        "repeats",
        f"up to {sizes.max():,} samples share a stamp, and are spread over its {1000 * tick:.6g} "
        f"ms (or add {source.flag('repeats')} keep)",
    )
    rank = np.arange(len(starts)) - np.repeat(first, sizes)
    return starts + rank * np.repeat(np.minimum(room, tick) / sizes, sizes)


def count_slots(source: Source, timeline: Timeline, slot_ms: float) -> int:
    count = max(np.floor(timeline.starts[-1] + EDGE_TOLERANCE) + 1, np.rint(timeline.ends[-1]))
    length = f"{count:,.0f} slots of {slot_ms:g} ms"
    check = f"check {source.flag('time_unit')} or {source.flag('period_ms')}"
    if not count <= MAX_SLOTS:
        raise source.error(
            f"the trace is too long: {length}, and the limit is {MAX_SLOTS:,}; "
            f"{check}, or use a longer slot or a part of the file"
        )
    if count < MIN_SLOTS:
        source.complain(
            f"the trace is too short to learn from: {length}, and at least {MIN_SLOTS} are "
            f"needed; {check}, or use a longer trace"
        )
    source.note("slots", f"{count:,.0f} of {slot_ms:g} ms ({count * slot_ms / 1000:,.6g} s)")
    return int(count)


def check_sample_count(source: Source, count: int) -> None:
    if count < MIN_SAMPLES:
        source.complain(
            f"the trace is too short to learn from: {counted(count, 'sample')}, "
            f"and at least {MIN_SAMPLES} are needed"
        )


def _describe_steps(
    source: Source, steps: Floats, usual: float, holes: np.ndarray, lines: Integers, cut: bool
) -> None:
    repeats = int(np.count_nonzero(steps == 0))
    repeated = f"; {counted(repeats, 'repeated stamp')}" if repeats else ""
    source.note("spacing", f"usually {1000 * usual:.6g} ms between samples{repeated}")
    if not holes.any():
        source.note("gaps", "no holes")
        return
    longest = int(steps.argmax())
    treatment, other = ("cut out", "keep") if cut else ("kept", "cut")
    source.note(
        "gaps",
        f"{counted(int(holes.sum()), 'hole')}, {steps[holes].sum():,.6g} s in all, the longest "
        f"{steps[longest]:,.6g} s before {source.position_name} {lines[longest + 1]}; "
        f"{treatment} (or add {source.flag('holes')} {other})",
    )
