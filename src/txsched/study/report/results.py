"""The results as the report reads them, and the HTML that shows a table or a figure."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from txsched.plots.page import embedded
from txsched.study.settings import Study
from txsched.study.verdicts.rules import Outcome, Verdict

MARKED = get_args(Verdict) + get_args(Outcome)


@dataclass(frozen=True)
class Results:
    folder: Path  # holds `results` and `paper_figures`
    study: Study

    def table(self, name: str) -> pd.DataFrame:
        table = pd.read_csv(self.folder / "results" / f"{name}.csv", dtype={"id": str})
        return table.fillna({"unit": "", "note": ""})

    def claim(self, id: str) -> Any:
        return self.table("claims").set_index("id", drop=False).loc[id]

    def parts(self, id: str, *groups: str) -> pd.DataFrame:
        parts = self.table("claim_parts")
        return parts[(parts["id"] == id) & parts["group"].isin(groups or ["paper"])]

    def note(self, name: str) -> str:
        """What the script that drew it says of a table or figure."""
        return escape((self.folder / f"results/raw/notes/{name}.txt").read_text("utf-8").strip())

    def figure(self, name: str) -> str:
        png = self.folder / "paper_figures" / f"{name}.png"
        if not png.exists():
            return ""
        image = f'<img alt="{name}" src="{embedded(png.read_bytes())}">'
        return f"<figure>{image}<figcaption>{self.note(name)}</figcaption></figure>"

    def printed_table(self, name: str, noted: bool = True) -> str:
        lines = (self.folder / "paper_figures" / f"{name}.md").read_text("utf-8").splitlines()
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
        table = html_table(header, [[escape(cell) for cell in row] for row in rows])
        return table + f"<p>{self.note(name)}</p>" * noted


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]], id: str | None = None) -> str:
    """Cells are HTML already."""
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    table = f'<table id="{id}">' if id else "<table>"
    return f'<div class="scroll">{table}<thead><tr>{head}</tr></thead>\n{body}</table></div>'


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"


def badge(word: object) -> str:
    return f'<span class="badge {str(word).split()[0]}">{word}</span>' if word in MARKED else ""
