"""The grid of claim against variant."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from txsched.plots import theme

COLORS = {"reproduced": "#8ecae6", "partly": "#f3ecc8", "not reproduced": "#f0a675"}
TOPICS = {
    "1": "Table 3",
    "2": "cost of δ",
    "3": "cost of T",
    "4": "beats\nLyapunov",
    "5": "gap\nnarrows",
    "6": "no zero\ndelay",
    "7": "learns\nfaster",
    "8": "2.2 ×\nutility",
    "9": "class\ndelays",
    "10": "near\noptimum",
}


def verdict_grid(table: pd.DataFrame, seeds: int) -> Figure:
    variants, claims = list(table["variant"].unique()), list(table["id"].unique())
    figure, (panel,) = theme.subplots(figsize=(9.6, 1.9 + 0.3 * len(variants)))
    for cell in table.itertuples():
        x, y = claims.index(cell.id), variants.index(cell.variant)
        color = COLORS[cell.verdict]
        panel.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=color, edgecolor="white"))
        text = f"{cell.holds}/{cell.holds + cell.fails + cell.open} {'?' * bool(cell.open)}"
        panel.text(x, y, text.strip(), ha="center", va="center")
    panel.set(xlim=(-0.5, len(claims) - 0.5), ylim=(len(variants) - 0.5, -0.5))
    panel.set_xticks(range(len(claims)), [f"{claim}\n{TOPICS[claim]}" for claim in claims])
    panel.set_yticks(range(len(variants)), [name.replace("_", " ") for name in variants])
    panel.grid(False)
    panel.set_title(
        f"Parts of each claim that hold, on {seeds} seeds (?: some part is too close to call, "
        "or out of reach)"
    )
    handles = [Patch(color=color, label=verdict) for verdict, color in COLORS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    return figure
