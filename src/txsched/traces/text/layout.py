"""Works out the shape of the table from the start of the file."""

import io
import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import mode

from txsched.settings.trace import SEPARATORS
from txsched.traces.cells import is_value, missing_marks
from txsched.traces.limits import check_row_count
from txsched.traces.source import Source, counted, unread_format
from txsched.traces.table import mostly
from txsched.traces.text.encoding import BLOCK, Opener
from txsched.traces.text.header import COMMENT, find_header
from txsched.traces.text.separator import NO_SEPARATOR, find_separator, split

HEAD_LINES = 2000
# Comments, empty rows, rows of bare separators, and rules drawn under a header.
IGNORED_LINE = rf"(?:{COMMENT}.*|[ \t,;|\0\x1a]*|[-=]{{4}}[-=+| \t]*)"


@dataclass(frozen=True)
class Layout:
    open: Opener
    separator: str
    first_line: int  # of the data, counted from 1
    header_text: str  # some loggers print it again every so often
    names: list[str]  # empty for a column without a name
    head: list[list[str]]  # the first cells of each column
    stray: str  # a pattern for cells that only some rows have, and that hold nothing


def find_layout(source: Source, opener: Opener) -> Layout:
    lines = _head(opener)
    content = _content(source, lines)
    separator = find_separator(source, list(content.values()))
    layout = _table(source, opener, lines, separator)
    if _is_one_row(source, layout):
        source.note("layout", f"one row, on {source.position_name} {layout.first_line}")
        return _row_as_column(source, layout)
    spelled = {mark: f"separated by {name}s" for name, mark in SEPARATORS.items()}
    parts = [counted(len(layout.names), "column")]
    if separator in spelled and source.position_name == "line":
        parts.append(spelled[separator])
    parts.append("with a header" if any(layout.names) else "no header")
    parts.append(f"data from {source.position_name} {layout.first_line}")
    source.note("layout", ", ".join(parts))
    return layout


def _head(opener: Opener) -> dict[int, str]:
    with opener() as stream:
        lines = stream.read(BLOCK).split("\n")
        cut_short = bool(stream.read(1))
    if cut_short and len(lines[-1]) < BLOCK // 2:  # a longer piece is a trace on one line
        lines.pop()
    return _join_quoted(dict(enumerate(lines[:HEAD_LINES], start=1)))


def _join_quoted(lines: dict[int, str]) -> dict[int, str]:
    """Makes one line of a row with line breaks in a quoted cell."""
    odd = [n for n, line in lines.items() if line.count('"') % 2 and not re.match(COMMENT, line)]
    for first, last in pairwise(odd):
        if first in lines and re.search(r'(^|[,;\t])"[^"]', lines[first]):
            lines[first] += "".join(" " + lines.pop(n) for n in range(first + 1, last + 1))
    return lines


def _content(source: Source, lines: dict[int, str]) -> dict[int, str]:
    content = {n: line for n, line in lines.items() if not re.fullmatch(IGNORED_LINE, line)}
    if not content:
        raise source.error("the file is empty, or holds only comments")
    return content


def _table(source: Source, opener: Opener, lines: dict[int, str], separator: str) -> Layout:
    if stray := _stray_cells(list(_content(source, lines).values()), separator):
        lines = {number: re.sub(stray, "", line) for number, line in lines.items()}
    rows = {number: split(line, separator) for number, line in _content(source, lines).items()}
    first_line = _first_data_line(source, rows)
    above = {n: line for n, line in lines.items() if n < first_line and re.search(r"\w", line)}
    names: list[str] = []
    header_text = ""
    if header := find_header(above, separator, rows[first_line], source.options):
        header_line, names = header
        header_text = lines[header_line]
        # A damaged first row is data all the same, to be refused like any other.
        full = [n for n, row in rows.items() if n > header_line and len(row) >= len(names)]
        first_line = min([first_line, *full])
        # A row of units may be all dashes and blanks, which look like missing values.
        later = [n for n in rows if n > first_line]
        if later and len(names) > 1 and _holds_nothing(source, rows[first_line]):
            first_line = later[0]
    data = [row for n, row in rows.items() if n >= first_line and lines[n] != header_text]
    width = max(len(names), mode(map(len, data)))
    head = [[row[column] for row in data if column < len(row)] for column in range(width)]
    names += [""] * (width - len(names))
    return Layout(opener, separator, first_line, header_text, names, head, stray)


