"""Tables as Markdown and LaTeX."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tabulate import tabulate

from txsched.files import write_text

LATEX = str.maketrans(
    {"δ": r"$\delta$", "λ": r"$\lambda$", "α": r"$\alpha$", "±": r"$\pm$", "–": "--"}
)


def latex(headers: Sequence[str], rows: Sequence[Sequence], numbers_right: bool = False) -> str:
    """A `tabular` for the booktabs package, with LaTeX's special characters escaped."""
    align = ["left"] + ["right"] * (len(headers) - 1) if numbers_right and rows else None
    text = tabulate(rows, headers, "latex_booktabs", disable_numparse=True, colalign=align)
    return text.translate(LATEX) + "\n"


def write_table(paths: Iterable[Path], headers: Sequence[str], rows: Sequence[Sequence]) -> None:
    """Write each `.md` and `.tex` among `paths`."""
    for path in paths:
        if path.suffix == ".md":
            write_text(path, tabulate(rows, headers, "github", disable_numparse=True) + "\n")
        elif path.suffix == ".tex":
            write_text(path, latex(headers, rows))
