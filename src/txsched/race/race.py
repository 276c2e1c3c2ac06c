"""Runs every entrant on the course: along its whole curve, or at one operating point."""

from collections.abc import Sequence

import pandas as pd
from tqdm import tqdm

from txsched.race.course import Course
from txsched.race.entrants import Entrant
from txsched.race.goal import Goal
from txsched.race.operating import operating_point
from txsched.race.prices import own_prices, sharpened
from txsched.race.runner import Runner


def race(
    course: Course, entrants: Sequence[Entrant], goal: Goal | None = None, progress: bool = False
) -> tuple[list[Entrant], pd.DataFrame]:
    """The entrants, with the table to deploy solved; and a row for each method and price."""
    layout = "{desc:<20} {bar} {n}/{total} methods, {elapsed}"
    with tqdm(
        total=len(entrants), disable=not progress, bar_format=layout, miniters=0, leave=False
    ) as bar:
        runners = [Runner(course, entrant, goal, lambda: bar.update(0)) for entrant in entrants]
        for runner in runners:
            if runner.entrant.is_guest:  # a faulty class should fail before the long wait
                runner.at_price(course.first_price)
        rows: list[dict] = []
        shared: list[float] = []  # all methods run at these, so that their costs can be compared
        for runner in runners:
            bar.set_description_str(runner.entrant.name)
            if goal is None:
                own = own_prices(runner, runners[0])
                shared = shared or own
                prices = sorted({*own, *shared} or {course.first_price})
                points = [runner.at_price(price) for price in sharpened(runner, prices)]
            else:
                points = [operating_point(runner, goal)]
            rows += [{"method": runner.entrant.name} | point for point in points]
            bar.update()
    return [runner.entrant for runner in runners], pd.DataFrame(rows)
