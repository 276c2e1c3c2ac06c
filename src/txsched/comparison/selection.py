"""Who takes part in a race. With one queue, the first is the yardstick for the others."""

from collections.abc import Mapping, Sequence
from typing import Any

from txsched.comparison.candidates import AT_ONCE, POLICY, TO_DEPLOY, TODAY, Candidate
from txsched.comparison.length import LONG_TAIL
from txsched.comparison.setup import Setup
from txsched.comparison.sparse import RULES
from txsched.comparison.target import Target
from txsched.errors import InputError
from txsched.methods.build import check_suits
from txsched.methods.catalogue import METHODS
from txsched.methods.method import Method
from txsched.methods.resolve import resolve
from txsched.model.traffic import arrival_distribution
from txsched.plots.theme import STYLES, Style, spare_styles
from txsched.radio.power import make_radio
from txsched.settings.base import suggest
from txsched.settings.inputs import Entry
from txsched.simulation.deploy import LONGEST

# Multiplications in one sweep of value iteration. Without a discount it takes far more sweeps.
MAX_SWEEP_WORK = {"optimal_average": 1_000_000, "optimal": 10_000_000, POLICY: 10_000_000}
MODES_ALLOWED_FOR = 10  # of a radio, in those limits


def choose(
    setup: Setup,
    methods: Sequence[Entry] = (),
    schedulers: Sequence[Entry] = (),
    labels: Mapping[str, str] | None = None,
    target: Target | None = None,
) -> list[Candidate]:
    """The yardstick, `methods` or else all of ours that suit, `schedulers`, and the baselines."""
    if target and target.knob == "deadline":
        setup.problem.check_deadline()
    yardsticks = _yardsticks(setup, target)
    usual: list[Entry] = [(None, name) for name in (*yardsticks, *_usual(setup))]
    chosen = [_enter(setup, *entry) for entry in (*(methods or usual), *schedulers)]
    first = [_enter(setup, None, name) for name in yardsticks[:1]]
    last = [_enter(setup, None, name) for name in _baselines(setup)]
    candidates = [*first, *(candidate for candidate in chosen if candidate not in first + last)]
    candidates = [one for candidate in candidates for one in _for_target(candidate, target)]
    has_table = not (setup.has_classes or setup.sparse or setup.is_own)
    if target and has_table and is_solvable(setup, POLICY):
        candidates.append(Candidate(POLICY, TO_DEPLOY, STYLES[POLICY]))
    candidates += last
    if setup.scenario.can_sleep:
        candidates.sort(key=lambda candidate: candidate.never_sleeps)
    return _labelled(_told_apart(candidates), labels or {})


def left_out(setup: Setup) -> list[str]:
    """A race that had to be lengthened spends no time on methods that never sleep."""
    spared = setup.length.extended and setup.scenario.can_sleep
    return [name for name, method in METHODS.items() if spared and method.role == "paper"]


def is_solvable(setup: Setup, name: str) -> bool:
    """Whether an optimum, or the table to deploy, is quick enough to solve at many prices."""
    link, counts = setup.link, len(arrival_distribution(setup.scenario))
    buffer = min(link.buffer, LONGEST) if name == POLICY else link.buffer
    modes = max(make_radio(setup.scenario).modes / MODES_ALLOWED_FOR, 1)
    return modes * link.states * buffer * (link.states + counts) <= MAX_SWEEP_WORK[name]


def _yardsticks(setup: Setup, target: Target | None) -> list[str]:
    if setup.has_classes or setup.sparse:
        return []
    if setup.inputs.measured or setup.scenario.traffic.every_s:  # the optima know no clock
        return ["hindsight"] * setup.problem.has_bound(setup.paths[0])
    if setup.scenario.link.divisible:  # whose grid is slow to solve
        return ["optimal_average"] * is_solvable(setup, "optimal_average")
    optima = [name for name in ("optimal_average", "optimal") if is_solvable(setup, name)]
    if setup.scenario.can_sleep and "optimal_average" not in optima:
        return ["hindsight"]  # the discounted optimum would rather drop data than wake
    if target and target.knob == "deadline" and setup.scenario.tail_slots >= LONG_TAIL:
        return ["hindsight"]  # the table to deploy is the same optimum, and it is slow to solve
    # They are optimal for the mean delay, and under a deadline only one more rule.
    return ["hindsight", *optima[:1]] if target and target.knob == "deadline" else optima


def _baselines(setup: Setup) -> list[str]:
    return [] if setup.has_classes else [TODAY] * setup.scenario.can_sleep + [AT_ONCE]


def _usual(setup: Setup) -> list[str]:
    if setup.sparse:
        return list(RULES)
    return [
        name
        for name, method in METHODS.items()
        if not method.is_yardstick
        and method.suits(setup.problem)
        and method.raced(setup.scenario)
        and name not in left_out(setup)
    ]


def _enter(setup: Setup, chosen_name: str | None, given: Any) -> Candidate:
    method = resolve(given)
    check_suits(method, setup.problem)
    name = method.name
    style = Style(f"Yours: {name}", "") if method.is_users else _our_style(setup, method)
    if written := ", ".join(f"{key}={value}" for key, value in method.options.items()):
        name, style = f"{name}({written})", Style(f"{style.label}, {written}", "")
    return Candidate(chosen_name or name, method, style._replace(label=chosen_name or style.label))


def _our_style(setup: Setup, method: Method) -> Style:
    if method.role == "optimum" and setup.inputs.measured:
        raise InputError(
            f"{method.name} needs a model, and a trace has none; its yardstick is hindsight"
        )
    style = STYLES.get(method.name, Style(method.name, ""))
    if method.role == "optimum" and setup.scenario.channel.kind == "moving_average":
        return style._replace(label=f"{style.label} (fitted chain)")
    return style


def _for_target(candidate: Candidate, target: Target | None) -> list[Candidate]:
    style = candidate.style
    if target and candidate.method.role == "ours":
        # The others get their price after the fact, so it runs on those terms as well.
        stem = style.label.removesuffix(" (ours)")
        style = style._replace(label=style.label.replace(stem, f"{stem}, fixed price"))
        fixed = candidate._replace(name=f"{candidate.name}_fixed_price", style=style)
        return [candidate._replace(steers=True), fixed]
    if target and target.knob == "deadline" and candidate.is_yardstick:
        if candidate.method.role == "bound":
            return [candidate._replace(steers=True)]
        if style == STYLES[candidate.method.name]:
            return [candidate._replace(style=style._replace(label="Optimum for the mean delay"))]
    return [candidate]


def _told_apart(candidates: list[Candidate]) -> list[Candidate]:
    """A name and a look of its own for each. Ours keep theirs, whoever came first."""
    looks = iter(spare_styles([one.style.label for one in candidates if not one.style.color]))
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
        one._replace(style=one.style._replace(label=str(labels.get(one.name, one.style.label))))
        for one in candidates
    ]
