"""Runs every candidate on the setup: along its whole curve, or at one operating point."""

from collections.abc import Sequence
from itertools import chain

import pandas as pd
from tqdm import tqdm

from txsched.comparison.bound import bound_at
from txsched.comparison.candidates import Candidate
from txsched.comparison.operating import operating_point
from txsched.comparison.own import prices_to_run
from txsched.comparison.prices import own_prices, sharpened
from txsched.comparison.runner import Point, Runner
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target


def race(
    setup: Setup,
    candidates: Sequence[Candidate],
    target: Target | None = None,
    progress: bool = False,
) -> tuple[list[Candidate], pd.DataFrame]:
    """The candidates, with the table to deploy solved; and a row for each method and price."""
    layout = "{desc:<20} {bar} {n}/{total} methods, {elapsed}"
    with tqdm(
        total=len(candidates), disable=not progress, bar_format=layout, miniters=0, leave=False
    ) as bar:
        runners = [
            Runner(setup, candidate, target, lambda: bar.update(0)) for candidate in candidates
        ]
        for runner in runners:
            if runner.candidate.is_users:  # a faulty class should fail before the long wait
                runner.at_price(setup.first_price)
        points: dict[str, list[Point]] = {candidate.name: [] for candidate in candidates}
        shared: list[float] = []  # all methods run at these, so that their costs can be compared
        # At an aim the bound comes last, since it must hold for all that met the aim.
        for runner in sorted(runners, key=lambda one: bool(target) and _is_bound(one)):
            bar.set_description_str(runner.candidate.name)
            if target is None and setup.is_own:
                found = [runner.at_price(price) for price in prices_to_run(runner)]
            elif target is None:
                own = own_prices(runner, runners[0])
                shared = shared or own
                prices = sorted({*own, *shared} or {setup.first_price})
                found = [runner.at_price(price) for price in sharpened(runner, prices)]
            else:
                rivals = [*chain(*points.values())]
                floor = bound_at(runner, target, rivals) if _is_bound(runner) else None
                found = [floor or operating_point(runner, target)]
            points[runner.candidate.name] = found
            bar.update()
    rows = [{"method": name} | point for name, found in points.items() for point in found]
    return [runner.candidate for runner in runners], pd.DataFrame(rows)


def _is_bound(runner: Runner) -> bool:
    return runner.candidate.method.role == "bound" and not runner.setup.is_own
