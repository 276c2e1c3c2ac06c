"""Why a score is poor, where the runs show it."""

from collections.abc import Collection

import pandas as pd

# A queue is long when its waiting alone costs this many times all that the optimum pays.
LONG = 1.5
FIXED_PRICE = (
    "A task fixes the price of energy, and a rule that underrates waiting answers it with a long "
    "queue. `compare` sweeps the price, so the same rule may do well there."
)


def about_queues(runs: pd.DataFrame, labels: dict[str, str], priced: Collection[str]) -> list[str]:
    """A sentence for each method that lets its queue grow. The `priced` ones are told the price."""
    figures = ["backlog", "optimum_backlog", "loss", "optimum"]
    means = runs.groupby(["method", "task", "regime"], sort=False)[figures].mean().reset_index()
    long = means[(means["backlog"] > LONG * means["optimum"]) | (means["loss"] > 0)]
    notes = []
    for method, rows in long.groupby("method", sort=False):
        worst = rows.loc[rows["backlog"].idxmax()]
        tasks = rows["task"].nunique()
        where = f" on {tasks} tasks" if tasks > 1 else ""
        loses = f", and loses {100 * worst['loss']:.2g}% of all" if worst["loss"] else ""
        notes.append(
            f"{labels[method]} lets the buffer fill{where}: on {worst['task']}, {worst['regime']}, "
            f"it keeps {worst['backlog']:,.0f} packets waiting where the optimum keeps "
            f"{worst['optimum_backlog']:.2g}{loses}."
        )
    if long["method"].isin(priced).any():
        notes.append(FIXED_PRICE)
    return notes
