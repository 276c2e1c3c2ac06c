"""A race as the terminal shows it."""

from tabulate import tabulate

from txsched.race.course import Course
from txsched.race.report import Report


def preamble(course: Course) -> str:
    """How the input was understood."""
    lines = []
    for heading, description in course.sections.items():
        lines += [heading, *(f"  {label:<11} {text}" for label, text in description), ""]
    return "\n".join(lines)


def results(report: Report) -> str:
    caption, header, rows = report.table
    align = ["left"] + ["right"] * (len(header) - 1)
    table = tabulate(rows, header, colalign=align, disable_numparse=True)
    return "\n".join(["", caption, table, "", *report.notes, ""])
