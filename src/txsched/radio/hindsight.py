"""`planning.hindsight` for a radio, and for a deadline.

It also knows how many packets would fail in each slot, so that on its own path nothing beats it.
With a deadline, waiting is free and the energy is least.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.planning.hindsight import arrive, stretches
from txsched.radio.bellman import least, lower, stay_silent
from txsched.radio.power import (
    ASLEEP,
    AWAKE,
    Radio,
    draw_luck,
    drawn,
    failures,
    fits,
    may_sleep,
    onward,
    packet_power,
    step,
)
from txsched.schedulers.interface import SLEEP

FORBIDDEN = 1e200
# The penalty for a late packet is searched for within these powers of ten of a packet's energy.
PENALTY_DECADES, SEARCHES = (-4.0, 8.0), 12


class Course(NamedTuple):
    """A number for each slot."""

    gains: np.ndarray
    luck: np.ndarray
    arrivals: np.ndarray
    ceiling: np.ndarray  # it may leave no more packets than this
    in_time: np.ndarray  # those that it leaves beyond this are overdue
    expiring: np.ndarray  # and this many of them, at most, have only just become so


class Costs(NamedTuple):
    buffer: int
    price: float
    holding: float
    lost: float
    late: float


def schedule(radio: Radio, link: Link, path: SamplePath, price: float) -> np.ndarray:
    """The best action in each slot."""
    costs = Costs(link.buffer, float(price), 1.0, link.overflow_penalty, 0.0)
    return _best(radio, _course(link, path), costs)[0]


def punctual_schedule(
    radio: Radio, link: Link, path: SamplePath, deadline: int, late: float
) -> np.ndarray:
    """The actions of least energy that leave at most this share late, or else the least share.

    Sending at once leaves the shortest queue in every slot, so it shows what cannot be helped.
    A share above that is met by a penalty on late packets, which may leave some of it unused.
    """
    course, costs = _course(link, path), Costs(link.buffer, 1.0, 0.0, 0.0, 0.0)
    shortest = _send_at_once(radio, link, course)
    admitted = np.minimum(course.arrivals, link.buffer - shortest)
    course = _with_deadline(course, admitted, deadline)
    course = course._replace(ceiling=np.maximum(link.buffer - course.arrivals, shortest))
    in_time = course.in_time
    strict = course._replace(ceiling=np.minimum(course.ceiling, np.maximum(in_time, shortest)))
    actions, left = _best(radio, strict, costs)
    allowed = late * course.arrivals.sum() - (course.arrivals - admitted).sum()
    if _missed(course, left) + 1 > allowed:
        return actions
    course = course._replace(ceiling=np.minimum(course.ceiling, in_time + int(allowed)))
    (low, high), unit = PENALTY_DECADES, packet_power(radio, float(np.median(course.gains)))
    for _ in range(SEARCHES):
        middle = (low + high) / 2
        tried, left = _best(radio, course, costs._replace(late=unit * 10**middle))
        if _missed(course, left) <= allowed:
            actions, high = tried, middle
        else:
            low = middle
    return actions


def lenient_schedule(
    radio: Radio, link: Link, path: SamplePath, deadline: int, penalty: float, most: int
) -> tuple[np.ndarray, int]:
    """The actions of least energy + penalty · missed, and the packets that they miss.

    It never has more than `most` overdue at once. Ages are judged as if no packet had been lost,
    so one that was may be counted as late too; without loss the count is exact.
    """
    course = _course(link, path)
    course = _with_deadline(course, course.arrivals, deadline)
    course = course._replace(ceiling=np.minimum(course.ceiling, course.in_time + most))
    actions, left = _best(radio, course, Costs(link.buffer, 1.0, 0.0, penalty, penalty))
    lost = np.maximum(left + course.arrivals - link.buffer, 0).sum()
    return actions, _missed(course, left) + int(lost)


def _with_deadline(course: Course, admitted: np.ndarray, deadline: int) -> Course:
    so_far, slots = np.pad(admitted.cumsum(), (deadline + 2, 0)), len(admitted)
    return course._replace(
        in_time=so_far[deadline + 1 : -1] - so_far[1 : slots + 1],
        expiring=so_far[1 : slots + 1] - so_far[:slots],
    )


def _course(link: Link, path: SamplePath) -> Course:
    arrivals = np.ascontiguousarray(path.arrivals[:, 0])
    no_limit = np.full(len(arrivals), link.buffer)
    luck = draw_luck(path.seed, len(arrivals))
    return Course(path.true_gains(link), luck, arrivals, no_limit, no_limit, no_limit)


def _missed(course: Course, left: np.ndarray) -> int:
    return int(np.clip(left - course.in_time, 0, course.expiring).sum())


def _send_at_once(radio: Radio, link: Link, course: Course) -> np.ndarray:
    """What it leaves in each slot."""
    plain, x, left = radio.plain(), 0, []
    for gain, luck, arrivals in zip(*(column.tolist() for column in course[:3]), strict=True):
        left.append(x - step(plain, AWAKE, x, x, gain, luck)[1])
        x = min(left[-1] + arrivals, link.buffer)
    return np.array(left)


def _best(radio: Radio, course: Course, costs: Costs) -> tuple[np.ndarray, np.ndarray]:
    """The action in each slot, and what it leaves."""
    longest = min(costs.buffer, course.arrivals.sum(), (course.ceiling + course.arrivals).max())
    actions, left = np.zeros((2, len(course.gains)), dtype=np.int64)
    mode, x = AWAKE, 0
    backward = partial(_backward, radio, course, costs)
    for first, W in stretches(len(left), (radio.modes, int(longest) + 1), backward):
        mode, x = _forward(radio, course, costs, first, W, mode, x, actions, left)
    return actions, left


@kernel
def _backward(
    radio: Radio, course: Course, costs: Costs, first: int, values: np.ndarray, J: np.ndarray
) -> None:
    for t in range(first + len(values) - 1, first - 1, -1):
        W, gain, ceiling = values[t - first], course.gains[t], course.ceiling[t]
        size = min(course.ceiling[t - 1] + course.arrivals[t - 1] + 1, J.shape[1]) if t else 1
        empty = J[AWAKE, 0]
        for mode in range(radio.modes):
            row = W[mode, :size]
            arrive(J[mode], empty, course.arrivals[t], costs.holding, costs.lost, row)
            overdue = row[course.in_time[t] :]
            for n in range(len(overdue) * (costs.late > 0)):
                overdue[n] += costs.late * min(n, course.expiring[t])
            row[ceiling + 1 :] = FORBIDDEN
        for mode in range(-radio.tail, radio.waking + 1):
            asleep, onwards = W[ASLEEP % radio.modes], W[onward(radio, mode)]
            stay_silent(radio, costs.price, mode, asleep, onwards, J[mode, :size])
        sending, after = J[-radio.tail, :size], W[-radio.tail, :size]
        start, floor = 0, least(radio, after)
        for sent in range(1, size):
            if not fits(radio, sent, gain):
                break
            cost, start = costs.price * drawn(radio, sent, gain), max(start, sent)
            while start < size and sending[start] <= cost + floor:
                start += 1
            if start == size:
                break
            through = sent - failures(sent, radio.error_rate, course.luck[t])
            lower(sending[start:], cost, after[start - through : size - through])
        for mode in range(1 - radio.tail, AWAKE + 1):  # as in `bellman.minimise`
            lower(J[mode, :size], 0.0, sending)


@kernel
def _forward(
    radio: Radio,
    course: Course,
    costs: Costs,
    first: int,
    values: np.ndarray,
    mode: int,
    x: int,
    actions: np.ndarray,
    left: np.ndarray,
) -> tuple[int, int]:
    """Decide each slot of a stretch. Returns the mode and the backlog after it."""
    for t in range(first, first + len(values)):
        W, gain, luck, best = values[t - first], course.gains[t], course.luck[t], np.inf
        floor = least(radio, W[-radio.tail, : x + 1])
        for action in range(SLEEP * may_sleep(radio, mode), x * (mode <= AWAKE) + 1):
            sent, through, power, after = step(radio, mode, x, action, gain, luck)
            if sent < action or (sent and costs.price * power + floor > best):
                break
            cost = costs.price * power + W[after, x - through]
            if cost < best:
                actions[t], best = action, cost
        _, through, _, mode = step(radio, mode, x, actions[t], gain, luck)
        left[t] = x - through
        x = min(left[t] + course.arrivals[t], costs.buffer)
    return mode, x
