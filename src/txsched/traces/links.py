"""Notices rows of several links read as one, by a column's name or by how it behaves."""

import re

import numpy as np
import pandas as pd

from txsched.traces import names
from txsched.traces.cells import as_text
from txsched.traces.columns import Columns
from txsched.traces.source import Source, listing
from txsched.traces.table import Table

MOST_LINKS = 32
ROWS_PER_LINK = 10  # with fewer, any column of numbers would pass for a label
ADDRESS = re.compile(r"\d+(\.\d+){3}|[0-9a-f]{2}([:-][0-9a-f]{2}){5}", re.IGNORECASE)


class LinkWatch:
    """Columns named like a link are followed to the end; the others are judged by their start."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table, self._columns = table, columns
        taken = [columns.value, columns.time, columns.date, table.place, *dict(columns.where)]
        if table.overheard and columns.value != table.names.index("length"):
            taken.append(table.names.index("destination"))
        self._free = [column for column in range(len(table.names)) if column not in taken]
        self.labels: dict[int, set[str]] = {
            column: set()
            for column in self._free
            if names.names_link(table.names[column]) or table.holds(column, ADDRESS.fullmatch)
        }
        self._places: set[str] = set()

    def see(self, chunk: pd.DataFrame) -> None:
        for column, seen in self.labels.items():
            if len(seen) <= MOST_LINKS:
                seen.update(
                    as_text(chunk[column].drop_duplicates()).str.strip().str.removesuffix(".0")
                )
        place, time = self._table.place, self._columns.time
        if place is not None and len(self._places) <= MOST_LINKS:
            # The items of a list are one series if each has its own time, or there is no other.
            stamps = [] if time is None else [chunk[time]]
            together = pd.MultiIndex.from_arrays([chunk.index, *stamps]).duplicated(keep=False)
            if together.any() and chunk.index.nunique() > 1:
                self._places.update(chunk[place][together])

    def warn(self, source: Source) -> None:
        suspects = dict(self.labels)
        if not self._columns.where:
            labelled = filter(self._tells_links_apart, self._free)
            suspects |= {column: set(self._table.head[column]) for column in labelled}
        if self._table.place is not None:
            suspects[self._table.place] = self._places
        for column, labels in suspects.items():
            advice = f"{source.flag('where')} {self._table.names[column]}="
            said = any(advice in warning for warning in source.warnings)
            if len(links := sorted(labels - {""})) > 1 and not said:
                source.warn(
                    f"rows with different values in column {self._table.label(column)} "
                    f"({listing(links, 4)}) are read together; to pick one link, add "
                    f"{source.flag('where')} {column + 1}={links[0]}"
                )
                return

    def _tells_links_apart(self, column: int) -> bool:
        """Whether it has a few labels that share stamps, take turns or sort the values apart."""
        table, time, value = self._table, self._columns.time, self._columns.value
        name, cells = table.names[column], table.head[column]
        count = len(set(cells))
        if column in self.labels or names.is_familiar(name) or names.words(name) & names.ADAPTED:
            return False
        if not 1 < count <= min(MOST_LINKS, len(cells) / ROWS_PER_LINK):
            return False
        labels = pd.Series(cells, dtype=object)
        if time is not None and len(table.head[time]) == len(cells):
            rows = pd.DataFrame({"stamp": table.head[time], "label": labels})
            shared = rows.duplicated("stamp").sum()
            if shared > len(rows) / 5 and rows.duplicated().sum() < shared / 20:
                return True  # stamps repeat, but hardly ever within one label
        switching = np.mean(labels != labels.shift())
        if (switching > 0.9 and count <= 4) or (switching > 0.2 and "id" in names.words(name)):
            return True
        if switching <= 0.2 or value is None or len(table.head[value]) != len(cells):
            return False
        if names.likely_values({value: table.names[value]}, "traffic"):
            return False  # sizes differ by the type of a frame, on one link too
        values = table.first_numbers(value)
        return bool(values.groupby(labels).diff().abs().mean() < 0.6 * values.diff().abs().mean())
