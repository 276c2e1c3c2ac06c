"""Watching a learner's values as it runs, for Theorems 4, 5 and the first Theorem 6."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from txsched.concave.piecewise import tabulate
from txsched.model.link import Link
from txsched.model.paths import SamplePath, sample_path
from txsched.schedulers.approximate import make_approximate_learner
from txsched.schedulers.batch import make_batch_learner
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run
from txsched.study.experiments.theorems import forms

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


def approximation_runs(
    scenario: Scenario, delta: float, periods: Sequence[int], slots: int, seeds: int
) -> pd.DataFrame:
    """Algorithm 1 against the exact update on the same path, in percent of δ/(1 − α).

    The exact update tends to V* by Theorem 4. It shares the learner's sampling noise and its
    start, so their difference shows the limit's error long before the distance to V* does. The
    step is the rescaled one: it meets Theorem 4's conditions, and settles within a run.
    """
    price, rows = forms.price_of(scenario, forms.TYPICAL_PRICE), []
    percent = 100 * (1 - scenario.link.discount) / delta
    for seed, period in product(range(seeds), periods):
        path = sample_path(scenario, slots, seed)
        references: dict[bool, dict[int, np.ndarray]] = {}
        for form in forms.FORMS:
            link = form.link(scenario)
            options = Options(delta=delta, period=period, step="rescaled", gap=form.gap)
            if form.penalised not in references:
                exact = learned_values(link, price, options.changed({"delta": 0}), path)
                references[form.penalised] = dict(exact)
            about = {"form": form.name, "price": price, "delta": delta, "period": period}
            for slot, V in learned_values(link, price, options, path):
                error = percent * (V - references[form.penalised][slot])
                measured = {
                    "convexity": forms.convexity(V),
                    "below": forms.largest(-error),
                    "above": forms.largest(error),
                }
                rows.append(about | {"slot": slot, "seed": seed} | measured)
    return pd.DataFrame(rows)
