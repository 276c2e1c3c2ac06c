"""A race as the terminal shows it."""

from tabulate import tabulate

from txsched.comparison.report import Report
from txsched.comparison.tables import Table


def text(report: Report) -> str:
    """The conclusion first, and how the input was understood last."""
    blocks = [report.conclusion, *(f"Warning: {warning}" for warning in report.warnings)]
    blocks += [*map(_table, report.tables), "\n".join(report.notes)]
    for heading, description in report.setup.sections.items():
        blocks.append("\n".join([heading, *(f"  {key:<11} {said}" for key, said in description)]))
    return "\n\n".join(blocks)


def _table(table: Table) -> str:
    align = ["left"] + ["right"] * (len(table.header) - 1)
    cells = tabulate(
        table.rows, table.header, colalign=align if table.rows else None, disable_numparse=True
    )
    return f"{table.caption}\n{cells}"
