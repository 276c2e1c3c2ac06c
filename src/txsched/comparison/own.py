"""A race on a user's own problem. Delay and energy no longer tell who is best, but cost does."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from txsched.comparison import tables
from txsched.comparison.candidates import Candidate
from txsched.comparison.load import FLAW
from txsched.comparison.runner import Runner
from txsched.comparison.setup import Setup
from txsched.comparison.tables import Table
from txsched.comparison.target import Target
from txsched.comparison.units import MISSING, Units, number, percent
from txsched.model.delivery import MAX_LOSS

# The table's prices are 1 and 3 times powers of ten: so many steps from the problem's own scale.
STEPS = range(-2, 3)
# A rule that looks only one slot ahead does best at a price of its own, so others are tried too.
TRIED, BETWEEN = range(-6, 5), 3**0.5
AT_ONE_POINT = ("price", "delay", "energy", "utility", "loss", "unsent", "aim")
YARDSTICKS = {"optimum": "the optimum", "bound": "the hindsight bound"}


def table_prices(setup: Setup, steps: range = STEPS) -> list[float]:
    middle = round(2 * math.log10(setup.first_price))
    return [float(f"{1 + 2 * ((middle + step) % 2)}e{(middle + step) // 2}") for step in steps]


def prices_to_run(runner: Runner) -> list[float]:
    wanted = table_prices(runner.setup)
    if not runner.candidate.has_price:
        return wanted
    if runner.candidate.is_yardstick:  # with those between, so that its curve bends smoothly
        return sorted({*wanted, *(_beside(price, 1) for price in wanted[:-1])})
    tried, priced = table_prices(runner.setup, TRIED), runner.setup.problem.priced
    best = {min(tried, key=lambda p: priced(runner.at_price(p), at)["cost"]) for at in wanted}
    return sorted({*tried, *(_beside(price, side) for price in best for side in (-1, 1))})


def _beside(price: float, side: int) -> float:
    return float(f"{price * BETWEEN**side:.1g}")


def least_costs(
    setup: Setup, candidates: Sequence[Candidate], points: pd.DataFrame
) -> pd.DataFrame:
    """At each of the table's prices, the cost of each method's best run."""
    prices = table_prices(setup)
    unpriced = (points["cost"] - points["price"] * points["energy"]).to_numpy()
    costs = pd.DataFrame(unpriced[:, None] + np.outer(points["energy"], prices), columns=prices)
    if _must_deliver(setup, candidates[0]):
        forced = points["loss"][points["method"] == candidates[0].name].max()
        costs[points["loss"].to_numpy() > forced + MAX_LOSS] = np.nan
    least = costs.groupby(points["method"].to_numpy()).min().loc[[one.name for one in candidates]]
    return least.rename_axis(index="method", columns="price")


def _must_deliver(setup: Setup, first: Candidate) -> bool:
    """Unless a penalty is set, the long-run optimum drops no data even where that would pay."""
    return first.method.average and not setup.link.penalty_is_set


def excess(costs: pd.DataFrame) -> pd.DataFrame:
    """Percent of the first method's cost, whose size counts even if it is a gain."""
    return 100 * (costs - costs.iloc[0]) / costs.iloc[0].abs()


def along_prices(
    setup: Setup, candidates: Sequence[Candidate], points: pd.DataFrame
) -> tuple[str, list[Table], list[str]]:
    """The conclusion, the tables and the notes."""
    costs, first = least_costs(setup, candidates, points), candidates[0]
    price = costs.columns[len(STEPS) // 2]
    online = [one for one in candidates if not one.is_yardstick]
    named = [one.name for one in online if one.is_users] or _names(online)
    name = costs[price][named].fillna(np.inf).idxmin()
    conclusion = f"At a price of {price:g}, {name} costs {number(costs[price][name])} a slot"
    shown = [tables.grid("Cost per slot at a price of", costs, number)]
    if first.is_yardstick:
        yardstick, above = YARDSTICKS[first.method.role], excess(costs)
        conclusion += f", where {yardstick} costs {number(costs[price].iloc[0])}"
        shown.append(tables.grid(f"Percent above {yardstick} at a price of", above[1:], percent))
    else:
        conclusion += "" if name != costs[price].idxmin() else ", the least of all"
    notes = [
        "The cost is −utility + price · energy + overflow penalty · lost. Methods differ in what a "
        "price means to them, so each has the best of the prices that it was run at."
    ]
    if _must_deliver(setup, first) and (points["loss"] > MAX_LOSS).any():
        notes.append(
            f"A run that loses over {MAX_LOSS:.1%} more of the packets than the optimum is left "
            f'out, and "{MISSING}" means that all were. To let them count, set '
            "link.overflow_penalty."
        )
    return conclusion + ".", shown, notes + _about_yardstick(setup, first)


def at_one_point(
    setup: Setup, candidates: Sequence[Candidate], points: pd.DataFrame, target: Target, where: str
) -> tuple[str, list[Table], list[str]]:
    """`points` have their verdicts, and `where` is the target in words."""
    online = points[
        points["method"].isin(_names(one for one in candidates if not one.is_yardstick))
    ]
    met = online[online["aim"] == "met"]
    met = (online[online["aim"] != "missed"] if met.empty else met).set_index("method")
    if met.empty:
        conclusion = f"{where}, no method that decides as it goes meets the aim."
    elif target.knob == "budget":
        utility = met["utility"]
        conclusion = f"{where}, {utility.idxmax()} has the most utility: {number(utility.max())}."
    else:
        energy = met["energy"]
        conclusion = f"{where}, {energy.idxmin()} needs the least energy: {number(energy.min())}."
    notes = ["Each method has the price that turned out to meet the aim."]
    if target.knob == "delay" and setup.scenario.link.utility:
        notes.append("All pursue your utility, so none need have the least energy for its delay.")
    if not points["delivered"].all():
        notes.append(f'"undelivered": it {FLAW}.')
    table = tables.of_points(where, points, AT_ONE_POINT, Units())
    return conclusion, [table], notes + _about_yardstick(setup, candidates[0])


def _names(candidates: Iterable[Candidate]) -> list[str]:
    return [one.name for one in candidates]


def _about_yardstick(setup: Setup, first: Candidate) -> list[str]:
    if first.method.role == "bound":
        return ["hindsight knows the whole path beforehand, so no method has a lower cost."]
    if not first.is_yardstick:
        return ["Neither an optimum nor the hindsight bound is at hand for this problem."]
    if setup.scenario.link.divisible:
        return ["The optimum is solved on a grid, whose error `txsched solve` states."]
    return []
