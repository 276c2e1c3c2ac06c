"""Places samples in the link's slots."""

import numpy as np

from txsched.traces.cells import Floats, Integers
from txsched.traces.limits import MAX_SLOTS, MIN_SAMPLES, MIN_SLOTS
from txsched.traces.samples import Samples
from txsched.traces.source import Source, counted

# A hole is a step between stamps that exceeds both of these.
HOLE_STEPS = 10
HOLE_SECONDS = 1.0
EDGE_TOLERANCE = 1e-6  # in slots: 0.29 s is slot 29 of 10 ms, though 0.29 / 0.01 < 29


def sample_times(source: Source, samples: Samples, slot_ms: float) -> Floats:
    """The seconds of every sample, taking one sample a slot if the file has no time."""
    source.require_positive("the slot length", slot_ms)
    if samples.time_question:
        raise samples.time_question
    if samples.seconds is not None:
        return samples.seconds
    source.note(
        "time",
        f"none in the file, so each sample is taken as one slot of {slot_ms:g} ms; "
        f"add {source.flag('period_ms')} if that is not their spacing",
    )
    return np.arange(len(samples.values), dtype=np.float64) * (slot_ms / 1000)


def assign_slots(
    source: Source, seconds: Floats, lines: Integers, slot_ms: float, *, cut_holes: bool
) -> tuple[Integers, int]:
    """The slot of each sample, and the number of slots. The last sample lasts one usual step."""
    if len(seconds) < MIN_SAMPLES:
        raise source.error(
            f"the trace is too short to learn from: {counted(len(seconds), 'sample')}, "
            f"and at least {MIN_SAMPLES} are needed"
        )
    steps = np.diff(seconds)
    usual = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    if source.options.holes:
        cut_holes = source.options.holes == "cut"
    holes = steps > max(HOLE_STEPS * usual, HOLE_SECONDS)
    _describe_steps(source, steps, usual, holes, lines, cut_holes)

    position = seconds - seconds[0]
    if cut_holes and holes.any():
        position[1:] -= np.cumsum(np.where(holes, steps - usual, 0))
    slot_s = slot_ms / 1000
    span = float(position[-1])
    count = max(np.floor(span / slot_s + EDGE_TOLERANCE) + 1, np.rint((span + usual) / slot_s))
    _check_count(source, count, slot_ms)
    source.note("slots", f"{count:,.0f} of {slot_ms:g} ms ({count * slot_s:,.6g} s)")
    return (position / slot_s + EDGE_TOLERANCE).astype(np.int64), int(count)


def _check_count(source: Source, count: float, slot_ms: float) -> None:
    length = f"{count:,.0f} slots of {slot_ms:g} ms"
    check = f"check {source.flag('time_unit')} or {source.flag('period_ms')}"
    if not count <= MAX_SLOTS:
        raise source.error(
            f"the trace is too long: {length}, and the limit is {MAX_SLOTS:,}; "
            f"{check}, or use a longer slot or a part of the file"
        )
    if count < MIN_SLOTS:
        raise source.error(
            f"the trace is too short to learn from: {length}, and at least {MIN_SLOTS} are "
            f"needed; {check}, or use a longer trace"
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
