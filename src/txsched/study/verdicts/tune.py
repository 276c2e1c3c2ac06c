"""Chooses what the paper leaves open about its methods, on seeds that no figure uses.

Both multiplier updates try the same floors and scales. A candidate's score is the percent above
the optimum at equal delay, plus the percent by which it misses its budgets. The floor is one for
both: of those with the fewest runaways over five links, the one with the least sum of the two best
scores. Fig. 10's learners each try the same three steps, scored by the percent above the optimum.
So is, over every link, the one constant of the mended learner: how late its step begins to fall.
"""

from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from txsched.model.streams import FIRST_TUNING_SEED
from txsched.settings.readings import Step
from txsched.simulation.curves import energy_at, excess, means
from txsched.study.curve import CHANNELS, Curve, curve, on_channel
from txsched.study.figures import fig10
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import UP_TO_10, WHOLE_RANGE
from txsched.study.verdicts.readings import UNITS

FLOORS = (0, 0.03, 0.1, 0.3, 1)
SCALES = (0.02, 0.05, 0.1, 0.2, 0.5)
PATIENCES = (1, 5, 10, 20, 40)
OPTIONS = {"learner": "subgradient_scale", "lyapunov": "queue_scale"}
BUDGETS: dict[str, Any] = {"knob": "budget", "measure": "knob", "span": (1.25, 2.75), "points": 4}
# Percent charged for a point that is out of the optimum's range, or that costs more still.
OUT_OF_REACH = 100.0
# A run has run away when its delay is over this many times its point's median, plus one slot.
RUNAWAY = 10
# That happens in the first slots or never, and to few runs, so the trial has many short ones.
# In a short run one long fade can pass for it too, but it does so under every floor alike.
TRIAL_SLOTS, TRIALS_A_SEED = 1000, 15
OTHER_LINKS = {"kilobits": {"link": UNITS["kilobits"]}, "heavy": {"traffic": {"rate_mbps": 3}}}


def curves(study: Study) -> list[Curve]:
    seeds = study.sensitivity.seeds
    apart: dict[str, Any] = {"first_seed": FIRST_TUNING_SEED, "seeds": seeds, "pilots": 1}
    links = {channel: on_channel(study.scenario, channel) for channel in CHANNELS}
    found = []
    for case, scenario in links.items():
        on = apart | {"scenario": scenario, "case": case, "design": "scales"}
        found.append(curve(study, "optimal", span=(0.01, 25), **on))
        for (method, option), floor, scale in product(OPTIONS.items(), FLOORS, SCALES):
            given = {option: scale, "price_floor": floor, "scaled": True}
            found.append(curve(study, method, option, **given, **BUDGETS, **on))
    for case, scenario in (links | study.elsewhere).items():
        on = apart | {"scenario": scenario, "case": case, "design": "patience", "span": (0.1, 10)}
        on["points"] = study.sensitivity.points
        found.append(curve(study, "optimal", **on))
        on["placed_by"] = curve(study, "learner_mended", **on)
        found += [
            curve(study, "learner_mended", str(p), mending={"patience": p}, **on) for p in PATIENCES
        ]
    links |= {name: study.scenario.changed(change) for name, change in OTHER_LINKS.items()}
    for (case, scenario), method, floor in product(links.items(), OPTIONS, FLOORS):
        trial = apart | BUDGETS | {"span": (2, 3), "points": 2, "seeds": TRIALS_A_SEED * seeds}
        trial |= {"slots": TRIAL_SLOTS, "scenario": scenario, "case": case, "design": "runaways"}
        found.append(curve(study, method, price_floor=floor, **trial))
    rough = apart | {"design": "steps", "points": study.sensitivity.points}
    for case, (method, given) in fig10.learners(study).items():
        found.append(curve(study, "optimal", case=case, slots=given["slots"], **rough))
        for step in get_args(Step):
            found.append(curve(study, method, step, case=case, step=step, **given, **rough))
    return found


def run(job: Job) -> None:
    designs = job.runs.by("design")
    scores = multiplier_scores(designs["scales"])
    scores["runaways"] = scores["floor"].map(runaways(designs["runaways"]))
    best = scores.loc[scores.groupby(["floor", "option"])["score"].idxmin()]
    floors = best.groupby("floor").agg({"runaways": "first", "score": "sum"})
    floor = floors.sort_values(["runaways", "score"], kind="stable").index[0]
    scores["best"] = scores.index.isin(best.index) & (scores["floor"] == floor)
    others = step_scores(designs["steps"]), patience_scores(designs["patience"])
    job.write(pd.concat([scores, *others]), digits=4)


def multiplier_scores(runs: Runs) -> pd.DataFrame:
    rows = []
    for one, own in runs.where(knob="budget").entries:
        delay, energy = (means(own, column)[0] for column in ("delay", "energy"))
        optimum = energy_at(runs.where(case=one.case)["optimal"], delay)[0]
        above = np.fmin(100 * (energy / optimum - 1), OUT_OF_REACH).mean()
        missed = np.fmin(100 * abs(energy / np.unique(own["value"]) - 1), OUT_OF_REACH).mean()
        rows.append(
            (one.name, one.options.price_floor, getattr(one.options, one.name), above, missed)
        )
    table = pd.DataFrame(rows, columns=["option", "floor", "scale", "excess", "missed"])
    table = table.groupby(["option", "floor", "scale"], as_index=False).mean()
    return table.assign(score=table["excess"] + table["missed"])


def runaways(runs: Runs) -> dict[float, int]:
    found = dict.fromkeys(map(float, FLOORS), 0)
    for one, own in runs.entries:
        typical = own.groupby("value")["delay"].transform("median")
        found[one.options.price_floor] += int((own["delay"] > RUNAWAY * typical + 1).sum())
    return found


def patience_scores(runs: Runs) -> pd.DataFrame:
    links = runs.by("case").values()
    percent = {
        patience: np.ravel([excess(on[str(patience)], on["optimal"], UP_TO_10)[0] for on in links])
        for patience in PATIENCES
    }
    scores = pd.DataFrame(percent).dropna().mean().fillna(OUT_OF_REACH)
    best = scores.index == scores.idxmin()
    return pd.DataFrame({"option": "patience", "scale": PATIENCES, "score": scores, "best": best})


def step_scores(runs: Runs) -> pd.DataFrame:
    """Over the delays that all three steps reach."""
    rows = []
    for case, own in runs.by("case").items():
        percent = {
            step: excess(own[step], own["optimal"], WHOLE_RANGE)[0] for step in get_args(Step)
        }
        scores = pd.DataFrame(percent).dropna().mean().fillna(OUT_OF_REACH)
        rows += [(f"step of {case}", step, score) for step, score in scores.items()]
    table = pd.DataFrame(rows, columns=["option", "step", "score"])
    return table.assign(best=table.index.isin(table.groupby("option")["score"].idxmin()))
