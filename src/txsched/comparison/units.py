"""How a race's numbers are spoken: in slots and the paper's energy, or in time and mW."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from txsched.plots import theme

MISSING = "-"
TIMES = {"ms": 1, "s": 1e3, "min": 6e4, "h": 3.6e6, "days": 8.64e7, "years": 3.15576e10}


class Units(NamedTuple):
    slot_ms: float | None = None  # if delays are shown as times
    milliwatts: bool = False
    clock: str = "ms"  # their unit then, for people; programs always get ms

    @property
    def slot(self) -> float:
        """The length of a slot, in the unit that is shown."""
        return self.slot_ms / TIMES[self.clock] if self.slot_ms else 1.0

    @property
    def time(self) -> str:
        return self.clock if self.slot_ms else "slots"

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
        if self.slot_ms:
            return duration(slots * self.slot_ms)
        return "1 slot" if (text := number(slots, 3)) == "1" else f"{text} slots"

    def energy(self, value: float) -> str:
        return f"{number(value)} mW" if self.milliwatts else f"an energy of {number(value)} a slot"

    def shown(self, points: pd.DataFrame) -> pd.DataFrame:
        """With every delay in the unit that is shown."""
        return points.assign(**{c: points[c] * self.slot for c in points if c.startswith("delay")})


def clock_for(ms: float) -> str:
    """The unit for tables and axes whose longest delays are about this long."""
    return "ms" if ms < 10 * TIMES["s"] else "s" if ms < TIMES["h"] else "min"


def duration(ms: float, digits: int = 4) -> str:
    """In the longest unit of which it is at least two, but a second is one too."""
    unit = max(
        (u for u in TIMES if ms >= TIMES[u] * (1 + (u != "s"))), key=TIMES.__getitem__, default="ms"
    )
    return f"{number(ms / TIMES[unit], digits)} {unit}"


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
