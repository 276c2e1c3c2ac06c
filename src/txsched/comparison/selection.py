"""Who takes part in a race. With one queue, the first is the yardstick for the others."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from txsched.comparison.candidates import AT_ONCE, POLICY, Candidate
from txsched.comparison.setup import Setup
from txsched.comparison.target import Target
from txsched.errors import InputError
from txsched.methods.catalogue import FOR_CLASSES, ONLINE, SOLVERS, check_deadline
from txsched.methods.plugin import name_of, to_method
from txsched.methods.spec import Entry, is_table
from txsched.model.traffic import arrival_distribution
from txsched.plots.theme import STYLES, Style, spare_styles
from txsched.policy import files
from txsched.policy.table import Policy
from txsched.settings.base import suggest
from txsched.simulation.deploy import LONGEST

# Multiplications in one sweep of value iteration. Without a discount it takes far more sweeps.
MAX_SWEEP_WORK = {"optimal_average": 1_000_000, "optimal": 10_000_000, POLICY: 10_000_000}


def choose(
    setup: Setup,
    methods: Sequence[Entry] = (),
    schedulers: Sequence[Entry] = (),
    labels: Mapping[str, str] | None = None,
    target: Target | None = None,
) -> list[Candidate]:
    """The yardstick, `methods` or else all of ours that suit, `schedulers`, and the baseline."""
    if target and target.knob == "deadline":
        check_deadline(setup.scenario)
    yardsticks = _yardsticks(setup, target)
    usual: list[Entry] = [(None, name) for name in (*yardsticks, *_online(setup))]
    chosen = [_enter(setup, *entry) for entry in (*(methods or usual), *schedulers)]
    first = [_enter(setup, None, name) for name in yardsticks[:1]]
    last = [] if setup.has_classes else [_enter(setup, None, AT_ONCE)]
    candidates = [*first, *(candidate for candidate in chosen if candidate not in first + last)]
    candidates = [one for candidate in candidates for one in _for_target(candidate, target)]
    if target and not setup.has_classes and is_solvable(setup, POLICY):
        candidates.append(Candidate(POLICY, POLICY, STYLES[POLICY]))  # the race solves for it
    return _labelled(_told_apart(candidates + last), labels or {})


def is_solvable(setup: Setup, name: str) -> bool:
    """Whether an optimum, or the table to deploy, is quick enough to solve at many prices."""
    link, counts = setup.link, len(arrival_distribution(setup.scenario))
    buffer = min(link.buffer, LONGEST) if name == POLICY else link.buffer
    return link.states * buffer * (link.states + counts) <= MAX_SWEEP_WORK[name]


def _yardsticks(setup: Setup, target: Target | None) -> list[str]:
    if setup.has_classes:
        return []
    if setup.inputs.measured:
        return ["hindsight"]
    optima = [name for name in ("optimal_average", "optimal") if is_solvable(setup, name)]
    # They are optimal for the mean delay, and under a deadline only one more rule.
    return ["hindsight", *optima[:1]] if target and target.knob == "deadline" else optima


def _online(setup: Setup) -> list[str]:
    if setup.has_classes:
        return list(FOR_CLASSES)
    # With one queue, Algorithm 2 is the learner over again.
    ours = [name for name in ONLINE if name != "priority"]
    return ours + ["sleep_until"] * bool(setup.scenario.radio)


def _enter(setup: Setup, chosen_name: str | None, given: Any) -> Candidate:
    options: dict[str, Any] = {}
    if isinstance(given, Policy) or is_table(given):
        method: Any = given if isinstance(given, Policy) else files.read(Path(given))
        name = "table" if isinstance(given, Policy) else Path(given).name
    else:
        method, options = to_method(given, {})
        name = name_of(method)
    style = _our_style(setup, method) if isinstance(method, str) else Style(f"Yours: {name}", "")
    if written := ", ".join(f"{key}={value}" for key, value in options.items()):
        name, style = f"{name}({written})", Style(f"{style.label}, {written}", "")
    style = style._replace(label=chosen_name or style.label)
    return Candidate(
        chosen_name or name, method, style, options, is_users=not isinstance(method, str)
    )


def _our_style(setup: Setup, method: str) -> Style:
    if method in SOLVERS and setup.inputs.measured:
        raise InputError(
            f"{method} needs a model, and a trace has none; its yardstick is hindsight"
        )
    style = STYLES[method]
    if method in SOLVERS and setup.scenario.channel.kind == "moving_average":
        return style._replace(label=f"{style.label} (fitted chain)")
    return style


def _for_target(candidate: Candidate, target: Target | None) -> list[Candidate]:
    style = candidate.style
    if target and candidate.method == "adaptive":
        # The others get their price after the fact, so it runs on those terms as well.
        stem = style.label.removesuffix(" (ours)")
        style = style._replace(label=style.label.replace(stem, f"{stem}, fixed price"))
        fixed = candidate._replace(name=f"{candidate.name}_fixed_price", style=style)
        return [candidate._replace(steers=True), fixed]
    if target and target.knob == "deadline" and candidate.is_yardstick:
        if candidate.method == "hindsight":
            return [candidate._replace(steers=True)]
        if style == STYLES[str(candidate.method)]:
            return [candidate._replace(style=style._replace(label="Optimum for the mean delay"))]
    return [candidate]


def _told_apart(candidates: list[Candidate]) -> list[Candidate]:
    """A name and a look of its own for each. Ours keep theirs, whoever came first."""
    looks = iter(spare_styles([e.style.label for e in candidates if not e.style.color]))
    taken, apart = [candidate.name for candidate in candidates if candidate.style.color], []
    for candidate in candidates:
        if not candidate.style.color:
            copies = taken.count(candidate.name)
            taken.append(candidate.name)
            suffix, style = f" ({copies + 1})" * bool(copies), next(looks)
            style = style._replace(label=style.label + suffix)
            candidate = candidate._replace(name=candidate.name + suffix, style=style)
        apart.append(candidate)
    by_name = {candidate.name: candidate for candidate in apart}  # one of ours may be listed twice
    for candidate in apart:
        if by_name[candidate.name] != candidate:
            raise InputError(f"two methods are called {candidate.name}; give one another name")
    return list(by_name.values())


def _labelled(candidates: list[Candidate], labels: Mapping[str, str]) -> list[Candidate]:
    names = [candidate.name for candidate in candidates]
    for name in labels:
        if name not in names:
            raise InputError(f"there is no {name!r} to label. {suggest(str(name), names)}")
    return [
        e._replace(style=e.style._replace(label=str(labels.get(e.name, e.style.label))))
        for e in candidates
    ]
