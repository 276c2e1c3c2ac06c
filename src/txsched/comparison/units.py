"""How a race's numbers are spoken: in slots and the paper's energy, or in ms and mW."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.plots import theme

MISSING = "-"


class Units(NamedTuple):
    slot_ms: float | None = None  # if delays are shown in ms
    milliwatts: bool = False

    @property
    def slot(self) -> float:
        """The length of a slot, in the unit that is shown."""
        return self.slot_ms or 1.0

    @property
    def time(self) -> str:
        return "ms" if self.slot_ms else "slots"

    @property
    def quantity(self) -> str:
        return "power" if self.milliwatts else "energy"

    @property
    def delay_axis(self) -> str:
        return f"Mean delay ({self.time})"

    @property
    def energy_axis(self) -> str:
        return "Mean power drawn (mW)" if self.milliwatts else theme.ENERGY

    def delay(self, slots: float) -> str:
        text = number(slots * self.slot, 3)
        return "1 slot" if (text, self.time) == ("1", "slots") else f"{text} {self.time}"

    def energy(self, value: float) -> str:
        return f"{number(value)} mW" if self.milliwatts else f"an energy of {number(value)} a slot"

    def shown(self, points: pd.DataFrame) -> pd.DataFrame:
        """With every delay in the unit that is shown."""
        return points.assign(**{c: points[c] * self.slot for c in points if c.startswith("delay")})


def number(value: float, digits: int = 4) -> str:
    """Without an exponent, unless it is very large or small."""
    return f"{float(f'{value:.{digits}g}'):g}" if np.isfinite(value) else MISSING


def percent(value: float) -> str:
    """A tenth of a point matters near 0, and near 100, which a saving never quite reaches."""
    if not np.isfinite(value):
        return MISSING
    if 99.9 < value < 100:
        return ">99.9"
    return number(value, 3) if abs(value) >= 1000 else f"{round(value, 1) + 0:.1f}"
