"""What each experiment sweeps. Nothing here simulates or draws: the Snakefile reads it."""

from collections.abc import Callable
from typing import Any

from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Method, Options
from txsched.study.curve import Curve
from txsched.study.settings import Learner, Study

CHANNELS = ("iid", "markov", "moving_average")
# Budgets, as multiples of the least energy that carries the traffic.
OVERLOAD_TO_FULL_SERVICE = (0.02, 4)
AMPLE = (10, 1000)
FEASIBLE = (1.25, 3)
CANDIDATE_SCALES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5)


def fig5(study: Study) -> list[Curve]:
    learners = [
        curve(study, "learner", f"delta_{delta:g}", delta=delta, period=1)
        for delta in study.fig5.deltas
    ]
    return [curve(study, "optimal"), *learners]


def fig6(study: Study) -> list[Curve]:
    learners = [
        curve(study, "learner", f"period_{period}", delta=study.fig6.delta, period=period)
        for period in study.fig6.periods
    ]
    return [curve(study, "optimal"), *learners]


def against_lyapunov(study: Study, learner: Learner, channel: str) -> list[Curve]:
    on = {"scenario": on_channel(study.scenario, channel)}
    ample = {"knob": "budget", "measure": "knob", "span": AMPLE, "points": 3}
    return [
        curve(study, "optimal", **on),
        curve(study, "learner", knob="budget", **learner.model_dump(), **on),
        curve(study, "lyapunov", "lyapunov_queue", knob="budget", **on),
        curve(study, "lyapunov", **on),
        # Off the figure: can Lyapunov reach zero delay when energy is no object?
        curve(study, "lyapunov", "ample_lyapunov_queue", **ample, **on),
        curve(study, "lyapunov", "ample_lyapunov", span=(1e-4, 0.1), points=3, **on),
    ]


def fig10(study: Study) -> list[Curve]:
    learner, longer = study.fig10.model_dump(), study.fig10.one_state_slots
    del learner["one_state_slots"]
    return [
        curve(study, "optimal", slots=study.fig10.slots),
        curve(study, "optimal", "optimal_long", slots=longer),
        curve(study, "learner", **learner),
        curve(study, "one_state", slots=longer),
        curve(study, "one_state", "one_state_rescaled", slots=longer, step="rescaled"),
        curve(study, "one_state", "one_state_per_slot", slots=longer, step="per_slot"),
    ]


def priorities(study: Study) -> list[Curve]:
    learner = study.priorities.model_dump(exclude={"classes"})
    both = {"scenario": with_classes(study), "span": OVERLOAD_TO_FULL_SERVICE}
    return [
        curve(study, "priority", measure="energy", **both, **learner),
        curve(
            study,
            "lyapunov",
            "lyapunov_queue",
            knob="budget",
            measure="knob",
            weighted=False,
            **both,
        ),
        curve(study, "lyapunov", measure="energy", **both),
    ]


def frontier(study: Study) -> list[Curve]:
    """Every method at fixed prices, on each channel."""
    scenarios = [on_channel(study.scenario, channel) for channel in CHANNELS]
    return [one for on in scenarios for one in _contenders(study, scenario=on)]


def learning(study: Study) -> list[Curve]:
    """Every method at one price, stopped after ever more slots."""
    price = {"measure": "knob", "span": (study.beyond.price,) * 2, "points": 1}
    lengths = [125 * 2**n for n in range(20) if n < 4 or 125 * 2**n <= study.beyond.longest]
    scenarios = [on_channel(study.scenario, channel) for channel in CHANNELS[:2]]
    return [
        one
        for on in scenarios
        for slots in lengths
        for one in _contenders(study, scenario=on, slots=slots, **price)
    ]


def steering(study: Study) -> list[Curve]:
    scenarios = [on_channel(study.scenario, channel) for channel in CHANNELS[:2]]
    return [one for on in scenarios for one in _steered(study, scenario=on)]


def elsewhere(study: Study) -> list[Curve]:
    """The adaptive scheduler, with the same settings, on links that it was not made for."""
    curves = []
    for name, scenario in study.elsewhere.items():
        on = {"scenario": scenario, "design": name}
        curves += [curve(study, m, **on) for m in ("optimal", "optimal_average", "adaptive")]
        curves += _steered(study, **on)
    return curves


