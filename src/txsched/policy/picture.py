"""A policy drawn over SNR and backlog."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from txsched.plots import theme
from txsched.policy.actions import ActionTable
from txsched.schedulers.interface import SLEEP

SLEEP_COLOR, WAIT_COLOR = "0.72", "white"
# It shows this many times the mean backlog, and at least so many packets.
BACKLOGS_SHOWN, LEAST_SHOWN = 3, 20
# Up to this many rows and columns, each cell has its number in it.
NUMBERED = (30, 16)
MOST_TICKS = 9
TITLES = ("When awake: packets to send", "When asleep", "Just after a send: packets to send")


def draw(policy: ActionTable) -> Figure:
    grid = policy.grid[:3]  # of the tail, only its first slot
    # Far enough to see every region wake, or start to send, that ever does so early on.
    starts = np.argmax(grid[:2][-1] > (SLEEP if len(grid) > 1 else 0), axis=-1)
    usual = max(BACKLOGS_SHOWN * policy.figures.get("backlog", 0), 1.5 * np.median(starts))
    grid = grid[..., : int(max(usual, LEAST_SHOWN)) + 1]
    modes, states = grid.shape[:2]
    size = (theme.PANEL_INCHES[0] * modes + 1, 1.25 * theme.PANEL_INCHES[1] * states)
    figure, panels = theme.subplots(states, modes, sharey=True, figsize=size)
    most = max(int(grid.max()), 1)
    sends = colormaps["viridis_r"](np.linspace(0, 0.9, most))
    colors = ListedColormap([SLEEP_COLOR, WAIT_COLOR, *sends])
    for panel, (state, mode) in zip(panels, np.ndindex(states, modes), strict=True):
        actions = grid[mode, state].T
        if mode == 1:
            _cells(panel, actions.clip(max=0), ListedColormap([SLEEP_COLOR, theme.ORANGE]))
        else:
            _cells(panel, actions, colors)
            _number(panel, actions, most)
        _label(panel, policy.edges_db)
        title = TITLES[mode] if modes > 1 else "Packets to send"
        panel.set_title(title + f", traffic state {state}" * (states > 1))
        panel.set_ylabel("" if mode else "Backlog (packets)")
    scale = panels[0].inset_axes((1.03, 0, 0.04, 1))
    norm = BoundaryNorm(np.arange(most + 1) + 0.5, most)
    ticks = MaxNLocator(integer=True, min_n_ticks=1)
    figure.colorbar(ScalarMappable(norm, ListedColormap(sends)), scale, ticks=ticks)
    scale.minorticks_off()
    keys = {
        "Wait": (WAIT_COLOR, grid[::2] == 0),
        "Sleep": (SLEEP_COLOR, grid == SLEEP),
        "Wake": (theme.ORANGE, grid[1:2] >= 0),
    }
    drawn = [Patch(fc=fill, ec="0.4", label=name) for name, (fill, at) in keys.items() if at.any()]
    figure.legend(handles=drawn, loc="outside lower center", ncols=3)
    if policy.due is not None:
        figure.suptitle(f"In any case, send a packet that has waited {policy.due} slots")
    return figure


def _cells(panel: Axes, actions: np.ndarray, colors: ListedColormap) -> None:
    backlogs, regions = actions.shape
    corners = np.arange(regions + 1), np.arange(backlogs + 1) - 0.5
    panel.pcolormesh(*corners, actions, cmap=colors, vmin=SLEEP - 0.5, vmax=colors.N - 1.5)
    panel.grid(False)
    panel.yaxis.set_major_locator(MaxNLocator(integer=True))


def _number(panel: Axes, actions: np.ndarray, most: int) -> None:
    if np.greater(actions.shape, NUMBERED).any():
        return
    for backlog, region in np.argwhere(actions > 0):
        sent = actions[backlog, region]
        ink = "white" if sent > 1 and sent > 0.5 * most else "black"
        panel.text(region + 0.5, backlog, sent, ha="center", va="center_baseline", size=7, c=ink)


def _label(panel: Axes, edges_db: tuple[float, ...]) -> None:
    """The regions are drawn equally wide, with their edges between them."""
    every = len(edges_db) // MOST_TICKS + 1
    places = range(1, len(edges_db) + 1, every)
    panel.set_xticks(places, [f"{edge:.1f}".replace("-", "−") for edge in edges_db[::every]])
    panel.tick_params(bottom=True)
    panel.set_xlabel("SNR at the reference power (dB)")
