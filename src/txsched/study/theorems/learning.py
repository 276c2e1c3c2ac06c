"""Watching a learner's values as it runs, for Theorems 4, 5 and the first Theorem 6."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from txsched.concave.piecewise import tabulate
from txsched.intervals import half_width
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.curves import means
from txsched.simulation.loop import run

DECADES = 3
LOOKS_PER_DECADE = 4


def checkpoints(slots: int) -> list[int]:
    """Slots at which to look, evenly spaced on a logarithmic axis and ending at `slots`."""
    looks = np.geomspace(slots / 10**DECADES, slots, DECADES * LOOKS_PER_DECADE + 1)
    return sorted({max(round(slot), 1) for slot in looks})


def learned_values(
    link: Link, price: float, options: Options, path: SamplePath
) -> Iterator[tuple[int, np.ndarray]]:
    """Each checkpoint, with the learner's V then."""
    make = make_approximate_learner if options.delta else make_batch_learner
    learner: Any = make(link, Aim("price", price), options)
    # Each stretch starts from an empty queue, which an update of every backlog never notices.
    for start, end in pairwise([0, *checkpoints(len(path.arrivals))]):
        run(learner, link, SamplePath(path.states[start : end + 1], path.arrivals[start:end]))
        yield end, tabulate(learner.values.V)[:-1] if options.delta else learner.V.copy()


def seed_means(runs: pd.DataFrame, column: str) -> np.ndarray:
    """A column's mean at each checkpoint, resampled: [seeds + 1, checkpoints]."""
    return means(runs.assign(value=runs["slot"]), column)


def with_interval(name: str, resampled: np.ndarray) -> dict[str, np.ndarray]:
    mean, margin = resampled[0], half_width(resampled)
    return {name: mean, f"{name}_low": mean - margin, f"{name}_high": mean + margin}
