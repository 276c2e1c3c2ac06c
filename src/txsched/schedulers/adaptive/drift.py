"""Whether the load or the gain is above its usual value for longer than the plan's model expects.

A surprise is a value less its mean in that context: after that level, or at that age. If the
model is right, the surprises of one block of slots say nothing of the next block's, and no drift
is reported. So a link that fits the model pays nothing for this.
"""

from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.schedulers.interface import record

# A correlation between blocks counts only beyond this many standard errors.
SIGNIFICANT = 2.0


class Drift(NamedTuple):
    expected: np.ndarray  # in each context
    seen: np.ndarray
    tally: Any


def make_drift(contexts: int, span: int, memory: float | None) -> Drift:
    """`span` is the slots in a block, and how far back "recent" goes."""
    tally = record(
        span=span,
        memory=float(memory or np.inf),
        slots=0,
        usual=0.0,
        variance=0.0,
        recent=0.0,
        block=0.0,
        last_block=0.0,
        products=0.0,
        squares=0.0,
        persistence=0.0,
    )
    return Drift(np.zeros(contexts), np.zeros(contexts), tally)


@kernel
def follow(drift: Drift, context: int, value: float) -> None:
    expected, seen, tally = drift
    tally.slots += 1
    step, deviation = 1 / min(tally.slots, tally.memory), value - tally.usual
    tally.usual += step * deviation
    tally.variance += step * (deviation * (value - tally.usual) - tally.variance)
    tally.recent += (value - tally.recent) / min(tally.slots, tally.span)
    surprise = value - expected[context]
    tally.block += surprise * (seen[context] > 0)
    seen[context] += 1
    expected[context] += surprise / min(seen[context], tally.memory)
    if tally.slots % tally.span == 0:
        kept = 1 - tally.span / tally.memory
        tally.products = kept * tally.products + tally.block * tally.last_block
        tally.squares = kept * tally.squares + tally.block**2
        tally.last_block, tally.block, tally.persistence = tally.block, 0.0, 0.0
        if tally.products > 0 and tally.squares > 0:
            correlation = tally.products / tally.squares
            chance = SIGNIFICANT**2 * tally.span / min(tally.slots, tally.memory)
            tally.persistence = max(correlation - chance / correlation, 0.0)


@kernel
def excess(drift: Drift) -> float:
    """How far above its usual value it can be expected to stay for a while."""
    return drift.tally.persistence * (drift.tally.recent - drift.tally.usual)
