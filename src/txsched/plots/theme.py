"""One look for every figure, and one colour and marker for each method."""

import io
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from txsched.files import atomic

# Seaborn's colour-blind palette.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"
BROWN, PINK, GREY, YELLOW, SKY = "#ca9161", "#fbafe4", "#949494", "#ece133", "#56b4e9"
PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY]
# For users' methods: none of these is the colour of a method that races beside them.
SPARE_COLORS = (RED, "#332288", "#882255", "#999933")
PANEL_INCHES = (4.8, 3.7)
DOTS_PER_INCH = 130
BLANKED = {"pdf": ("CreationDate", "Creator", "Producer"), "png": ("Software",)}

THEME: dict[Any, Any] = {
    "font.sans-serif": ["DejaVu Sans"],  # it comes with matplotlib
    "font.size": 10.5,
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 9.7),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], "0.15"),
    **dict.fromkeys(["xtick.bottom", "ytick.left"], False),
    "axes.titlesize": "medium",
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.edgecolor": "0.8",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "lines.solid_capstyle": "round",
    "text.parse_math": False,  # names from users' files stay plain text
    "pdf.fonttype": 42,
}

DELAY = "Mean delay (slots)"
ENERGY = "Energy per slot (noise units)"
CHANNELS = {"iid": "i.i.d.", "markov": "Markov", "moving_average": "Moving-average"}


class Style(NamedTuple):
    label: str
    color: str
    marker: str = ""
    linestyle: str = "-"


STYLES = {
    "optimal": Style("Discounted optimum", "black"),
    "optimal_average": Style("Long-run average optimum", "black", "", "--"),
    "hindsight": Style("Hindsight bound", "black", "", ":"),
    "upper_bound": Style("Upper bound (water-filling)", "black"),
    "learner": Style("Paper's learner", BLUE, "o"),
    "batch": Style("Paper's learner, δ = 0, T = 1", SKY, "p"),
    "learner_mended": Style("Mended learner (ours)", "#aa3377", "h"),
    "learner_rescaled": Style("Learner, rescaled step (ours)", "#6f4c9b", "P"),
    "priority": Style("Paper's Algorithm 2", BLUE, "o"),
    "lyapunov_queue": Style("Lyapunov, virtual queue", RED, "s"),
    "lyapunov": Style("Lyapunov, fixed weight", ORANGE, "^"),
    "one_state": Style("One-state learner", BROWN, "v"),
    "myopic": Style("No learning (V = 0)", "0.45", "x", "--"),
    "adaptive": Style("Adaptive (ours)", GREEN, "D"),
    "at_once": Style("Send at once", GREY, "", "-."),
    "policy": Style("Table to deploy", "#117733", "s"),
    "wake_cycle": Style("Fixed wake-up cycle", "#aa4499", "o", "--"),
    "sleep_when_empty": Style("Send at once, then sleep", "0.25", "", "-."),
    "sleep_until": Style("Sleep until k packets wait", SKY, "s", "--"),
}


def shades(labels: Mapping[str, str]) -> dict[str, Style]:
    """Styles for one method at several settings, in order."""
    colors = _spread("viridis", len(labels))
    looks = zip(labels.items(), colors, cycle("osD^v<>"))
    return {name: Style(label, color, marker) for (name, label), color, marker in looks}


def spare_styles(labels: Sequence[str]) -> list[Style]:
    """A colour of its own for each of a user's methods, however many."""
    colors = [*SPARE_COLORS, *_spread("turbo", max(len(labels) - len(SPARE_COLORS), 0))]
    return [Style(*look) for look in zip(labels, colors, cycle("*shp<>d"), strict=False)]


def _spread(colormap: str, count: int) -> list[str]:
    return [to_hex(c) for c in mpl.colormaps[colormap](np.linspace(0, 1, count + 2)[1:-1])]


def styles_of(*methods: str) -> dict[str, Style]:
    return {method: STYLES[method] for method in methods}


class ShownFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows only the figures that pyplot made."""
        return image(self, "png")


def subplots(rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, np.ndarray]:
    """A figure in our theme, and its panels in reading order."""
    mpl.rcdefaults()  # a user's own matplotlibrc must not change the bytes
    mpl.rcParams.update(THEME)
    size = options.pop("figsize", (PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows))
    figure = ShownFigure(figsize=size, dpi=DOTS_PER_INCH, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 0.1, 1, 10, with more ticks the less it spans. Call it last."""
    low, high = sorted(axis.get_view_interval())
    steps = (1,) if high > 500 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_locator(NullLocator())


def image(figure: Figure, kind: str) -> bytes:
    """The figure as a "pdf" or a "png", with no date or version in it."""
    file, metadata = io.BytesIO(), dict.fromkeys(BLANKED[kind])
    with _any_script():
        figure.savefig(file, format=kind, dpi=DOTS_PER_INCH, metadata=metadata)
    return file.getvalue()


def images(figure: Figure) -> dict[str, bytes]:
    """Both kinds. Laying out takes longer than drawing, so it is done once, and then stays."""
    if layout := figure.get_layout_engine():
        with _any_script():
            layout.execute(figure)
        figure.set_layout_engine(None)
    return {kind: image(figure, kind) for kind in BLANKED}


@contextmanager
def _any_script() -> Iterator[None]:
    """A user's name for something may be in a script that the font lacks."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def save(figure: Figure, paths: Iterable[Path]) -> None:
    """Write each PDF and PNG among `paths`."""
    drawn = images(figure)
    for path in paths:
        if path.suffix[1:] in drawn:
            with atomic(path) as scratch:
                scratch.write_bytes(drawn[path.suffix[1:]])
