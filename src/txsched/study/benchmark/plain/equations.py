"""What the transcriptions have in common: Eq. 13, Eq. 20 and the step size."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from txsched.model.link import Link
from txsched.schedulers.multiplier import SLOTS_PER_STEP
from txsched.settings.scheduler import Aim, Options

Values = Callable[[np.ndarray], np.ndarray]  # V, as a function of the backlog


@dataclass
class Foresight:
    """Eq. 20 in one channel state, solved by trying every y. Ties go to the smaller."""

    price: float
    c: np.ndarray
    discount: float
    holding: float
    reward: float = 0.0

    def at(self, x: int, V: Values) -> tuple[int, float]:
        """The best y, and J(x)."""
        y = np.arange(min(x + 1, len(self.c)))
        bracket = self._bracket(x, y, V)
        best = int(bracket.argmax())
        return best, bracket[best]

    def everywhere(self, V: np.ndarray) -> np.ndarray:
        """J at every backlog."""
        # A packet that costs more than any slope of V can repay is never sent. Leaving those out
        # spares the table nearly all of its B² entries.
        most_repaid = self.reward + self.holding + self.discount * np.abs(np.diff(V)).max()
        affordable = np.count_nonzero(self.price * np.diff(self.c[: len(V)]) <= most_repaid)
        x, y = np.arange(len(V)), np.arange(affordable + 1)[:, None]
        return np.where(y <= x, self._bracket(x, y, V.take), -np.inf).max(axis=0)

    def _bracket(self, x: int | np.ndarray, y: np.ndarray, V: Values) -> np.ndarray:
        left = x - y
        utility = self.reward * y - self.holding * left
        return utility - self.price * self.c[y] + self.discount * V(left)


class Price:
    """λ: as given, or following Eq. 13 with one slot's energy for the long-term cost."""

    def __init__(self, aim: Aim, options: Options, falling: bool) -> None:
        scale = options.subgradient_scale if falling else options.queue_scale
        self.budget = aim.value if aim.knob == "budget" else None
        self.value = self.floor = options.price_floor / self.budget if self.budget else aim.value
        self.gain = scale / self.budget**2 if self.budget and options.scaled else 1.0
        self.falling, self.n = falling, 0

    def observe(self, energy: float) -> None:
        if self.budget:
            self.n += 1
            gamma = self.gain / np.ceil(self.n / SLOTS_PER_STEP) if self.falling else self.gain
            self.value = max(self.value + gamma * (energy - self.budget), self.floor)


class Steps:
    """β for each update, counted over all updates or over those of one state."""

    def __init__(self, link: Link, options: Options) -> None:
        self.rule, self.discount = options.step, link.discount
        self.visits: Counter[Hashable] = Counter()

    def next(self, state: Hashable) -> float:
        counted = None if self.rule == "per_slot" else state
        self.visits[counted] += 1
        n = self.visits[counted]
        return 1 / (1 + (1 - self.discount) * (n - 1)) if self.rule == "rescaled" else 1 / n
