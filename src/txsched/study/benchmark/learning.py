"""The online schedulers, per slot: against each other, and against plain NumPy."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from txsched.methods.build import build
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation.loop import run
from txsched.study.benchmark.plain.registry import build_plain
from txsched.study.benchmark.timing import Row, SetUp, Work, race

DENSE, SANDWICH = Options(delta=0, period=1), Options(delta=10, period=1)
TWO_CLASSES = {"traffic": {"classes": [{"weight": 1.0}, {"weight": 0.8}]}}


class Trial(NamedTuple):
    """Runs from the first slot on, all on one path."""

    scenario: Scenario
    price: float
    slots: int
    rounds: int

    def set_up(self, method: str, options: Options, plain: bool = False) -> Work:
        link, aim = make_link(self.scenario), Aim("price", self.price)
        if plain:
            scheduler = build_plain(method, link, aim, options)
        else:
            scheduler = build(method, self.scenario, aim, options)
        return partial(run, scheduler, link, sample_path(self.scenario, self.slots, seed=0))

    def rows(self, task: str, contenders: dict[str, SetUp], alike: bool = False) -> Iterator[Row]:
        timings = race(contenders, self.rounds)
        if alike and not np.array_equal(*(timing.result.sent for timing in timings.values())):
            raise RuntimeError(f"in {task}, {' and '.join(timings)} decide differently")
        for name, timing in timings.items():
            yield Row(task, name, timing.seconds / self.slots, "slot", f"{self.slots} slots")


def sandwich_against_dense(trial: Trial, buffer: int) -> Iterator[Row]:
    trial = trial._replace(scenario=trial.scenario.changed({"link": {"buffer": buffer}}))
    contenders: dict[str, SetUp] = {
        "delta_10": partial(trial.set_up, "learner", SANDWICH),
        "delta_0": partial(trial.set_up, "learner", DENSE),
    }
    return trial.rows(f"algorithm1_{buffer}", contenders)


def ours_against_learner(trial: Trial) -> Iterator[Row]:
    contenders: dict[str, SetUp] = {
        method: partial(trial.set_up, method, SANDWICH)
        for method in ("learner", "learner_mended", "adaptive")
    }
    return trial.rows("ours_against_learner", contenders)


def compiled_against_plain(trial: Trial) -> Iterator[Row]:
    # A packet is worth about 1 to a class and up to 1/(1 − α) to a single queue, so the price falls
    # in step. Otherwise the classes would send nothing.
    with_classes = trial._replace(
        scenario=trial.scenario.changed(TWO_CLASSES),
        price=trial.price * (1 - trial.scenario.link.discount),
    )
    for task, where, method, options in (
        ("batch", trial, "learner", DENSE),
        ("approximate", trial, "learner", SANDWICH),
        ("one_state", trial, "one_state", DENSE),
        ("priority", with_classes, "priority", SANDWICH),
        ("lyapunov", trial, "lyapunov", DENSE),
        ("adaptive", trial, "adaptive", DENSE),
    ):
        compiled = partial(where.set_up, method, options)
        contenders: dict[str, SetUp] = {"txsched": compiled, "numpy": partial(compiled, plain=True)}
        yield from where.rows(task, contenders, alike=True)
