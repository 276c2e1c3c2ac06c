"""Tables as Markdown and LaTeX."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tabulate import tabulate

from txsched.files import write_text

FORMATS = {".md": "github", ".tex": "latex_booktabs"}
LATEX = str.maketrans({"δ": r"$\delta$", "±": r"$\pm$", "–": "--"})


def write_table(paths: Iterable[Path], headers: Sequence[str], rows: Sequence[Sequence]) -> None:
    """Write each `.md` and `.tex` among `paths`."""
    for path in paths:
        if path.suffix in FORMATS:
            text = tabulate(rows, headers, FORMATS[path.suffix], disable_numparse=True) + "\n"
            write_text(path, text.translate(LATEX) if path.suffix == ".tex" else text)
