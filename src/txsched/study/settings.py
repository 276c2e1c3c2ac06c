"""The workflow's configuration: a scenario, and how each experiment is run on it."""

import re
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from txsched.errors import InputError
from txsched.model.streams import FIRST_PILOT_SEED
from txsched.settings.base import Settings, suggest
from txsched.settings.readings import Readings
from txsched.settings.scenario import Scenario
from txsched.settings.traffic import PriorityClass, TrafficSettings

MAX_SLOTS = 10_000_000
VERDICT_SEEDS = 200
CLOSEST = {
    "link": {"packet_bits": 1000, "symbol_rate": 1_000_000},
    "readings": {"gap": "vertical", "past_buffer": "continued"},
}
Slots = Annotated[int, Field(ge=100, le=MAX_SLOTS)]
Seeds = Annotated[int, Field(ge=2, le=FIRST_PILOT_SEED)]
Changes = dict[str, dict[str, Any]]


class Fig5(Settings):
    deltas: tuple[NonNegativeFloat, ...] = Field(
        (0, 5, 10, 20, 30), min_length=1, description="δ of each curve, and of Table 3"
    )


class Fig6(Settings):
    delta: float = Field(10, ge=0, description="δ")
    periods: tuple[PositiveInt, ...] = Field(
        (1, 5, 10, 20, 30, 40), min_length=1, description="T of each curve"
    )


class Learner(Settings):
    delta: float = Field(10, ge=0, description="δ of the paper's learner")
    period: int = Field(10, ge=1, description="T of the paper's learner")


class Fig10(Learner):
    slots: Slots = Field(5_000, description="Slots for the paper's learner")
    one_state_slots: Slots = Field(50_000, description="Slots for the one-state learner")


class Priorities(Settings):
    delta: float = Field(10, ge=0, description="δ of Algorithm 2 (assumed)")
    period: int = Field(1, ge=1, description="T of Algorithm 2")
    peaks: tuple[Annotated[float, Field(ge=1.1, le=100)], ...] = Field(
        (1.67, 2, 2.67),
        min_length=1,
        description="Peak rates under which the untuned virtual queue runs, over the mean traffic",
    )
    classes: tuple[PriorityClass, ...] = Field(
        (PriorityClass(weight=1), PriorityClass(weight=0.8)),
        min_length=2,
        max_length=2,
        description="`weight` (paper) and `share` of the traffic (assumed) of the two classes",
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        TrafficSettings.parse({"classes": self.classes})
        return self


class Beyond(Settings):
    price: PositiveFloat = Field(
        0.1, description="Price in `recovery`, and of the early cost in `targets`"
    )
    longest: Slots = Field(64_000, description="Slots in the longest learning curve")
    memory: float = Field(2000, ge=100, description="Memory of the adaptive scheduler that forgets")
    seeds: Seeds = Field(20, description="Seeds for each of the other scenarios")
    elsewhere: Changes = Field(
        {}, description="Other scenarios for the adaptive scheduler: a name, and what differs"
    )


class Theorems(Settings):
    seeds: Seeds = Field(8, description="Seeds for the theorems about learning")
    slots: Slots = Field(200_000, description="Slots in each of those runs")
    small_buffer: int = Field(20, ge=4, le=40, description="B of the models solved by brute force")


class Sensitivity(Settings):
    seeds: Seeds = Field(
        8, description="Seeds for each variant; five times as many for cheap curves"
    )
    points: int = Field(16, ge=3, le=200, description="Points on a variant's curve, at most")
    variants: Changes = Field({}, description="A name, and the settings that it changes")


class Study(Scenario):
    output: str = Field(".", min_length=1, description="Folder for `results` and `paper_figures`")
    seeds: Seeds = Field(20, description="Sample paths behind each point")
    verdict_seeds: Seeds | None = Field(
        None,
        description="The same for curves that are cheap to run, and often noisy. Unset, it is "
        f"`seeds` if you give that, and otherwise {VERDICT_SEEDS}",
    )
    block: int = Field(200, ge=1, description="Seeds in one job")
    slots: Slots = Field(10_000, description="Slots in a run (paper)")
    points: int = Field(24, ge=3, le=200, description="Points on a curve")
    readings: Readings = Readings()
    closest: dict[str, Any] = Field(
        CLOSEST, description="The reading closest to Table 3 and Figs. 5 and 6, by `readings`"
    )
    fig5: Fig5 = Fig5()
    fig6: Fig6 = Fig6()
    fig7: Learner = Learner()
    fig8: Learner = Learner()
    fig9: Learner = Learner()
    fig10: Fig10 = Fig10()
    priorities: Priorities = Priorities()
    beyond: Beyond = Beyond()
    theorems: Theorems = Theorems()
    sensitivity: Sensitivity = Sensitivity()
    scenarios: tuple[str, ...] = Field(
        (), description="Scenario files of your own. `mine.yaml` becomes the target `mine`"
    )
    only: tuple[str, ...] | None = Field(
        None, description="Run just these of the variants and other scenarios; unset, all"
    )

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(link=self.link, traffic=self.traffic, channel=self.channel)

    @property
    def many_seeds(self) -> int:
        given = self.verdict_seeds or "seeds" in self.model_fields_set
        return max(self.verdict_seeds or 0, self.seeds) if given else VERDICT_SEEDS

    @cached_property
    def closest_reading(self) -> Self:
        try:
            return self.changed(self.closest)
        except InputError as error:
            raise InputError(f"closest: {error}") from None

    @property
    def variants(self) -> dict[str, Self]:
        return self._apply(self, self.sensitivity.variants, "sensitivity.variants")

    @property
    def elsewhere(self) -> dict[str, Scenario]:
        return self._apply(self.scenario, self.beyond.elsewhere, "beyond.elsewhere")

    def _apply(self, base: Any, changes: Changes, key: str) -> dict[str, Any]:
        changed = {}
        for name, change in changes.items():
            if not re.fullmatch(r"\w[\w.]*", name) or name == "baseline":
                raise InputError(f"{key} cannot be named {name!r}; use letters, digits and _")
            if self.only is None or name in self.only:
                try:
                    changed[name] = base.changed(change)
                except InputError as error:
                    raise InputError(f"{key}.{name}: {error}") from None
        return changed

    @model_validator(mode="after")
    def _one_queue(self) -> Self:
        if self.traffic.classes:
            raise ValueError("traffic.classes is for scenario files; here, set priorities.classes")
        names = [*self.sensitivity.variants, *self.beyond.elsewhere]
        for name in set(self.only or ()) - set(names):
            raise ValueError(
                f"only has {name}, which is no variant or scenario. {suggest(name, names)}"
            )
        own = self.own_keys + ["a class's utility" for c in self.priorities.classes if c.utility]
        if own:
            raise ValueError(f"the figures cannot have {own[0]}; list such a file in scenarios")
        if self.traffic.states or self.radio:
            raise ValueError(
                "the paper has no radio or traffic states; list such a file in scenarios"
            )
        for key, values in (("fig5.deltas", self.fig5.deltas), ("fig6.periods", self.fig6.periods)):
            if len(set(values)) < len(values):
                raise ValueError(f"{key} = {list(values)} is not allowed; give each value once")
        return self
