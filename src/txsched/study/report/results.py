"""The results as the report reads them, and the HTML that shows a table or a figure."""

import base64
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from txsched.study.analysis.verdicts import Outcome, Verdict
from txsched.study.settings import Study

TEXT = {"id": str, "failing": str}
MARKED = get_args(Verdict) + get_args(Outcome)


@dataclass(frozen=True)
class Results:
    folder: Path  # holds `results` and `paper_figures`
    study: Study

    def table(self, name: str) -> pd.DataFrame:
        table = pd.read_csv(self.folder / "results" / f"{name}.csv", dtype=TEXT)
        return table.fillna({"unit": "", "fair_unit": "", "failing": ""})

    def claim(self, id: str) -> Any:
        return self.table("claims").set_index("id", drop=False).loc[id]

    def parts(self, id: str, baseline: str = "paper") -> pd.DataFrame:
        parts = self.table("claim_parts")
        return parts[(parts["id"] == id) & (parts["baseline"] == baseline)]

    def figure(self, name: str, caption: str) -> str:
        png = base64.b64encode(
            (self.folder / "paper_figures" / f"{name}.png").read_bytes()
        ).decode()
        image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{png}">'
        source = f"<code>snakemake {name}</code>"
        return f"<figure>{image}<figcaption>{escape(caption)} {source}</figcaption></figure>"

    def printed_table(self, name: str) -> str:
        lines = (self.folder / "paper_figures" / f"{name}.md").read_text("utf-8").splitlines()
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
        return html_table(header, [[escape(cell) for cell in row] for row in rows])


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]], id: str | None = None) -> str:
    """Cells are HTML already."""
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    table = f'<table id="{id}">' if id else "<table>"
    return f'<div class="scroll">{table}<tr>{head}</tr>\n{body}</table></div>'


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"


def badge(word: object) -> str:
    return f'<span class="badge {str(word).split()[0]}">{word}</span>' if word in MARKED else ""


def number(value: float, unit: str = "") -> str:
    """Three significant digits, with no exponent."""
    if not math.isfinite(value):
        return "out of reach"
    decimals = min(max(2 - math.floor(math.log10(abs(value) or 1)), 0), 5)
    digits = f"{round(value, decimals) + 0:,.{decimals}f}".replace("-", "−")
    digits = digits.rstrip("0").rstrip(".") if decimals else digits
    return digits + (unit if unit[:1] in ("", "%", "×") else f" {unit}")


def estimate(value: float, low: float, high: float, unit: str = "") -> str:
    shown = math.isfinite(low) and number(low) != number(high)
    return number(value, unit) + (f" ({number(low)} to {number(high)})" if shown else "")


def span(values: pd.Series, unit: str = "") -> str:
    low, high = round(values.min(), 1), round(values.max(), 1)
    return (
        number(high, unit)
        if number(low) == number(high)
        else f"{number(low)} to {number(high, unit)}"
    )


def listed(words: Iterable[str], nothing: str = "none") -> str:
    *first, last = list(words) or [nothing]
    return f"{', '.join(first)} and {last}" if first else last
