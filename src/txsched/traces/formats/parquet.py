"""Parquet, through pyarrow."""

from collections.abc import Iterator
from typing import BinaryIO

import pandas as pd

from txsched.traces.formats.extras import require
from txsched.traces.limits import check_row_count, check_unpacked_size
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
        # Without pandas' own metadata, a time that was the index is a column like any other.
        frame = batch.to_pandas(ignore_metadata=True, use_threads=False)
        frame.index += rows + 1
        rows += len(frame)
        yield frame
