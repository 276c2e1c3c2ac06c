"""Arrays as the columns of one table: npy and npz here, and the variables of a mat file."""

from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
from numpy.lib import format as npy

from txsched.traces import names
from txsched.traces.limits import check_row_count
from txsched.traces.nesting import flat
from txsched.traces.source import Source, listing
from txsched.traces.table import check_column_count


def read_npy(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    """The array has no name, so it takes the file's if that tells a unit, as `snr_db.npy` does."""
    array, stem = _load(source, file), source.path.name.split(".")[0]
    tells = names.value_unit(stem) and array.squeeze().ndim == 1 and array.dtype.kind in "iuf"
    yield to_frame(source, {stem if tells else "": array})


def read_npz(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    arrays = {}
    with ZipFile(file) as archive:
        for name in archive.namelist():
            with archive.open(name) as member:
                arrays[name.removesuffix(".npy")] = _load(source, member)
    yield to_frame(source, arrays)


def _load(source: Source, file: Any) -> np.ndarray:
    """Reads the header first, so that an array beyond the limit is never unpacked."""
    first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, kind = read_header(file)
    if kind.hasobject:
        source.note("skipped", "an array of Python objects, since loading it could run code")
        return np.empty(0, dtype=object)
    check_row_count(source, max(shape, default=0))
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def to_frame(source: Source, variables: Mapping[str, Any]) -> pd.DataFrame:
    """The columns of one length: that of the values, or else the longest."""
    columns: list[tuple[str, np.ndarray]] = []
    others: list[str] = []
    for name, array in _arrays("", variables):
        if array.dtype.kind not in "biufcmMU":
            others.append(f"{name} (objects, which are not loaded)".strip())
        elif array.ndim > 2:
            others.append(f"{name} ({' × '.join(map(str, array.shape))})".strip())
        elif array.size > 1:
            columns += _columns(source, name, array)
    if not columns:
        found = f", but only {listing(others, 10)}" if others else ""
        raise source.error(f"it holds no vector or matrix of numbers{found}")
    length = _length(source, columns)
    check_row_count(source, length)
    others += [f"{name} ({len(array):,} long)" for name, array in columns if len(array) != length]
    if others:
        source.note("skipped", listing(others, 10))
    kept = [(name, array) for name, array in columns if len(array) == length]
    native = (array.astype(array.dtype.newbyteorder("="), copy=False) for _, array in kept)
    frame = pd.DataFrame(dict(enumerate(native)), index=pd.RangeIndex(1, length + 1))
    return frame.set_axis([name for name, _ in kept], axis="columns")


def _arrays(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The arrays in nested structs and records, named as in `log.snr`."""
    if isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
        value = _by_field(value)
    if isinstance(value, Mapping):
        fields = list(value)
    elif not (fields := list(getattr(getattr(value, "dtype", None), "names", None) or [])):
        yield name, np.squeeze(value if isinstance(value, np.ndarray) else np.empty(0))
    for field in fields:
        yield from _arrays(f"{name}.{field}".lstrip("."), value[field])


def _by_field(structs: list[Mapping[str, Any]]) -> dict[Any, np.ndarray]:
    """MATLAB's array of structs, in which an empty field is a missing value."""
    table = pd.DataFrame({k: v for k, v in flat(one).items() if np.isscalar(v)} for one in structs)
    return {
        name: cells.to_numpy(None if cells.dtype.kind in "iufc" else str)
        for name, cells in table.items()
    }


def _columns(source: Source, name: str, array: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """Time runs along the longer side of a matrix."""
    if array.ndim == 1:
        return [(name, array)]
    check_column_count(source, min(array.shape))
    vectors = array.T if array.shape[0] >= array.shape[1] else array
    return [(name and f"{name}[{n}]", vector) for n, vector in enumerate(vectors, start=1)]


def _length(source: Source, columns: list[tuple[str, np.ndarray]]) -> int:
    titles = {place: name for place, (name, _) in enumerate(columns)}
    wanted = names.folded(str(source.options.value or ""))
    asked = [place for place, name in titles.items() if wanted and names.folded(name) == wanted]
    likely = asked or names.likely_values(titles, source.prefix) or titles
    return max(len(columns[place][1]) for place in likely)
