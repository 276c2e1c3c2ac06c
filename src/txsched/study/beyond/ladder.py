"""From the paper's learner to the mended one, a change at a time."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.simulation.curves import excess
from txsched.study.beyond.frontier import REFERENCE
from txsched.study.curve import Curve, curve, on_channel
from txsched.study.drawing import SECOND_HALF, WHOLE_RUN, both_windows
from txsched.study.figures import breakpoints
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import DELAYS, delays_of, where_covered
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
    "step": Rung(
        "+ a step size that decays more slowly", "learner_mended", {"mending": {"discounted": True}}
    ),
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
        (name, window, band, *mean, covered)
        for window, runs in both_windows(job.runs).items()
        for name in RUNGS
        for band in BANDS
        for mean, covered in [where_covered(excess(runs[name], runs[REFERENCE], DELAYS[band]))]
    ]
    table = pd.DataFrame(
        rows, columns=["rung", "window", "band", "excess", "low", "high", "covered"]
    )
    job.write(table.assign(window=table["window"].str.lower()), digits=4)
    theme.save(draw(table), job.outputs)
    said = table[table["window"] == WHOLE_RUN].groupby("rung")["excess"].agg(more)
    before, after = (useful_breakpoints(job.runs, name) for name in ("every_slot", "start"))
    job.explain(
        f"With an update in every slot the paper's learner needs {said['every_slot']} energy than "
        f"the long-run optimum. Change (a) alone brings that to {said['breakpoints']}, (b) alone "
        f"to {said['start']}, and both to {said['both']}. With all four it is {said['mended']}, "
        f"or {said['mended_rarely']} with the paper's T = 10.",
        f"The two overlap: after (b) the sandwich itself puts {after} breakpoints where the queue "
        f"is, in one run, against {before} before." * (after > before),
        "The channel is the Markov one, and prices are fixed.",
        "A star marks a range of delays that is only partly reached."
        * bool((table["covered"] < 1).any()),
    )


def useful_breakpoints(runs: Runs, name: str) -> int:
    found = breakpoints.of_run(*runs.where(name=name).entries[0])
    return int(found["backlog"].between(1, found["usual_backlog"]).sum())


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
                    label = f" {row.excess:z.1f}{'*' * (row.covered < 1)}"
                    panel.text(row.high, y, label, va="center", size="x-small")
        panel.axvline(0, color="black", linewidth=1.2)
        panel.axhline(STEPS - 0.25, color="0.6", linewidth=0.8)
        panel.set(xlabel="Energy above the optimum (%)", title=f"At {delays_of(band)} slots")
        panel.grid(False, axis="y")
        panel.margins(x=0.1)
    panels[0].set_yticks(places, [rung.label for rung in RUNGS.values()])
    panels[0].set_ylim(places.max() + 0.6, -0.6)
    handles = panels[0].get_legend_handles_labels()
    star = "* over only part of those delays" * bool((table["covered"] < 1).any())
    figure.legend(*handles, loc="outside lower center", ncols=2, frameon=False, title=star)
    figure.suptitle("From the paper's learner to the mended one")
    return figure
