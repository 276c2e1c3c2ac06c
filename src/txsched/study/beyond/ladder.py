"""From the paper's learner to the mended one, a change at a time."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.study.beyond.frontier import REFERENCE
from txsched.study.curve import Curve, curve, on_channel
from txsched.study.drawing import SECOND_HALF, WHOLE_RUN, both_windows
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import delays_of, excess_part
from txsched.study.words import more


class Rung(NamedTuple):
    label: str
    method: str
    given: Mapping[str, Any] = {}


AS_THE_PAPER = {"patience": 1, "discounted": True}
RUNGS = {
    "learner": Rung("The paper's learner (δ = 10, T = 10)", "learner"),
    "every_slot": Rung("+ an update in every slot", "learner", {"period": 1}),
    "breakpoints": Rung(
        "(a) alone: breakpoints at 0, 1, 2, 4, …",
        "learner_mended",
        {"mending": AS_THE_PAPER | {"start": 0}},
    ),
    "start": Rung("(b) alone: V starts as −x²", "learner", {"period": 1, "mending": {"start": 1}}),
    "both": Rung("+ both (a) and (b)", "learner_mended", {"mending": AS_THE_PAPER}),
    "step": Rung("+ a step that falls later", "learner_mended", {"mending": {"discounted": True}}),
    "mended": Rung("+ no discount: the mended learner", "learner_mended"),
    "mended_rarely": Rung("The mended learner with T = 10", "learner_mended", {"period": 10}),
    "myopic": Rung("V = 0, never updated", "myopic"),
    "lyapunov": Rung("V = −x², never updated (Lyapunov)", "lyapunov"),
}
CHEAP = ("learner", "myopic", "lyapunov")
STEPS = 7  # the rest are for comparison
BANDS = ("small", "moderate")
COLORS = {WHOLE_RUN: theme.BLUE, SECOND_HALF: theme.ORANGE}


def curves(study: Study) -> list[Curve]:
    scenario = on_channel(study.scenario, "markov")
    many = {"seeds": study.many_seeds}
    return [curve(study, REFERENCE, scenario=scenario, **many)] + [
        curve(study, method, name, scenario=scenario, **given, **(many if name in CHEAP else {}))
        for name, (_, method, given) in RUNGS.items()
    ]


def run(job: Job) -> None:
    rows = [
        (name, window, band, *excess_part("", runs[name], runs[REFERENCE], band).estimate)
        for window, runs in both_windows(job.runs).items()
        for name in RUNGS
        for band in BANDS
    ]
    table = pd.DataFrame(rows, columns=["rung", "window", "band", "excess", "low", "high"])
    job.write(table.assign(window=table["window"].str.lower()), digits=4)
    theme.save(draw(table), job.outputs)
    said = table[table["window"] == WHOLE_RUN].groupby("rung")["excess"].agg(more)
    job.explain(
        f"With an update in every slot the paper's learner needs {said['every_slot']} energy than "
        f"the long-run optimum. Change (a) alone brings that to {said['breakpoints']}, (b) alone "
        f"to {said['start']}, and both to {said['both']}. With all four it is {said['mended']}.",
        "The channel is the Markov one, prices are fixed, and the thin lines are 95% intervals.",
    )


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = theme.subplots(1, 2, figsize=(9.6, 5), sharey=True, sharex=True)
    places = pd.Series({name: n + 0.5 * (n >= STEPS) for n, name in enumerate(RUNGS)})
    for panel, band in zip(panels, BANDS, strict=True):
        for shift, (window, color) in zip((-0.2, 0.2), COLORS.items(), strict=True):
            own = table[(table["band"] == band) & (table["window"] == window)]
            at = places[own["rung"]].to_numpy() + shift
            panel.barh(at, own["excess"], 0.38, color=color, label=window)
            panel.hlines(at, own["low"], own["high"], color="0.2", linewidth=0.8)
            for y, row in zip(at, own.itertuples(), strict=True):
                if pd.notna(row.excess):
                    panel.text(row.high, y, f" {row.excess:z.1f}", va="center", size="x-small")
        panel.axvline(0, color="black", linewidth=1.2)
        panel.axhline(STEPS - 0.25, color="0.6", linewidth=0.8)
        panel.set(xlabel="Energy above the optimum (%)", title=f"At {delays_of(band)} slots")
        panel.grid(False, axis="y")
        panel.margins(x=0.1)
    panels[0].set_yticks(places, [rung.label for rung in RUNGS.values()])
    panels[0].set_ylim(places.max() + 0.6, -0.6)
    handles = panels[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle("From the paper's learner to the mended one")
    return figure
