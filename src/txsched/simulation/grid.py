"""Where to put a curve's points.

Just before data is lost, delay leaps with the price, and each method has its own scale, so no
fixed grid serves. This one walks outward until it brackets the range, then halves the widest gaps.
"""

import math
from collections.abc import Callable
from itertools import pairwise

STRIDE = 2.0
MAX_STRIDES = 16
# A gap between knobs this close is a jump in the curve, which more points would not fill.
CLOSEST = 1.002
# The walk goes this far past the range, since other seeds will land elsewhere.
OVERSHOOT = 1.2
END_POINTS = 4


def find_grid(
    measure: Callable[[float], float],
    start: float,
    span: tuple[float, float],
    points: int,
    rising: bool = True,
) -> list[float]:
    """About `points` knob values, ascending, over which `measure` covers `span` if it can.

    `rising` says whether the measure grows with the knob.
    """
    low, high = math.log(span[0] / OVERSHOOT), math.log(span[1] * OVERSHOOT)
    logs: dict[float, float] = {}

    def level(knob: float, slack: float = 0.0) -> float:
        """The logarithm of the measure, held within the range or `slack` beyond it."""
        if knob not in logs:
            logs[knob] = math.log(max(measure(knob), 1e-300))
        return min(max(logs[knob], low - slack), high + slack)

    def useful() -> list[float]:
        """All but the knobs at either end over which the level has stopped moving."""
        knobs = sorted(logs)
        for end, inner in ((0, 1), (-1, -2)):
            while len(knobs) > 2 and abs(level(knobs[end]) - level(knobs[inner])) < 0.01:
                del knobs[end]
        return knobs

    for end, stride in ((high if rising else low, STRIDE), (low if rising else high, 1 / STRIDE)):
        for strides in range(MAX_STRIDES):
            if level(rounded(start * stride**strides)) == end:
                break

    for _ in range(2 * points):
        # With slack, a point that has leapt far past the range is pulled back towards it.
        gaps = [
            (abs(level(b, 1) - level(a, 1)), a, b)
            for a, b in pairwise(useful())
            if b > a * CLOSEST and level(a) != level(b)
        ]
        if not gaps or (len(useful()) >= points and max(gaps)[0] < (high - low) * 2 / points):
            break
        _, a, b = max(gaps)
        level(rounded(math.sqrt(a * b)))
    return useful()


def refine_end(measure: Callable[[float], float], knobs: list[float], end: float) -> list[float]:
    """More knobs around the end of the range, so that it is covered before data is lost."""
    for _ in range(END_POINTS):
        gaps = [
            (high / max(low, end / OVERSHOOT), a, b)
            for a, b in pairwise(knobs)
            for low, high in [sorted((measure(a), measure(b)))]
            if b > a * CLOSEST and low < end * OVERSHOOT and high > end
        ]
        if not gaps or max(gaps)[0] < OVERSHOOT:
            break
        _, a, b = max(gaps)
        knobs = sorted({*knobs, rounded(math.sqrt(a * b))})
    return knobs


def rounded(knob: float) -> float:
    return float(f"{knob:.4g}")
