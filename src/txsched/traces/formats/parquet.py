"""Parquet, through pyarrow."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import pandas as pd

from txsched.traces.formats.extras import require
from txsched.traces.limits import check_row_count, check_unpacked_size
from txsched.traces.nesting import flat, flat_frame
from txsched.traces.source import Source
from txsched.traces.table import CHUNK_ROWS, check_column_count


def read_parquet(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    table = require(source, "pyarrow.parquet", "parquet").ParquetFile(file, pre_buffer=False)
    about = table.metadata
    check_row_count(source, about.num_rows)
    check_column_count(source, about.num_columns)
    groups = map(about.row_group, range(about.num_row_groups))
    check_unpacked_size(source, sum(group.total_byte_size for group in groups))
    rows = 0
    for batch in table.iter_batches(CHUNK_ROWS, use_threads=False):
        index = pd.RangeIndex(rows + 1, (rows := rows + len(batch)) + 1)
        parts = map(_columns, batch.schema.names, batch.columns)
        yield pd.concat(parts, axis="columns").set_axis(index)


def _columns(name: str, column: Any) -> pd.DataFrame:
    """One by one, so that a time that was pandas' index is a column like any other."""
    if not column.type.num_fields:
        return column.to_pandas(use_threads=False).to_frame(name)
    cells = column.to_pylist()
    if hasattr(column.type, "key_type"):  # a map, whose cells come as lists of pairs
        cells = [dict(cell or ()) for cell in cells]
    return flat_frame([flat({name: cell}) for cell in cells], range(len(cells)))
