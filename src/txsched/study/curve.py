"""An experiment as data: which method runs where, and over what range."""

import hashlib
from functools import cache
from typing import Any, Literal

from txsched.settings.base import Settings
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Knob, Options
from txsched.study.settings import Learner, Study

CHANNELS = ("iid", "markov", "moving_average")
# These say where a curve is shown and how precisely, and have no bearing on any one run.
UNLABELLED = {
    "design": "",
    "case": "",
    "name": "",
    "seeds": 0,
    "judged": True,
    "only_counted": False,
}
FOR_BUDGETS = {"price_floor", "subgradient_scale", "queue_scale", "scaled"}
LEARNERS = ("learner", "learner_rescaled", "priority", "one_state", "q_learning", "q_monotone")
SANDWICHES = ("learner", "learner_rescaled", "priority")
# The virtual queue as the paper writes it. Without a peak rate its first slots would ruin it.
LITERAL: dict[str, Any] = {"scaled": False, "price_floor": 0}


class Curve(Settings):
    """One method, swept over a price, a budget or a delay.

    A pilot run places `points` values of the knob so that `measure` covers `span`. With
    `measure = "knob"` they are spread over it geometrically. Energies and budgets in `span` are
    multiples of `unit`, so they suit any link.
    """

    design: str = ""  # the script that asks for it
    case: str = ""  # the reading or the link, where a script has several
    name: str
    seeds: int
    judged: bool = True  # whether a verdict rests on it, so that other readings need it too
    only_counted: bool = False  # that verdict reads its counts of states, and not its energy
    method: str
    scenario: Scenario
    options: Options
    mending: tuple[tuple[str, float], ...] = ()  # fields of `Mending`, and their values
    peak: int | None = None  # the most packets that a slot may send
    slots: int
    points: int
    knob: Knob = "price"
    measure: Literal["delay", "energy", "knob"] = "delay"
    span: tuple[float, float] = (0.1, 20)
    # The least energy that carries the traffic, or that of sending everything at once.
    unit: Literal["least", "at_once"] = "least"
    pilots: int = 3
    placed_by: "Curve | None" = None  # it runs at the same prices as that one
    first_seed: int = 0


@cache
def key(one: Curve) -> str:
    """The same for two curves whose runs are the same."""
    labels: dict[str, Any] = dict.fromkeys(UNLABELLED, True)
    text = one.model_dump_json(exclude=labels | {"placed_by": labels}, exclude_defaults=True)
    return "c" + hashlib.sha256(text.encode()).hexdigest()[:11]


def curve(study: Study, method: str, name: str | None = None, /, **given: Any) -> Curve:
    """A curve with the study's settings, but for the fields and options given."""
    options = study.readings.model_dump()
    options |= {option: given.pop(option) for option in Options.model_fields if option in given}
    given["mending"] = tuple(sorted(given.get("mending", {}).items()))
    # Without the options that it does not read, a curve is shared between readings.
    unread = set() if given.get("knob") == "budget" else set(FOR_BUDGETS)
    if method not in LEARNERS:
        unread.add("step")
    if method not in SANDWICHES or options.get("delta") == 0:
        unread.add("gap")
    if method in SANDWICHES:
        options.setdefault("period", Learner().period)
    if not method.startswith("learner") or method == "learner_mended":
        unread.add("past_buffer")
    return Curve(
        name=name or method,
        method=method,
        scenario=given.pop("scenario", None) or on_channel(study.scenario, study.channel.kind),
        options=Options(**{option: options[option] for option in options.keys() - unread}),
        **{"slots": study.slots, "points": study.points, "seeds": study.seeds} | given,
    )


@cache
def on_channel(scenario: Scenario, kind: str) -> Scenario:
    """The scenario on one kind of channel, without the settings that only the others read."""
    unread = {"markov": {"taps"}, "iid": {"taps", "doppler_hz"}}.get(kind)
    data = scenario.model_dump(exclude_defaults=True)
    channel = data.get("channel", {})
    kept = {
        name: channel[name] for name in channel.keys() - (unread or {"doppler_hz", "transition"})
    }
    return Scenario.parse(data | {"channel": kept | {"kind": kind}})


def peak_of(study: Study, multiple: float) -> int:
    """That multiple of the mean traffic in whole packets, and at least enough to carry it."""
    return max(round(multiple * study.load_per_slot), int(study.load_per_slot) + 1)
