"""A policy as the user gets it: its actions, which it can list, draw and save."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from txsched.policy import writing
from txsched.policy.actions import ActionTable
from txsched.settings.scenario import Scenario
from txsched.settings.units import to_db

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# Edges are rounded up to so many decimals of a dB, so that files hold them exactly.
DECIMALS = 4


class Policy(ActionTable):
    @classmethod
    def on_levels(cls, scenario: Scenario, actions: np.ndarray, values: np.ndarray) -> Self:
        edges = scenario.channel.thresholds
        rounded = np.ceil(np.array([to_db(edge) for edge in edges]) * 10**DECIMALS + 1e-6)
        return cls(
            actions, tuple((rounded / 10**DECIMALS).tolist()), values, tail=scenario.tail_slots
        )

    def thresholds(self) -> "pd.DataFrame":
        """A row wherever the action changes as the backlog grows."""
        import pandas as pd

        return pd.DataFrame(writing.rows(self))

    def figure(self) -> "Figure":
        """The actions, drawn over SNR and backlog."""
        from txsched.policy.picture import draw

        return draw(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the thresholds to a .csv or .json file, or the picture to a .png or .pdf."""
        writing.write(self, Path(path))

    def __repr__(self) -> str:
        shown = (f"{name}={value:.4g}" for name, value in list(self.figures.items())[:3])
        return f"Policy({', '.join(shown)})"
