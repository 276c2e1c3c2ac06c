"""Renew the table and the figure of docs/bench.md: `python -m txsched.study.agents.page`."""

import re
from pathlib import Path

import pandas as pd
from tabulate import tabulate

import txsched
from txsched.benchmark.figure import styles
from txsched.benchmark.scores import Scores
from txsched.files import write_text
from txsched.plots import theme
from txsched.study.agents.trials import TRAINING_SLOTS
from txsched.tasks import TASKS

TABLE = re.compile(r"^\| online / trained .*\n(?:\|.*\n)+", re.MULTILINE)


def all_scores(repository: Path) -> Scores:
    """Our methods, run now, and the agents as they were trained."""
    agents = pd.read_csv(repository / "results/agents.csv").query("stage == 'test'")
    runs = pd.concat([txsched.bench(training=TRAINING_SLOTS).runs, agents])
    return Scores(pd.concat(runs[runs["task"] == task.name] for task in TASKS))


def table(scores: Scores) -> str:
    """A row for each method, and a column for each task. The figure has the intervals."""
    looks = styles(scores.table)
    rows = [
        [looks[method].label, *map(_cell, own["online"], own["trained"])]
        for method, own in scores.table.groupby("method", sort=False)
    ]
    headers = ["online / trained (%)", *(f"`{task}`" for task in scores.table["task"].unique())]
    return tabulate(rows, headers, "pipe", colalign=["left", *["right"] * len(headers[1:])]) + "\n"


def _cell(*percents: float) -> str:
    return " / ".join(f"{percent:z,.{int(abs(percent) < 100)}f}" for percent in percents)


if __name__ == "__main__":
    scores, page = all_scores(Path()), Path("docs/bench.md")
    write_text(page, TABLE.sub(table(scores), page.read_text("utf-8")))
    theme.save(scores.figure, [page.with_suffix(".png")])
