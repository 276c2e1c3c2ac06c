"""The two searches for one price: to where a test changes its answer, and to the best of many."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from txsched.simulation.grid import rounded

Tried = TypeVar("Tried")

# The climb tries these powers of two times its first price, and then between the best's
# neighbours, so many times. Under a deadline it ends at this part of that as mean delay.
OCTAVES, REFINEMENTS, LONG_ENOUGH = range(-8, 16, 2), 4, 0.7
# Errors and fades need slack, so packets may be made due this many slots before the deadline.
SLACKS = (0, 1, 2, 3, 5, 8, 13, 21, 34, 55)


def crossing(
    test: Callable[[float], bool],
    start: float,
    stride: float,
    strides: int,
    halvings: int,
    place: Callable[[float], float] = rounded,
) -> tuple[float, float] | None:
    """Walk from `start` by factors of `stride` until the answer changes, and then `bisect`."""
    near, outcome = start, test(start)
    for _ in range(strides):
        if test(far := place(near * stride)) != outcome:
            return bisect(test, near, far, halvings, place)
        near = far
    return None


def bisect(
    test: Callable[[float], bool],
    near: float,
    far: float,
    halvings: int,
    place: Callable[[float], float] = rounded,
) -> tuple[float, float]:
    """Two closer prices, between which the test still changes its answer."""
    outcome = test(near)
    for _ in range(halvings):
        middle = place(math.sqrt(near) * math.sqrt(far))
        near, far = (middle, far) if test(middle) == outcome else (near, middle)
    return near, far


def climb(
    rank: Callable[[float], Any],
    start: float,
    is_past: Callable[[float], bool],
    also: Iterable[float] = (),
) -> float:
    """The price of the least `rank`, which need not fall steadily towards it.

    `is_past` says whether no higher price can do better. Both should remember their runs.
    """
    prices = [*also]
    for octave in OCTAVES:
        prices.append(rounded(start * 2.0**octave))
        if is_past(prices[-1]):
            break
    best, factor = min(prices, key=rank), 2.0
    for _ in range(REFINEMENTS):
        best = min(best, rounded(best / factor), rounded(best * factor), key=rank)
        factor = math.sqrt(factor)
    return best


def leaves_all_to_deadline(unforced: Mapping[str, float], deadline: int) -> bool:
    """Whether a run that was not made to send what is due waits so long that no price matters.

    Batches have a mean delay of half their deadline, so they never get `LONG_ENOUGH`.
    """
    return unforced["delay"] > 2 * deadline or unforced["loss"] + unforced["unsent"] > 0.5


def with_slack(
    run: Callable[[int], Tried],
    deadline: int,
    rank: Callable[[Tried], Any],
    enough: Callable[[Tried], bool],
) -> Tried:
    """The best run as the slack grows. Once it is `enough`, more would only cost more."""
    tried = []
    for slack in sorted({min(slack, deadline) for slack in SLACKS}):
        tried.append(run(slack))
        if enough(tried[-1]):
            break
    return min(tried, key=rank)
