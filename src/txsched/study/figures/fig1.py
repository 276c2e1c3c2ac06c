"""Figure 1: the small- and large-delay regions, from exact stationary figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from txsched.model.channel import occupancy
from txsched.model.delivery import MAX_LOSS
from txsched.model.link import Link, Objective, make_link
from txsched.model.paths import make_dynamics
from txsched.planning.bellman import greedy_policy
from txsched.planning.exact import solve_average
from txsched.planning.stationary import evaluate
from txsched.planning.waterfilling import least_energy
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.jobs.job import Job
from txsched.study.theorems.forms import DECIMALS, price_of

PRICES = np.geomspace(0.4, 1000, 9)  # multiples of the water-filling price
# Delay counts as large once the optimum is within this share of the least energy.
CLOSE = 0.2


def run(job: Job, scenario: Scenario) -> None:
    link, dynamics, rows = make_link(scenario), make_dynamics(scenario), []
    for price in (price_of(scenario, multiple) for multiple in PRICES):
        policies = {
            "optimal_average": solve_average(link, dynamics, price).policy,
            "lyapunov": lyapunov_policy(link, price),
        }
        for method, policy in policies.items():
            figures = evaluate(link, dynamics, policy)._asdict()
            rows.append({"method": method, "price": price} | figures)
    table = pd.DataFrame(rows).sort_values(["method", "price"])
    table[["delay", "loss"]] = table[["delay", "loss"]].round(DECIMALS).abs()
    least = least_energy(link, occupancy(dynamics.transition), scenario.load_per_slot)
    job.write(table.assign(least_energy=least))
    theme.save(draw(table, least), job.outputs)
    job.explain(
        "The paper's sketch, computed: exact long-run energy against delay for the optimum and "
        "for Lyapunov's rule, without the points that lose data.",
        f"However long it waits, no stable queue needs less than {least:.3g} a slot.",
    )


def lyapunov_policy(link: Link, price: float) -> np.ndarray:
    """With a fixed weight, drift-plus-penalty is Eq. 16 with −x² for a value function (Eq. 23)."""
    V = np.tile(-(np.arange(link.buffer + 1.0) ** 2), (link.states, 1))
    goal = Objective(price, 1.0, holding=0.0, reward=0.0, overflow_penalty=0.0, concave=True)
    policy = np.empty(V.shape, dtype=np.int64)
    greedy_policy(goal, link.energy, V, policy)
    return policy


def draw(table: pd.DataFrame, least: float) -> Figure:
    figure, [panel] = theme.subplots(figsize=(6, 4))
    figure.suptitle("Fig. 1: small and large delay, computed")
    lossless = table[table["loss"] <= MAX_LOSS]
    for method, curve in lossless.groupby("method"):
        panel.plot(curve["delay"], curve["energy"], **theme.STYLES[method]._asdict())
    if np.isfinite(least):
        panel.axhline(least, color=theme.GREY, label="Least energy for a stable queue")
    panel.set(xlabel=theme.DELAY, ylabel=theme.ENERGY, xlim=(0, None), ylim=(0, None))
    optimum = lossless[lossless["method"] == "optimal_average"].sort_values("energy")
    if optimum["delay"].max() > 0:
        panel.set_xlim(0, optimum["delay"].max())
    if optimum["energy"].min() <= (1 + CLOSE) * least:
        boundary = np.interp((1 + CLOSE) * least, optimum["energy"], optimum["delay"])
        mark_regions(panel, boundary)
    if panel.lines:
        panel.legend(loc="upper right")
    return figure


def mark_regions(panel: Axes, boundary: float) -> None:
    end = panel.get_xlim()[1]
    panel.axvspan(0, boundary, color=theme.SKY, alpha=0.15, linewidth=0)
    large = f"Large delay\n(optimum within {CLOSE:.0%}\nof the least energy)"
    for middle, name in ((boundary / 2, "Small delay"), ((boundary + end) / 2, large)):
        panel.text(middle, 0.2, name, ha="center", va="top", transform=panel.get_xaxis_transform())
