"""Theorem 5: how far Algorithm 1 strays from the exact update, in percent of δ/(1 − α).

The exact update tends to V* by Theorem 4. On the same path it shares the learner's sampling noise
and its start, so their difference shows the limit's error long before the distance to V* does. The
step is the rescaled one: it meets Theorem 4's conditions, and settles within a run.
"""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from txsched.intervals import Estimate
from txsched.model.paths import sample_path
from txsched.plots import theme
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Options
from txsched.study.jobs.job import Job
from txsched.study.theorems import forms
from txsched.study.theorems.drawing import FORM_STYLES, band_panels, draw_column, furthest_below
from txsched.study.theorems.learning import learned_values, seed_means, with_interval
from txsched.study.verdicts.rules import Claim, Group, Part

DELTA = 10
CASE = ["form", "price", "delta", "period"]
SIDES = ("below", "above", "below_in_use", "above_in_use")
# A limit is read off the checkpoints from this share of a run onward.
SETTLED = 0.25


def simulate(job: Job, scenario: Scenario, slots: int, seeds: int) -> None:
    # An update in every slot settles sooner, and without concavity the exact one is slow.
    job.write(distances(scenario, [1], math.ceil(slots / 5), seeds))


def distances(scenario: Scenario, periods: Sequence[int], slots: int, seeds: int) -> pd.DataFrame:
    price, rows = forms.price_of(scenario, forms.TYPICAL_PRICE), []
    percent = 100 * (1 - scenario.link.discount) / DELTA
    for seed, period in product(range(seeds), periods):
        path = sample_path(scenario, slots, seed)
        references: dict[bool, dict[int, np.ndarray]] = {}
        for form in forms.FORMS:
            link = form.link(scenario)
            options = Options(delta=DELTA, period=period, step="rescaled", gap=form.gap)
            if form.penalised not in references:
                exact = learned_values(link, price, options.changed({"delta": 0}), path)
                references[form.penalised] = dict(exact)
            for slot, V in learned_values(link, price, options, path):
                error = percent * (V - references[form.penalised][slot])
                sides = map(
                    forms.largest, (-error, error, *forms.in_use(np.array([-error, error])))
                )
                rows.append(
                    (form.name, price, DELTA, period, slot, seed, forms.convexity(V), *sides)
                )
    return pd.DataFrame(rows, columns=[*CASE, "slot", "seed", "convexity", *SIDES])


def run(job: Job) -> None:
    table = summarise(job.read())
    job.write(table, digits=4)
    theme.save(draw(table), job.outputs)
    job.explain(
        "How far Algorithm 1's values lie below (left) and above (right) those of the exact update "
        "on the same path, with intervals over seeds.",
        furthest_below(table[table["slot"] == table["slot"].max()]),
    )


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each case and checkpoint."""
    cases = []
    for case, rows in runs.groupby(CASE, sort=False):
        columns = dict(zip(CASE, case, strict=True)) | {"slot": np.unique(rows["slot"])}
        # One bent function refutes concavity, so this is a maximum and needs no interval.
        columns["convexity"] = rows.groupby("slot")["convexity"].max().to_numpy()
        for side in SIDES:
            columns |= with_interval(side, seed_means(rows, side))
        cases.append(pd.DataFrame(columns))
    return pd.concat(cases, ignore_index=True)


def draw(table: pd.DataFrame) -> Figure:
    """A row of two panels for each period."""
    periods = table.groupby("period")
    figure, panels = theme.subplots(len(periods), 2)
    theorem = 5 if table["period"].max() == 1 else 6
    figure.suptitle(f"Theorem {theorem}: how far Algorithm 1 strays from the exact update")
    for row, (period, cases) in zip(panels.reshape(-1, 2), periods, strict=True):
        for panel, side in zip(row, SIDES[:2], strict=True):
            for form, curve in cases.groupby("form", sort=False):
                draw_column(panel, curve, side, FORM_STYLES[form])
            panel.set(xscale="log", title=f"δ = {DELTA}, T = {period}")
            theme.plain_log_ticks(panel.xaxis)
    band_panels(panels, "Slots", "the exact update")
    return figure


def learning_bound(table: pd.DataFrame) -> list[Part]:
    parts = []
    for form, rows, group in forms.by_form(table):
        name = f"Largest second difference of the learned V, {form}"
        parts += [forms.worst(name, rows["convexity"], group=group), *_bounds(form, rows, group)]
    for form, name, group in forms.IN_PRACTICE:
        parts += _bounds(name, table[table["form"] == form], group, "_in_use")
    return parts


def _bounds(form: str, rows: pd.DataFrame, group: Group, suffix: str = "") -> list[Part]:
    """The worst period's last value, in an interval that spans the late checkpoints' intervals.

    So a number that is still crossing its limit leaves the part open.
    """
    late = rows[rows["slot"] >= SETTLED * rows["slot"].max()].sort_values("slot").groupby("period")
    parts = []
    for side, limit in (("below", 100), ("above", 0)):
        value, low, high = (late[side + suffix + end] for end in ("", "_low", "_high"))
        estimate = Estimate(value.last().max(), low.min().max(), high.max().max())
        name = f"Furthest {side} the exact update, {form}"
        parts.append(Part(name, estimate, forms.OF_BOUND, at_most=limit, group=group))
    return parts


CLAIMS = [
    Claim(
        "T5",
        "Theorem 5: Algorithm 1's values stay concave, and end at most δ/(1 − α) below V*",
        "concave, 0 to δ/(1 − α)",
        "No learned V may have a positive second difference. The bound concerns a limit, which a "
        "run can suggest but not settle. We use a step that meets Theorem 4's conditions and "
        "settles quickly, and let the exact update on the same path stand in for V*. Over the last "
        "three quarters of the run the learner must stay 0 to δ/(1 − α) below it; a side fails "
        "only if it is breached at every checkpoint there.",
        "theorem5",
        learning_bound,
        cause=forms.GAP,
        repair=f"{forms.BOTH_REPAIRS} Even then the proof does not cover the learner, so its bound "
        "rests on our runs.",
    )
]
