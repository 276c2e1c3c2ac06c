"""The points of a curve: stepped together in lanes, against one run after another."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.lanes import side_by_side
from txsched.simulation.lanes.loop import make_prices, run_lanes
from txsched.simulation.loop import run
from txsched.study.benchmark.learning import Trial
from txsched.study.benchmark.timing import Row, Work, race

MULTIPLES = np.geomspace(0.05, 3, 24)  # of the trial's price
METHODS = ("optimal", "lyapunov", "one_state", "learner_mended", "learner")
TASKS = {method: (method, Options()) for method in METHODS}
TASKS["learner_every_slot"] = ("learner", Options(period=1))


def against_one_by_one(trial: Trial) -> Iterator[Row]:
    link, path = make_link(trial.scenario), sample_path(trial.scenario, trial.slots, seed=0)

    def set_up(method: str, options: Options, together: bool) -> Work:
        aims = (Aim("price", trial.price * multiple) for multiple in MULTIPLES)
        ones = [build(method, trial.scenario, aim, options) for aim in aims]
        if not together:
            return lambda: [run(one, link, path) for one in ones]
        fresh_rule: Any = side_by_side(link, ones)
        return partial(run_lanes, fresh_rule(), make_prices(ones), link, path, [trial.slots])

    for task, (method, options) in TASKS.items():
        ways = {
            "lanes": partial(set_up, method, options, True),
            "one_by_one": partial(set_up, method, options, False),
        }
        for way, timing in race(ways, trial.rounds).items():
            seconds = timing.seconds / (trial.slots * len(MULTIPLES))
            yield Row(f"curve_{task}", way, seconds, "slot", f"{len(MULTIPLES)} points")