def tuning(study: Study) -> list[Curve]:
    """The same candidate scales for both multiplier updates."""
    curves = []
    scaled: dict[Method, str] = {"learner": "subgradient_scale", "lyapunov": "queue_scale"}
    for channel in CHANNELS:
        on = {"scenario": on_channel(study.scenario, channel)}
        curves.append(curve(study, "optimal", **on))
        for scale in CANDIDATE_SCALES:
            budget = on | {"knob": "budget", "scaled": True}
            curves += [
                curve(study, method, f"{option}={scale:g}", **budget, **{option: scale})
                for method, option in scaled.items()
            ]
    return curves


# The experiments on which the paper's claims are judged.
REPLICATION: dict[str, Callable[[Study], list[Curve]]] = {
    "fig5": fig5,
    "fig6": fig6,
    "fig7": lambda study: against_lyapunov(study, study.fig7, "iid"),
    "fig8": lambda study: against_lyapunov(study, study.fig8, "markov"),
    "fig9": lambda study: against_lyapunov(study, study.fig9, "moving_average"),
    "fig10": fig10,
    "priorities": priorities,
}
DESIGNS = REPLICATION | {f.__name__: f for f in (frontier, learning, steering, elsewhere, tuning)}


def design(study: Study, name: str) -> list[Curve]:
    return [one.model_copy(update={"design": one.design or name}) for one in DESIGNS[name](study)]


def replication(study: Study, unlike: Study | None = None) -> list[Curve]:
    """Every curve behind the claims, less those that the study `unlike` has too."""
    shared = replication(unlike) if unlike else []
    return [one for name in REPLICATION for one in design(study, name) if one not in shared]


def curve(study: Study, method: Method, name: str | None = None, /, **given: Any) -> Curve:
    """A curve with the study's settings, but for the fields and options given."""
    options = study.readings.model_dump()
    options |= {key: given.pop(key) for key in Options.model_fields if key in given}
    if given.get("knob") != "budget":  # then a change of scale need not rerun this curve
        options = {key: value for key, value in options.items() if "scale" not in key}
    usual = {"slots": study.slots, "points": study.points}
    scenario = given.pop("scenario", None) or on_channel(study.scenario, study.channel.kind)
    return Curve(
        name=name or method,
        method=method,
        scenario=scenario,
        options=Options(**options),
        **usual | given,
    )


def on_channel(scenario: Scenario, kind: str) -> Scenario:
    """The scenario on one kind of channel, without the settings that only the others read."""
    unread = {"markov": {"taps"}, "iid": {"taps", "doppler_hz"}}.get(kind)
    channel = scenario.channel.model_dump(exclude=unread or {"doppler_hz", "transition"})
    return Scenario.parse(scenario.model_dump() | {"channel": channel | {"kind": kind}})


def with_classes(study: Study) -> Scenario:
    scenario = on_channel(study.scenario, study.channel.kind)
    return scenario.changed({"traffic": study.priorities.model_dump(include={"classes"})})


def halved_gain(scenario: Scenario) -> Scenario:
    """The link after the change that `recovery` measures."""
    return scenario.changed({"channel": {"mean_gain": scenario.channel.mean_gain / 2}})


def _contenders(study: Study, **given: Any) -> list[Curve]:
    return [
        curve(study, "optimal", **given),
        curve(study, "optimal_average", **given),
        curve(study, "adaptive", **given),
        curve(study, "adaptive", "adaptive_discounted", horizon="discounted", **given),
        curve(study, "learner", **given),
        curve(study, "learner_rescaled", **given),
        curve(study, "learner", "batch", delta=0, period=1, **given),
        curve(study, "learner_rescaled", "batch_rescaled", delta=0, period=1, **given),
        curve(study, "lyapunov", **given),
        curve(study, "one_state", **given),
    ]


def _steered(study: Study, **given: Any) -> list[Curve]:
    targets = given | {"measure": "knob", "points": 5, "window": study.slots}
    return [
        curve(study, "adaptive", "adaptive_budget", knob="budget", span=FEASIBLE, **targets),
        curve(study, "adaptive", "adaptive_delay", knob="delay", span=(0.2, 20), **targets),
    ]
