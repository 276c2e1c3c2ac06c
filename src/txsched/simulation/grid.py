"""Where to put a curve's points.

Delay rises steeply near the onset of loss, and each method has its own scale of prices, so no
fixed grid serves. This one walks outward until it brackets the range, then halves the widest gaps.
"""

import math
from collections.abc import Callable
from itertools import pairwise

STRIDE = 2.0
MAX_STRIDES = 16
# A gap between knobs this close is a jump in the curve, which more points would not fill.
CLOSEST = 1.004
# The walk goes this far past the range, since other seeds will land elsewhere.
OVERSHOOT = 1.2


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
    seen: dict[float, float] = {}

    def level(knob: float) -> float:
        """The logarithm of the measure, held within the range."""
        if knob not in seen:
            seen[knob] = min(max(math.log(max(measure(knob), 1e-300)), low), high)
        return seen[knob]

    for end, stride in ((high if rising else low, STRIDE), (low if rising else high, 1 / STRIDE)):
        for strides in range(MAX_STRIDES):
            if level(rounded(start * stride**strides)) == end:
                break

    for _ in range(2 * points):
        gaps = [(abs(seen[b] - seen[a]), a, b) for a, b in pairwise(sorted(seen)) if b > a * CLOSEST]
        if len(_useful(seen)) >= points or not gaps or max(gaps)[0] == 0:
            break
        _, a, b = max(gaps)
        level(rounded(math.sqrt(a * b)))
    return _useful(seen)


def rounded(knob: float) -> float:
    return float(f"{knob:.4g}")


def _useful(seen: dict[float, float]) -> list[float]:
    """All but the knobs at either end over which the measure has stopped moving."""
    knobs = sorted(seen)
    for end, inner in ((0, 1), (-1, -2)):
        while len(knobs) > 2 and abs(seen[knobs[end]] - seen[knobs[inner]]) < 0.01:
            del knobs[end]
    return knobs
