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
from txsched.study.jobs.job import Job
from txsched.study.theorems import classes, forms
from txsched.study.verdicts.rules import Claim, Part


def run(job: Job, scenario: Scenario, small_buffer: int) -> None:
    model = classes.throughput_model(scenario, small_buffer)
    prices = [forms.price_of(scenario, multiple) for multiple in classes.THROUGHPUT_PRICES]
    table = pd.DataFrame({"price": price} | check(model, price) for price in prices)
    job.write(table, digits=4)
    theme.save(draw(model, prices[len(prices) // 2]), job.outputs)
    job.explain(
        "Packets sent from each class by the exact two-queue optimum (top) and by the "
        "queue-by-queue rule (bottom), in one channel state.",
        f"The rule is not optimal in up to {table['not_optimal'].max():.0f}% of the states, "
        f"and its value is at most {table['shortfall'].max():.1f}% below the optimum's.",
    )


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
    figure, panels = theme.subplots(2, 2, figsize=(7.6, 6.2), sharex=True, sharey=True)
    figure.suptitle("Theorem 7: the exact optimum, and deciding queue by queue")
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


def queue_by_queue(table: pd.DataFrame) -> list[Part]:
    states, worst = "% of states", forms.worst
    return [
        worst("(i) Eq. 24's sends are not optimal", table["not_optimal"], states),
        worst("(ii) The optimum serves class 2 out of turn", table["out_of_order"], states),
        worst("(iii) Largest second difference of Eq. 25's values", table["convexity"]),
        worst("(iii) Eq. 25's values against the optimal ones", table["value_error"]),
        worst("Eq. 24 serves class 2 out of turn", table["own_out_of_order"], states, 0, "aside"),
        # The margin is the one that the paper itself treats as small for δ.
        worst("Eq. 24's value below the optimum", table["shortfall"], "%", 5, "practice"),
    ]


CLAIMS = [
    Claim(
        "T7",
        "Theorem 7: priority queues can be solved one at a time, and are served in order",
        "optimal",
        "With two small queues, at each price and in every state: (i) Eq. 24's sends are worth as "
        "much as the best; (ii) some best choice serves class 2 only after emptying class 1; "
        "(iii) the values of Eq. 25 are concave, and are the optimal ones.",
        "theorem7",
        queue_by_queue,
        cause="Classes are not separable",
        repair="We know of none. Read Eq. 24 and 25 as an approximation, in which a higher class "
        "ignores what its sends cost the lower ones.",
    )
]
