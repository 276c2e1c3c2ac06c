"""The mended learner on the paper's link and on others, with the same constants everywhere."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from txsched.intervals import interval
from txsched.plots.tables import write_table
from txsched.simulation.curves import excess
from txsched.study.beyond.frontier import REFERENCE
from txsched.study.curve import CHANNELS, Curve, curve, on_channel
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import DELAYS, delays_of, highest
from txsched.study.words import variant

MENDED = "learner_mended"
BANDS = ("small", "moderate")


def links(study: Study) -> Iterator[dict[str, Any]]:
    """What a curve is given to run on each."""
    for channel in CHANNELS[:2]:
        yield {"scenario": on_channel(study.scenario, channel), "case": channel}
    for name, scenario in study.elsewhere.items():
        yield {"scenario": scenario, "case": name, "seeds": study.beyond.seeds, "pilots": 1}


def curves(study: Study) -> list[Curve]:
    return [curve(study, method, **on) for on in links(study) for method in (REFERENCE, MENDED)]


def run(job: Job) -> None:
    rows = [
        (link, band, *worst(excess(runs[MENDED], runs[REFERENCE], DELAYS[band])))
        for link, runs in job.runs.by("case").items()
        for band in BANDS
    ]
    table = pd.DataFrame(rows, columns=["link", "band", "excess", "low", "high", "reach"])
    job.write(table, digits=4)
    headers = [f"Extra energy, {delays_of(band)}" for band in BANDS]
    shown = [
        (variant(str(link)), *map(cell, own.itertuples()))
        for link, own in table.groupby("link", sort=False)
    ]
    write_table(job.outputs, ["Link", *headers], shown)
    job.explain(
        "Each cell is the mended learner's worst against the long-run optimum, in that range.",
        "A star marks a range that is only partly reached without losing data."
        * bool((table["reach"] < 1).any()),
    )


def worst(percent: np.ndarray) -> tuple[float, ...]:
    """The highest with its interval, and the share of the delays that both curves reach."""
    most, reach = highest(percent), float(np.isfinite(percent).all(axis=0).mean())
    return (*interval(most), reach) if reach else (np.nan, np.nan, np.nan, reach)


def cell(row: Any) -> str:
    text = f"{row.excess:z.1f} ± {row.high - row.excess:.1f}%" if row.reach else "–"
    return text + "*" * (row.reach < 1)
