"""MATLAB's mat files: through SciPy up to version 7, and through h5py from 7.3."""

import pickle
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from txsched.traces.formats.extras import require
from txsched.traces.formats.matrices import to_frame
from txsched.traces.limits import check_unpacked_size
from txsched.traces.source import Source

HEADER_BYTES = 128
COMPRESSED = 15  # the type of an element
LOAD = """
import io, pickle, sys, scipy.io
variables = scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()), simplify_cells=True)
pickle.dump(variables, sys.stdout.buffer)
"""


def read_mat(source: Source, file: BinaryIO) -> Iterator[pd.DataFrame]:
    from scipy.io import matlab  # only for this format, since it is slow to import

    version, _ = matlab.matfile_version(file)
    if version == 2:
        yield to_frame(source, _hdf5_variables(source, file))
        return
    if version == 1:
        check_unpacked_size(source, _unpacked_size(file))
    variables = _load_apart(file) if version == 1 else matlab.loadmat(file)
    yield to_frame(source, {k: v for k, v in variables.items() if not k.startswith("__")})


def _load_apart(file: BinaryIO) -> dict[str, Any]:
    """In a process of its own, because one wrong type code makes SciPy's C reader crash."""
    file.seek(0)
    command = [sys.executable, "-P", "-c", LOAD]
    child = subprocess.run(command, input=file.read(), capture_output=True, check=False)
    if child.returncode:
        said = child.stderr.decode(errors="replace").splitlines()
        raise ValueError(said[-1] if child.returncode == 1 and said else "SciPy's reader crashed")
    return pickle.loads(child.stdout)  # arrays that the child made, not a pickle from the file


def _unpacked_size(file: BinaryIO) -> int:
    """What the compressed variables declare. SciPy cannot tell it for the fields of a struct."""
    file.seek(0)
    tag = struct.Struct("<II" if file.read(HEADER_BYTES).endswith(b"IM") else ">II")
    total = 0
    while len(start := file.read(tag.size)) == tag.size:
        kind, size = tag.unpack(start)
        end = file.tell() + size
        if kind == COMPRESSED:
            total += tag.unpack(zlib.decompressobj().decompress(file.read(4096), tag.size))[1]
        file.seek(end)
    return total


def _hdf5_variables(source: Source, file: BinaryIO) -> dict[str, np.ndarray]:
    h5py = require(source, "h5py", "matlab")
    found: dict[str, Any] = {}
    with h5py.File(file, "r") as root:
        root.visititems(found.__setitem__)  # follows no link, to another file or otherwise
        stored = {
            name.replace("/", "."): item
            for name, item in found.items()
            if isinstance(item, h5py.Dataset)
            and not (name.startswith("#") or item.external or item.is_virtual)
            and item.attrs.get("MATLAB_class") != b"char"
        }
        check_unpacked_size(source, sum(item.nbytes for item in stored.values()))
        arrays = {name: np.asarray(item) for name, item in stored.items()}
    return {
        name: array["real"] + 1j * array["imag"] if array.dtype.names == ("real", "imag") else array
        for name, array in arrays.items()
    }
