"""Theorem 7: the queue-by-queue solution against the exact two-queue optimum."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from txsched.model.channel import occupancy
from txsched.planning import two_queues
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job
from txsched.study.experiments.theorems import classes, forms


def run(job: Job, scenario: Scenario, small_buffer: int) -> None:
    model = classes.throughput_model(scenario, small_buffer)
    prices = [forms.price_of(scenario, multiple) for multiple in classes.THROUGHPUT_PRICES]
    job.write(pd.DataFrame({"price": price} | check(model, price) for price in prices), digits=4)
    theme.save(draw(model, prices[len(prices) // 2]), job.outputs)


def check(model: two_queues.TwoQueues, price: float) -> dict[str, float]:
    _, V = two_queues.solve_jointly(model, price)
    policy, V_each = two_queues.solve_queue_by_queue(model, price)
    _, J = two_queues.maximise(model, price, V)

    def percent_of_states_below_best(worth: np.ndarray) -> float:
        """Comparing worth, not sends, keeps a tie from counting against the theorem."""
        return 100 * float(np.mean((J - worth).round(forms.DECIMALS) > 0))

    in_order = two_queues.maximise(model, price, V, in_order=True)[1]
    (y1, y2), x1 = policy, np.indices(model.shape)[1]
    start = occupancy(model.transition)
    best, achieved = (start @ W[:, 0, 0] for W in (V, two_queues.evaluate(model, price, policy)))
    return {
        "not_optimal": percent_of_states_below_best(two_queues.follow(model, price, policy)(V)),
        "out_of_order": percent_of_states_below_best(in_order),
        "own_out_of_order": 100 * float(np.mean((x1 - y1) * y2 > 0)),
        "convexity": forms.convexity(V_each),
        "value_error": forms.largest(abs(V_each[1] - V[:, 0])),
        # Percent of the optimum, from empty queues. That is 0 only if nothing is worth sending.
        "shortfall": 100 * forms.largest(best - achieved) / best if forms.largest(best) else 0.0,
    }


def draw(model: two_queues.TwoQueues, price: float) -> Figure:
    """What each solution sends from each queue, in a good channel state."""
    state = 3 * len(model.transition) // 4
    solvers = {"Optimum": two_queues.solve_jointly, "Eq. 24": two_queues.solve_queue_by_queue}
    sends = {name: solve(model, price)[0][:, state] for name, solve in solvers.items()}
    most = max(1, *(policy.max() for policy in sends.values()))
    figure, panels = theme.subplots(2, 2, figsize=(7, 6.2), sharex=True, sharey=True)
    for row, (name, policy) in zip(panels.reshape(2, 2), sends.items(), strict=True):
        for number, (panel, sent) in enumerate(zip(row, policy, strict=True), start=1):
            edges = np.arange(len(sent) + 1) - 0.5
            colours = colormaps["viridis"].resampled(most + 1)
            mesh = panel.pcolormesh(edges, edges, sent.T, cmap=colours, vmin=-0.5, vmax=most + 0.5)
            panel.set(title=f"{name}: sent from class {number}", aspect="equal")
            panel.set(xlabel="Class 1 backlog (packets)", ylabel="Class 2 backlog (packets)")
            panel.locator_params(integer=True)
            panel.label_outer()
    label = f"Packets sent at price {price:g}, channel state {state + 1}"
    figure.colorbar(mesh, ax=panels, label=label, ticks=MaxNLocator(integer=True), shrink=0.7)
    return figure