def _stray_cells(lines: list[str], separator: str) -> str:
    """Some loggers print a blank cell in one kind of row, or pad with tabs.

    These are dropped only if that gives all rows one width, which is the header's if there is one.
    """
    mark = re.escape(separator)
    if separator == " " or not re.search(rf"{mark} *{mark}", "\n".join(lines)):
        return ""
    first = next(
        (n for n, line in enumerate(lines) if any(map(is_value, split(line, separator)))), 0
    )
    has_header = first > 0 and separator in lines[first - 1]
    patterns = ["", rf"{mark} +(?={mark})"] + [r"\t *(?=\t)"] * (has_header and separator == "\t")
    for pattern in patterns:
        tidied = (
            re.sub(pattern, "", line) if pattern else line for line in lines[first - has_header :]
        )
        if len({len(split(line, separator)) for line in tidied}) == 1:
            return pattern
    return ""


def _holds_nothing(source: Source, row: list[str]) -> bool:
    return all(cell.lower().strip("[]()") in missing_marks(source) for cell in row)


def _first_data_line(source: Source, rows: dict[int, list[str]]) -> int:
    """The first row that has values where the rows further down have them."""
    marks = missing_marks(source)
    body = [row for row in rows.values() if any(map(is_value, row))]
    if not body:
        given = [name for name in ("separator", "encoding") if getattr(source.options, name)]
        raise source.error(
            f"there are no rows of numbers in the first {HEAD_LINES:,} lines, so this is "
            "an empty table or a format that is not read"
            + "".join(f"; check {source.flag(name)}" for name in given)
        )
    body = body[len(body) // 2 :]
    width = mode(map(len, body))
    columns = zip(*(row for row in body if len(row) == width), strict=True)
    typed = [column for column, cells in enumerate(columns) if mostly(is_value, list(cells))]
    for number, row in rows.items():
        cells = [row[column] for column in typed if column < len(row)]
        fits = all(is_value(cell) or cell.lower() in marks for cell in cells)
        is_title = not any(map(is_value, row)) and any(cell.lower() not in marks for cell in row)
        if len(cells) == len(typed) and fits and not is_title:
            return number
    raise unread_format(source, "text whose lines do not form a table")


def _is_one_row(source: Source, layout: Layout) -> bool:
    many_cells = len(layout.head) > 1 and len(layout.head[0]) == 1
    return many_cells and not any(layout.names) and source.options.time is None


def _row_as_column(source: Source, layout: Layout) -> Layout:
    with layout.open() as stream:
        for _ in range(layout.first_line):
            row = stream.readline().strip()
        if re.search(r"\d", stream.read(BLOCK)) and len(row) > BLOCK // 2:
            raise source.error("several very long rows; put each trace in a column or its own file")
    if layout.separator == " ":
        row = row.replace("\t", " ")
        while "  " in row:  # a regular expression would take twenty times the memory
            row = row.replace("  ", " ")
    check_row_count(source, row.count(layout.separator))
    # An empty cell is a missing value, which an empty line would not be.
    mark = re.escape(layout.separator)
    row = re.sub(rf"{mark} *(?={mark})", f"{layout.separator}-", row)
    column = row.replace(layout.separator, "\n").encode()

    def opener() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(column), encoding="utf-8")

    source.position_name = "cell"
    return _table(source, opener, _head(opener), NO_SEPARATOR)
