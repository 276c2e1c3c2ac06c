"""What every saving is against: what radios do today."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from txsched.comparison.candidates import AT_ONCE, TODAY


class Baseline(NamedTuple):
    name: str
    words: str
    energy: float

    def saving(self, energy: Any) -> Any:
        """In percent."""
        return 100 * (1 - energy / self.energy) if self.energy else energy * np.nan


def find_baseline(points: pd.DataFrame) -> Baseline | None:
    """Send at once, and sleep when allowed; unless waking costs so much that sleep does not pay."""
    at_once = points[points["method"].isin([TODAY, AT_ONCE])]
    if at_once.empty:
        return None
    best = at_once.sort_values(["delivered", "energy"], ascending=[False, True]).iloc[0]
    words = "sending at once"
    if best["method"] == TODAY:
        words += " and sleeping when allowed"
    elif (at_once["method"] == TODAY).any():
        words += " and staying awake"
    return Baseline(best["method"], words, float(best["energy"]))
