"""When does approximating pay? The energy against the numbers kept, for three ways to keep V.

All three make the paper's update in every slot, from V = 0, with the rescaled step, and are
measured over the second half of a run. So they differ only in how they keep V.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.plots import theme
from txsched.simulation.curves import excess, second_half
from txsched.study.curve import Curve, curve, on_channel
from txsched.study.drawing import TWO_PANELS, finish
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10, over_range, where_covered
from txsched.study.verdicts.rules import TIE
from txsched.study.words import number

LARGER = 10  # times the buffer
DELTAS = (30, 10, 3, 1, 0.3, 0.1)
RATIOS = (8, 4, 2, 1.4)
STYLES = {
    "sandwich": theme.Style("The paper's sandwich, marked with δ", theme.BLUE, "o"),
    "fixed": theme.STYLES["learner_mended"]._replace(
        label="Fixed breakpoints at 0, 1, r, r², …, marked with r"
    ),
    "table": theme.Style("The full table", "black", "s", ""),
}


def curves(study: Study) -> list[Curve]:
    found, rescaled = [], {"patience": 1 / (1 - study.link.discount)}
    for buffer in (study.link.buffer, min(LARGER * study.link.buffer, 100_000)):
        scenario = on_channel(study.scenario.changed({"link": {"buffer": buffer}}), "markov")
        on: dict[str, Any] = {"scenario": scenario, "case": str(buffer), "period": 1}
        on |= {"seeds": study.sensitivity.seeds, "points": min(study.points, 12), "pilots": 1}
        on["span"] = (UP_TO_10[0] / 2, UP_TO_10[-1] * 1.5)
        found.append(table := curve(study, "learner_rescaled", "table 0", delta=0, **on))
        on["placed_by"] = table
        found += [curve(study, "learner_rescaled", f"sandwich {d}", delta=d, **on) for d in DELTAS]
        for ratio in RATIOS:
            mending = rescaled | {"ratio": ratio, "start": 0, "discounted": True}
            found.append(curve(study, "learner_mended", f"fixed {ratio}", mending=mending, **on))
    return found


def run(job: Job) -> None:
    rows = []
    for buffer, runs in job.runs.by("case").items():
        for one, own in runs.entries:
            percent = excess(second_half(own), second_half(runs["table 0"]), UP_TO_10)
            mean, covered = where_covered(percent)
            kept = over_range(own, "stored")[0].mean() / len(one.scenario.channel.gains)
            rows.append((int(buffer), *one.name.split(), kept, *mean, covered))
    columns = ["buffer", "way", "setting", "numbers", "excess", "low", "high", "covered"]
    job.write(table := pd.DataFrame(rows, columns=columns), digits=4)
    finish(job, draw(table), "What is lost by keeping fewer numbers")
    job.explain(
        *(enough(own) for _, own in table.groupby("buffer")),
        "A breakpoint that moves takes two numbers. All start from V = 0 with the same "
        f"step, and are measured in the second half of a run, at delays up to {UP_TO_10[-1]:g}.",
    )


def enough(table: pd.DataFrame) -> str:
    near = table[table["excess"] <= TIE].sort_values("numbers").groupby("way").first()
    sandwich, fixed = (
        number(near["numbers"].get(way, np.nan), digits=2) for way in ("sandwich", "fixed")
    )
    delta = f" (δ = {near['setting']['sandwich']})" if "sandwich" in near.index else ""
    return (
        f"At B = {table['buffer'].max():,}, to come within {TIE:g}% of the full table's energy, "
        f"the sandwich keeps {sandwich} numbers{delta} and fixed breakpoints {fixed}."
    )


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = theme.subplots(1, 2, figsize=TWO_PANELS, sharey=True)
    for panel, (buffer, ways) in zip(panels, table.groupby("buffer"), strict=False):
        for way, own in ways.groupby("way", sort=False):
            style = STYLES[str(way)]
            panel.plot(own["numbers"], own["excess"], **style._asdict())
            panel.vlines(own["numbers"], own["low"], own["high"], color=style.color, linewidth=0.7)
            offset = (4, 4) if way == "sandwich" else (-6, -12)
            for row in own[own["way"] != "table"].dropna().itertuples():
                look = {"textcoords": "offset points", "color": style.color, "size": "small"}
                panel.annotate(row.setting, (row.numbers, row.excess), offset, **look)
        panel.axhline(0, color="black", linewidth=0.8)
        panel.set(xscale="log", xlabel="Numbers kept for each channel state")
        panel.set_title(f"A buffer of {buffer:,} packets")
        panel.margins(y=0.1)
        theme.plain_log_ticks(panel.xaxis)
    panels[0].set_ylabel("Energy above the full table's (%)")
    return figure
