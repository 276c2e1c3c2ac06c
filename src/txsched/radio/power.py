"""One slot of a radio: what it can send, what that draws, and what gets through.

A radio is in one of its modes: 0 is awake, 1 asleep, and 2 onwards count the slots of waking. In
the tail that follows a send it is awake too, and mode −k has k silent slots to go before it may
fall asleep. Tables are indexed by the mode itself, so the tail's rows come last.

An action is the packets to send, or SLEEP, which in the tail only waits. Any other action wakes a
radio that sleeps.

These functions run as plain Python, and are compiled into the kernels that call them.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.extending import register_jitable

from txsched.jit import OPTIONS
from txsched.model.link import radiated_power
from txsched.model.streams import stream
from txsched.schedulers.interface import SLEEP
from txsched.settings.radio import RadioSettings
from txsched.settings.scenario import Scenario

Function = TypeVar("Function", bound=Callable[..., Any])

AWAKE, ASLEEP = 0, 1
# Counts of failures this many standard deviations below the mean are never drawn.
NEVER = 9.0


class Radio(NamedTuple):
    """Powers are in mW."""

    radiated: Any  # at a gain of 1, for 0, 1, 2, … packets
    cap: float
    efficiency: float
    active: float
    idle: float
    sleep: float
    wake: float
    modes: int  # 1 + waking + tail
    waking: int  # slots; 0 if it never sleeps
    tail: int
    error_rate: float

    @property
    def can_sleep(self) -> bool:
        return self.waking > 0

    def plain(self) -> "Radio":
        """The same radio, quicker to step from Python."""
        return self._replace(radiated=self.radiated.tolist())


@lru_cache(maxsize=4)
def make_radio(scenario: Scenario) -> Radio:
    """The scenario's radio, or else the one that costs what the paper's link does."""
    given = scenario.radio or RadioSettings()
    waking, tail = given.wake_slots(scenario.link.slot_ms), scenario.tail_slots
    return Radio(
        radiated=radiated_power(scenario),
        cap=(given.max_mw or math.inf) * (1 + 1e-12),  # rounding must not cost the last packet
        efficiency=float(given.efficiency),
        active=float(given.active_mw),
        idle=float(given.idle_mw),
        sleep=float(given.sleep_mw or 0),
        wake=float(given.wake_mw),
        modes=1 + waking + tail,
        waking=waking,
        tail=tail,
        error_rate=float(given.error_rate),
    )


def draw_luck(seed: int, slots: int) -> np.ndarray:
    """A draw for each slot, which settles its errors for every method alike."""
    return stream(seed, "packet errors").random(slots)


def portable(function: Function) -> Function:
    """Leave a function as Python, and let kernels call it too."""
    return register_jitable(**OPTIONS)(function)


@portable
def step(
    radio: Radio, mode: int, backlog: int, action: int, gain: float, luck: float
) -> tuple[int, int, float, int]:
    """The packets sent, those of them that got through, the power drawn and the next mode."""
    sent, power, mode = act(radio, mode, backlog, action, gain)
    return sent, sent - failures(sent, radio.error_rate, luck), power, mode


@portable
def act(radio: Radio, mode: int, backlog: int, action: int, gain: float) -> tuple[int, float, int]:
    """As much of the action as is possible: the packets sent, the power and the next mode."""
    if action == SLEEP and may_sleep(radio, mode):
        return 0, radio.sleep if mode == ASLEEP else radio.idle, ASLEEP
    if mode > AWAKE:
        return 0, radio.wake, onward(radio, mode)
    sent = max(min(action, backlog), 0)
    if not fits(radio, sent, gain):
        sent = most_packets(radio, gain)
    return sent, drawn(radio, sent, gain), -radio.tail if sent else onward(radio, mode)


@portable
def may_sleep(radio: Radio, mode: int) -> bool:
    return radio.waking > 0 and AWAKE <= mode <= ASLEEP


@portable
def onward(radio: Radio, mode: int) -> int:
    """The next mode, unless the radio sends or is told to sleep."""
    return AWAKE if mode in (AWAKE, radio.waking) else mode + 1


@portable
def drawn(radio: Radio, sent: int, gain: float) -> float:
    """By a radio that is awake."""
    return radio.active + radio.radiated[sent] / (gain * radio.efficiency) if sent else radio.idle


@portable
def fits(radio: Radio, sent: int, gain: float) -> bool:
    return sent < len(radio.radiated) and radio.radiated[sent] <= radio.cap * gain


@portable
def most_packets(radio: Radio, gain: float) -> int:
    low, high = 0, len(radio.radiated) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if fits(radio, middle, gain) else (low, middle - 1)
    return low


@portable
def failures(sent: int, rate: float, luck: float) -> int:
    """The binomial quantile at `luck`. So sending one more never gets fewer through."""
    if rate == 0 or sent == 0:
        return 0
    failed = max(int(sent * rate - NEVER * math.sqrt(sent * rate)), 0)
    log_chance = failed * math.log(rate) + (sent - failed) * math.log1p(-rate)
    if failed:
        log_chance += math.lgamma(sent + 1) - math.lgamma(failed + 1)
        log_chance -= math.lgamma(sent - failed + 1)
    chance = math.exp(log_chance)
    while luck >= chance and failed < sent:
        luck -= chance
        chance *= (sent - failed) / (failed + 1) * rate / (1 - rate)
        failed += 1
    return failed


@portable
def packet_power(radio: Radio, gain: float) -> float:
    """The least that one more delivered packet draws, in the best burst. Its inverse is a price."""
    least = drawn(radio, 1, gain)
    for sent in range(2, most_packets(radio, gain) + 1):
        least = min(least, drawn(radio, sent, gain) / sent)
    return least / (1 - radio.error_rate)
