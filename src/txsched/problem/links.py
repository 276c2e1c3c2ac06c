"""The paper's link, and a radio."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link
from txsched.model.paths import SamplePath, make_dynamics
from txsched.planning import hindsight, stationary
from txsched.planning.exact import Solution, solve_average, solve_discounted
from txsched.schedulers.adaptive import make_adaptive
from txsched.schedulers.fixed import FixedPolicy
from txsched.schedulers.interface import SLEEP, History, Scheduler
from txsched.schedulers.rules import make_lookup, make_replay
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options

Figures = dict[str, float]

# Slots times buffer: the hindsight bound visits every backlog in every slot.
MAX_HINDSIGHT_STATES = 5 * 10**9


@dataclass(frozen=True)
class Problem:
    """The paper's link. A deadline needs the ages of packets, which the radio's code keeps."""

    scenario: Scenario
    link: Link
    # Where it breaks what the paper assumes of the "utility", the "energy" and so on.
    faults: Mapping[str, str] = field(default_factory=dict)

    rest: ClassVar = 0  # what a sender with nothing to do answers
    columns: ClassVar[tuple[str, ...]] = ()  # of a run's history, beyond the paper's

    @property
    def features(self) -> set[str]:
        """What it has that only some methods can take."""
        return {"classes"} if self.scenario.traffic.classes else set()

    @property
    def natural_price(self) -> float:
        """At which a packet's energy, in a middling slot, is worth a slot of its waiting."""
        return 1 / float(self.link.energy[self.link.levels // 2, 1])

    def solve(self, price: float, average: bool) -> Solution:
        solver = solve_average if average else solve_discounted
        return solver(self.link, make_dynamics(self.scenario), price)

    def evaluate(self, policy: np.ndarray) -> stationary.Performance:
        """What a solution's policy achieves in the long run."""
        return stationary.evaluate(self.link, make_dynamics(self.scenario), policy)

    def achieved(self, solved: Solution, price: float, average: bool) -> Figures:
        """A solution's figures in the long run."""
        delay, energy, loss = self.evaluate(solved.policy)
        sent = self.scenario.load_per_slot * (1 - loss)
        backlog = delay * sent if math.isfinite(delay) else float(self.link.buffer)
        figures = {"delay": delay, "energy": energy, "loss": loss, "backlog": backlog}
        utility = float(self.link.rewards[0] * sent - self.link.holding * backlog)
        more = {"error_bound": float(solved.error_bound), "utility": utility}
        return self._with_cost(figures | more, price)

    def _with_cost(self, figures: Figures, price: float) -> Figures:
        lost = figures["loss"] * self.scenario.load_per_slot
        return (
            {"price": price}
            | figures
            | {"cost": self.priced(figures | {"lost": lost}, price)["cost"]}
        )

    def measured(self, figures: Figures, path: SamplePath, history: History) -> Figures:
        """A run's figures, with whatever the slot loop cannot know."""
        return figures

    def priced(self, figures: Figures, price: float) -> Figures:
        """A run's figures with their cost per slot. The paper's utility is minus the backlog."""
        waiting = -figures["utility"] if "utility" in figures else figures["backlog"]
        cost = waiting + price * figures["energy"] + self.link.overflow_penalty * figures["lost"]
        first = {"price": price} | {name: figures[name] for name in ("delay", "energy", "loss")}
        return first | figures | {"price": price, "cost": cost}

    def fit(self, scheduler: Scheduler, due: int | None = None) -> Scheduler:
        """The scheduler as it runs here, made to send what has waited `due` slots."""
        return scheduler if due is None else _radio().fit(scheduler, self.scenario, due)

    def follow(self, policy: np.ndarray) -> Scheduler:
        """A solution's policy as a scheduler, yet to be fitted."""
        return FixedPolicy(policy)

    def adaptive(self, aim: Aim, options: Options, due: int | None) -> Scheduler:
        if aim.knob == "deadline":
            return _radio().adaptive(self.scenario, aim, options, due)
        return self.fit(make_adaptive(self.link, aim, options), due)

    def hindsight(self, aim: Aim, options: Options, path: SamplePath) -> Scheduler:
        """The best schedule for this path, ready to be replayed."""
        self.check_hindsight(len(path.arrivals))
        if aim.knob == "price":
            return make_replay(hindsight.schedule(self.link, path, aim.value))
        return _radio_hindsight(self, aim, options, path)

    def has_bound(self, path: SamplePath) -> bool:
        """Whether `hindsight` can be worked out for such a path."""
        return True

    def check_hindsight(self, slots: int) -> None:
        if slots * self.link.buffer > MAX_HINDSIGHT_STATES:
            raise InputError(
                f"{slots:,} slots with a buffer of {self.link.buffer:,} are too many for the "
                f"hindsight bound; slots × buffer may be {MAX_HINDSIGHT_STATES:,} at most"
            )

    def check_policy(self) -> None:
        """Whether its optimum can be written as a table."""

    def check_deadline(self) -> None:
        if self.scenario.traffic.classes:
            raise InputError(
                "a deadline cannot go with traffic.classes: it needs the oldest packets to leave "
                "first"
            )


class RadioProblem(Problem):
    """Its policies and values have a first index for the radio's mode."""

    rest = SLEEP
    columns = ("attempts", "mode")

    @property
    def natural_price(self) -> float:
        return _radio().natural_price(self.scenario)

    def solve(self, price: float, average: bool) -> Solution:
        return _radio().solution(self.scenario, price, average)

    def evaluate(self, policy: np.ndarray) -> stationary.Performance:
        return _radio().performance(self.scenario, policy)

    def fit(self, scheduler: Scheduler, due: int | None = None) -> Scheduler:
        return _radio().fit(scheduler, self.scenario, due)

    def follow(self, policy: np.ndarray) -> Scheduler:
        scenario = self.scenario
        return make_lookup(self.link, policy, scenario.channel.thresholds, scenario.tail_slots)

    def adaptive(self, aim: Aim, options: Options, due: int | None) -> Scheduler:
        return _radio().adaptive(self.scenario, aim, options, due)

    def hindsight(self, aim: Aim, options: Options, path: SamplePath) -> Scheduler:
        self.check_hindsight(len(path.arrivals))
        return _radio_hindsight(self, aim, options, path)


def _radio_hindsight(problem: Problem, aim: Aim, options: Options, path: SamplePath) -> Scheduler:
    return problem.fit(make_replay(_radio().best_schedule(problem.scenario, aim, options, path)))


def _radio() -> Any:
    """Imported when needed, so that the paper's link does not wait for it."""
    from txsched.radio import methods

    return methods
