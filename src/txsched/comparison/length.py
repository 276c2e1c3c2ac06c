"""How long a race must be to support its answer, and how long it can afford to be."""

import math
from typing import NamedTuple

import numpy as np

from txsched.comparison.target import Target
from txsched.errors import InputError
from txsched.model.traffic import arrival_distribution
from txsched.problem import make_problem
from txsched.radio.power import make_radio
from txsched.settings.arguments import MAX_DEADLINE, whole
from txsched.settings.inputs import FEWEST_SLOTS
from txsched.simulation.inputs import Inputs
from txsched.simulation.scoring import MAX_QUEUE_SLOTS

MODEL_SLOTS, MODEL_SEEDS = 10_000, 5
# Each slot of a tail is a row in every plan, so from this many on there is one path by default.
LONG_TAIL = 10
# Unless told otherwise, a trace is raced for as long as keeps the hindsight bound to this much
# work, in slots times buffer, and within these lengths.
TRACE_WORK, TRACE_SLOTS = 50_000_000, (10_000, 100_000)
# If none of n packets is late, the true share is below 3/n, with 95% confidence.
RULE_OF_THREE, FEWEST_PACKETS = 3, 100
# What waits at the end is never paid for, so a run should last this many of its longest delays.
DELAYS_A_RUN = 50
# A race of every method is lengthened up to these: slots over all seeds, and hindsight's states.
MOST_SLOTS, MOST_STATES = 1_000_000, 10**9
# It is not worth running for fewer packets than this, if the simple rules can run for more.
WORTHWHILE_PACKETS = 300
# The least and the most packets of a path, and the most slots, where sleep is skipped.
SKIPPING_PACKETS, SKIPPING_SLOTS = (2000, 200_000), 10**12
# The paper's longest mean delay, and a sleeping radio's in units of its own two times.
LONGEST_DELAY, SLEEP_CYCLES, GAPS = 20, 2, 5


class Length(NamedTuple):
    slots: int
    seeds: int
    extended: bool = False  # beyond the usual length, for the sake of the answer
    skips: bool = False  # so long that only the simple rules run, with their sleep skipped


def longest_delay(inputs: Inputs) -> float:
    """Where whole curves end. A radio sleeps more only if it waits out its tail, or a packet."""
    radio = make_radio(inputs.scenario)
    if not radio.can_sleep:
        return LONGEST_DELAY
    gap = 1 / inputs.scenario.load_per_slot
    return max(LONGEST_DELAY, SLEEP_CYCLES * (radio.tail + radio.waking), GAPS * gap)


def packets_needed(target: Target | None) -> int:
    share = target.late if target else 0
    return max(math.ceil(RULE_OF_THREE / share - 1e-9) if share else 0, FEWEST_PACKETS)


def slots_needed(target: Target | None) -> int:
    """On each path."""
    timed = target is not None and target.knob != "budget"
    return math.ceil(DELAYS_A_RUN * target.aim.value) if target and timed else 0


def choose_length(
    inputs: Inputs, target: Target | None, slots: int | None, seeds: int | None, rules_only: bool
) -> Length:
    """`slots` and `seeds` are the user's. With `rules_only`, no other method was asked for."""
    load, end = inputs.scenario.load_per_slot, inputs.slots or math.inf
    usual = _usual(inputs, slots, seeds)
    each = slots_needed(target) or DELAYS_A_RUN * longest_delay(inputs)
    # Chance must not leave a run just short. A trace's packets count once, whatever the seeds.
    in_all = 1.2 * packets_needed(target) / load * (usual.seeds if inputs.traffic else 1)
    most = max(_affordable(inputs, target), usual.slots * usual.seeds)
    paths = seeds or int(np.clip(most // each, 1, usual.seeds))
    wanted = math.ceil(min(max(each, in_all / paths), end))
    worthwhile = min(max(each, min(in_all, WORTHWHILE_PACKETS / load) / paths), end)

    too_far = target is not None and (target.deadline or 0) > MAX_DEADLINE
    if too_far or (slots is None and worthwhile * paths > most):
        if obstacle := _obstacle_to_skipping(inputs, rules_only):
            if target and too_far:
                slot_ms = inputs.scenario.link.slot_ms
                raise InputError(
                    f"a deadline of {target.typed} is {target.deadline:,} slots of {slot_ms:g} ms. "
                    f"Over {MAX_DEADLINE:,}, {obstacle}; or lengthen link.slot_ms"
                )
        else:
            return _skipping(inputs, slots, usual.seeds, max(10 * each, in_all / usual.seeds))
    longer = min(wanted, most // paths)
    if slots is None and longer > usual.slots:
        return _checked(inputs, Length(longer, paths, extended=True))
    return _checked(inputs, usual)


def _usual(inputs: Inputs, slots: int | None, seeds: int | None) -> Length:
    if slots is None:
        longest = int(np.clip(TRACE_WORK // inputs.scenario.link.buffer, *TRACE_SLOTS))
        slots = longest if inputs.measured else MODEL_SLOTS
    seeds = seeds or (
        1 if inputs.measured or inputs.scenario.tail_slots >= LONG_TAIL else MODEL_SEEDS
    )
    errs = inputs.scenario.radio and inputs.scenario.radio.error_rate
    if len(inputs.traces) == 2 and seeds > 1 and not errs:
        raise InputError("two traces make one path, so there is nothing for --seeds to vary")
    return Length(min(slots, inputs.slots or slots), seeds)


def _affordable(inputs: Inputs, target: Target | None) -> int:
    scenario, backlogs = inputs.scenario, inputs.scenario.link.buffer
    if target and target.deadline is not None:
        waiting = 2 * target.deadline * scenario.load_per_slot + len(arrival_distribution(scenario))
        backlogs = min(backlogs, math.ceil(waiting + target.late * packets_needed(target)))
    most = MOST_SLOTS if target else MOST_SLOTS // 5  # whole curves take many more runs
    return min(most, MOST_STATES // (make_radio(scenario).modes * backlogs))


def _obstacle_to_skipping(inputs: Inputs, rules_only: bool) -> str | None:
    if not make_radio(inputs.scenario).can_sleep:
        return "it needs a radio that sleeps: set radio.sleep_mw"
    if inputs.scenario.traffic.states:
        return "the traffic may have no states: give a trace of it"
    if not rules_only:
        return "only the simple rules can race: leave out --method and --scheduler"
    return None


def _skipping(inputs: Inputs, slots: int | None, seeds: int, wanted: float) -> Length:
    fewest, most = (packets / inputs.scenario.load_per_slot for packets in SKIPPING_PACKETS)
    slots = round(min(slots or max(wanted, fewest), most, SKIPPING_SLOTS))
    return Length(min(slots, inputs.lengths.get("traffic", slots)), seeds, True, True)


def _checked(inputs: Inputs, length: Length) -> Length:
    problem = make_problem(inputs.scenario)
    slots = whole("slots", length.slots, FEWEST_SLOTS, MAX_QUEUE_SLOTS)
    if slots * length.seeds * problem.link.queues > MAX_QUEUE_SLOTS:
        raise InputError(f"slots × seeds × classes may be {MAX_QUEUE_SLOTS:,} at most")
    if inputs.measured and problem.link.holding:
        problem.check_hindsight(slots)
    return length
