"""Finds the column names among the lines above the data."""

import re
from collections.abc import Callable

from txsched.settings.trace import TraceOptions
from txsched.traces import names
from txsched.traces.cells import CLOCK, DATE, is_value
from txsched.traces.text.separator import NO_SEPARATOR, split

# A spreadsheet's #N/A or #DIV/0! at the start of a line is a cell, not a comment.
COMMENT = r"""[ \t]*"?(?:#(?!N/A|[A-Z/0]+[!?])|%|//|```)"""


def find_header(
    above: dict[int, str], separator: str, first_row: list[str], options: TraceOptions
) -> tuple[int, list[str]] | None:
    """The last line of the header and its names, given the numbered lines above the data."""
    asked = {names.folded(str(column)) for column in (options.value, options.time) if column}

    def familiar(cells: list[str]) -> bool:
        return any(names.is_familiar(cell) or names.folded(cell) in asked for cell in cells)

    plain: dict[int, list[str]] = {}
    commented: dict[int, list[str]] = {}
    for number, line in above.items():
        if re.match(COMMENT, line):
            if cells := _commented_names(line, separator, first_row, familiar):
                commented[number] = cells
        elif cells := _names(line, separator, first_row):
            plain[number] = cells
    candidates = plain
    if not any(map(familiar, plain.values())):  # these may be titles, above a header in a comment
        candidates = plain | {n: cells for n, cells in commented.items() if familiar(cells)}
    if not (candidates := candidates or commented):
        return None
    last = max(candidates)
    cells = candidates[last]
    upper = (plain | commented).get(last - 1)
    if upper and _are_units(cells, familiar(upper)):
        units = [cell.strip("()[]-") for cell in cells] + [""] * len(upper)
        pairs = zip(upper, units, strict=False)
        cells = [f"{name} ({unit})" if unit else name for name, unit in pairs]
    return last, cells


def _names(line: str, separator: str, first_row: list[str]) -> list[str] | None:
    cells = split(line, separator)
    if separator == " " and len(cells) != len(first_row):
        cells = _spaced_names(line, first_row)
    filled = max((column + 1 for column, cell in enumerate(first_row) if cell), default=1)
    too_many = separator == " " and len(cells) > len(first_row)
    return None if len(cells) < filled or too_many or any(map(is_value, cells)) else cells


def _spaced_names(line: str, first_row: list[str]) -> list[str]:
    """Names between spaces, where a space may also stand before a unit or inside a stamp."""
    cells = re.split(r"\s{2,}|\t", line.strip())
    if len(cells) != len(first_row):
        cells = re.split(r"\s+(?![\s(\[])", line.strip())
    if len(cells) == len(first_row) - 1:
        for column, cell in enumerate(first_row[:-1]):
            if DATE.fullmatch(cell) and CLOCK.match(first_row[column + 1]):
                return [*cells[:column], "", *cells[column:]]
    return cells


def _commented_names(
    line: str, separator: str, first_row: list[str], familiar: Callable[[list[str]], bool]
) -> list[str] | None:
    """A comment is a header if it has one name for each column and does not read as prose."""
    text = re.sub(r'^\s*("?)[#%/]+ *((?i:columns|fields):)?', r"\1", line)
    for mark in (separator, "|", ",", " "):
        cells = _names(text, mark, first_row)
        if not cells or len(cells) != len(first_row):
            continue
        if mark not in (" ", NO_SEPARATOR) and len(cells) > 1:
            return cells
        if familiar(cells) and all(len(cell.split()) <= 3 for cell in cells):
            return cells
    return None


def _are_units(cells: list[str], under_names: bool) -> bool:
    """Whether a row of a header holds units, not names."""
    filled = [cell for cell in cells if names.words(cell)]
    units = [cell for cell in filled if cell[0] in "([" or names.words(cell) <= names.UNIT_WORDS]
    if under_names and not any(map(names.is_familiar, set(filled) - set(units))):
        return True  # as in `hh:mm:ss,text,dB`, or a row of dashes
    return 2 * len(units) > len(filled)
