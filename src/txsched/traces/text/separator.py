"""Finds what separates the cells of a line."""

import csv
import re
from statistics import mode

from txsched.settings.trace import SEPARATORS
from txsched.traces.cells import MISSING, is_number, is_stamp, is_value
from txsched.traces.source import Source

# A single column is read with a separator that text files do not contain.
NO_SEPARATOR = "\x1f"
LIST = re.compile(r"\[ *+[-+.\dej]++[ ,;]++[-+.\d][-+.\dej ,;]*+\]")
NESTED = re.compile(r"\[(?:\[list\][ ,;]*)++\]")


def fold_lists(text: str) -> str:
    """Makes one cell of a list such as `[3, -1, 4]`, which loggers seldom put in quotes."""
    return NESTED.sub("[list]", LIST.sub("[list]", text))


def split(line: str, separator: str) -> list[str]:
    line = fold_lists(line)
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell beyond the module's size limit
        cells = [line]
    return [cell.strip() for cell in cells] or [""]


def find_separator(source: Source, lines: list[str]) -> str:
    """The separator of `lines`, which are the start of a file without comments and empty lines."""
    if source.options.separator:
        return SEPARATORS[source.options.separator]
    body = lines[len(lines) // 2 :]  # past any title
    tables = {mark: [split(line, mark) for line in body] for mark in ";|\t, "}
    present = [mark for mark, rows in tables.items() if mode(map(len, rows)) > 1]
    if not (marks := [mark for mark in present if mark != " "]):
        return " " if present else NO_SEPARATOR
    # A tie goes to the earlier mark, so 0,5;1,5 is two numbers.
    best = max(marks, key=lambda mark: sum(is_value(cell) for row in tables[mark] for cell in row))
    if (
        best in "\t,"
        and not _heads(lines[0], best, tables[best])
        and _spaces_do_better(tables[" "], tables[best])
    ):
        return " "
    if best == "," and _is_one_column_with_decimal_commas(source, lines):
        return NO_SEPARATOR
    return best


def _heads(line: str, mark: str, rows: list[list[str]]) -> bool:
    """Whether the line, split at `mark`, has a name for each cell of the rows."""
    cells = split(line, mark)
    return len(cells) == mode(map(len, rows)) and not any(re.match(r"[-+.]?\d", c) for c in cells)


def _spaces_do_better(spaced: list[list[str]], other: list[list[str]]) -> bool:
    """Spaces also occur inside dates and labels, so they must part numbers to count."""

    def joins_numbers(cell: str) -> bool:
        return sum(map(is_number, cell.split())) > 1 and not is_stamp(cell)

    joined = sum(any(map(joins_numbers, row)) for row in other)
    return 2 * joined > len(other) and _tidiness(spaced) > _tidiness(other)


def _tidiness(rows: list[list[str]]) -> float:
    """Near 1 when the rows have equally many cells, all of them values."""
    width = mode(map(len, rows))
    cells = [cell for row in rows if len(row) == width for cell in row]
    return sum(is_value(cell) or cell.lower() in MISSING for cell in cells) / (width * len(rows))


def _is_one_column_with_decimal_commas(source: Source, lines: list[str]) -> bool:
    """Lines such as 12,5 are either one number or two."""
    numeric = [line.strip() for line in lines if is_number(line.strip())]
    pairs = [line.split(",") for line in numeric if re.fullmatch(r"[-+]?\d+,\d+", line)]
    body = [line for line in lines[len(lines) // 2 :] if "," in line]
    if not all(re.fullmatch(r"[-+]?\d+,\d+", line.strip()) for line in body):
        return False
    if source.options.decimal:
        return source.options.decimal == "comma"
    above = lines[: [line.strip() for line in lines].index(numeric[0])]
    header = [line for line in above if re.search(r"[^\W\d]", line) and line.lower() not in MISSING]
    wants_two = source.options.time is not None or str(source.options.value) == "2"
    if wants_two or (header and "," in header[-1]):
        return False
    if header or any(whole == "-0" or re.match(r"0\d", part) for whole, part in pairs):
        return True
    raise source.error(
        f"{','.join(pairs[0])!r} may be one number or two columns; add "
        f"{source.flag('decimal')} comma for one, or {source.flag('separator')} comma for two"
    )
