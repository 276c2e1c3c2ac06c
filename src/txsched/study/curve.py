"""An experiment as data: which method runs where, and over what range."""

import hashlib
from functools import cache
from typing import Any, Literal

from txsched.settings.base import Settings
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Knob, Options
from txsched.study.settings import Study

CHANNELS = ("iid", "markov", "moving_average")
# These say where a curve is shown and how precisely, and have no bearing on any one run.
LABELS = {"design", "case", "name", "seeds", "judged"}
FOR_BUDGETS = {"price_floor", "subgradient_scale", "queue_scale", "scaled"}
LEARNERS = ("learner", "learner_rescaled", "priority", "one_state")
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
    method: str
    scenario: Scenario
    options: Options
    peak: int | None = None  # the most packets that a slot may send
    slots: int
    points: int
    knob: Knob = "price"
    measure: Literal["delay", "energy", "knob"] = "delay"
    span: tuple[float, float] = (0.1, 20)
    # The least energy that carries the traffic, or that of sending everything at once.
    unit: Literal["least", "at_once"] = "least"
    pilots: int = 3
    placed_by: str | None = None  # a method whose pilot it takes, so as to run at the same prices
    first_seed: int = 0


@cache
def key(one: Curve) -> str:
    """The same for two curves whose runs are the same."""
    text = one.model_dump_json(exclude=LABELS, exclude_defaults=True)
    return "c" + hashlib.sha256(text.encode()).hexdigest()[:11]


def curve(study: Study, method: str, name: str | None = None, /, **given: Any) -> Curve:
    """A curve with the study's settings, but for the fields and options given."""
    options = study.readings.model_dump()
    options |= {option: given.pop(option) for option in Options.model_fields if option in given}
    # Without the options that it does not read, a curve is shared between readings.
    unread = set() if given.get("knob") == "budget" else FOR_BUDGETS
    if method not in LEARNERS:
        unread = unread | {"step", "gap"}
    elif method == "one_state" or options.get("delta") == 0:
        unread = unread | {"gap"}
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


def lighter(curves: list[Curve], study: Study, case: str, seeds: int) -> list[Curve]:
    """Curves for another reading of the paper, of which there are many: with fewer points."""
    light = {"case": case, "seeds": seeds, "pilots": 1}
    most = study.sensitivity.points
    return [one.model_copy(update=light | {"points": min(one.points, most)}) for one in curves]


def peak_of(study: Study, multiple: float) -> int:
    """That multiple of the mean traffic in whole packets, and at least enough to carry it."""
    return max(round(multiple * study.load_per_slot), int(study.load_per_slot) + 1)
