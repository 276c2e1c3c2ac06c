"""What to do for each backlog and SNR: all that it takes to follow a policy."""

from dataclasses import dataclass, field

import numpy as np

from txsched.errors import InputError
from txsched.model.link import Link
from txsched.schedulers.rules import Lookup, deciding, make_lookup
from txsched.settings.scenario import Scenario
from txsched.settings.units import from_db


@dataclass(frozen=True, eq=False, repr=False)
class ActionTable:
    """`actions` and `values` are indexed [state, backlog], and with a radio [mode, state, backlog].

    An action is the packets to send, or −1 for sleep. Any other action wakes a sleeping radio.
    """

    actions: np.ndarray
    edges_db: tuple[float, ...]  # a region of the SNR includes its upper edge
    values: np.ndarray | None = None  # the post-decision V, if it was solved for
    due: int | None = None  # a packet that has waited this many slots is sent regardless
    figures: dict[str, float] = field(default_factory=dict)  # what it achieves
    tail: int = 0  # so many of the last modes are the tail's

    @property
    def grid(self) -> np.ndarray:
        """The actions as [mode, traffic state, region, backlog], without the modes of waking."""
        by_mode = deciding(self.actions.reshape(-1, *self.actions.shape[-2:]), self.tail)
        return by_mode.reshape(len(by_mode), -1, len(self.edges_db) + 1, by_mode.shape[-1])

    def scheduler(self, scenario: Scenario, link: Link) -> Lookup:
        grid, radio, traffic = self.grid, scenario.radio, scenario.traffic
        if traffic.classes:
            raise InputError("a table is for one queue, and this scenario has classes")
        if (len(grid) > 1) != bool(radio and radio.sleep_mw is not None):
            has, lacks = ("table", "scenario") if len(grid) > 1 else ("scenario", "table")
            raise InputError(f"the {has} is for a radio that sleeps, and the {lacks} is not")
        if grid.shape[1] not in (1, len(traffic.states)):
            raise InputError(
                f"the table has {grid.shape[1]} traffic states, and the scenario "
                f"{len(traffic.states)}"
            )
        edges = [from_db(edge) for edge in self.edges_db]
        return make_lookup(link, grid, edges, self.tail)
