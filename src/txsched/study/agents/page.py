"""Renew the table and the figure of docs/bench.md: `python -m txsched.study.agents.page`."""

import re
from pathlib import Path

import pandas as pd

import txsched
from txsched.benchmark.scores import Scores
from txsched.files import write_text
from txsched.plots import theme
from txsched.study.agents.trials import TRAINING_SLOTS
from txsched.tasks import TASKS

TABLE = re.compile(r"^\| Task +\| Method .*\n(?:\|.*\n)+", re.MULTILINE)


def all_scores(repository: Path) -> Scores:
    """Our methods, run now, and the agents as they were trained."""
    agents = pd.read_csv(repository / "results/agents.csv").query("stage == 'test'")
    runs = pd.concat([txsched.bench(training=TRAINING_SLOTS).runs, agents])
    return Scores(pd.concat(runs[runs["task"] == task.name] for task in TASKS))


if __name__ == "__main__":
    scores, page = all_scores(Path()), Path("docs/bench.md")
    write_text(page, TABLE.sub(scores.markdown() + "\n", page.read_text("utf-8")))
    theme.save(scores.figure, [page.with_suffix(".png")])
