"""What a scheduler has learnt, as plain numbers, and the file that holds them.

A scheduler is rebuilt from its recipe, and its arrays and records are then refilled in place. The
file is NumPy's `.npz`, read with pickle switched off, so loading it runs no code. Of a user's own
utility or energy function it holds the values that the scheduler asked for.
"""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.files import atomic
from txsched.methods.catalogue import METHODS
from txsched.methods.method import Method
from txsched.methods.resolve import resolve
from txsched.model.link import Link
from txsched.policy.actions import ActionTable
from txsched.settings.functions import Recording
from txsched.settings.scenario import Scenario

FORMAT = "txsched scheduler"
# Raise it whenever a method keeps other numbers, or they change their meaning.
VERSION = 2
MAX_BYTES = 2**31
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, MemoryError)

Arrays = dict[str, np.ndarray]


def snapshot(parts: Mapping[str, Any]) -> Arrays:
    return {name: _trimmed(np.asarray(leaf)).copy() for name, leaf in _leaves(parts)}


def refill(parts: Mapping[str, Any], arrays: Arrays, version: int) -> None:
    """The reverse of `snapshot`, into parts that were made by the same recipe."""
    for name, leaf in _leaves(parts):
        saved = arrays.get(name)
        if version == 1 and name.startswith("method."):
            saved = _completed(saved, leaf)
        if saved is None or not _fits(saved, leaf):
            raise InputError(f"its {name} does not fit its method and scenario")
        if isinstance(leaf, np.ndarray):
            _trimmed(leaf)[...] = 0
            leaf[tuple(map(slice, saved.shape))] = saved
        else:
            for field in leaf.dtype.names:
                leaf[field] = saved[field]


def answers(scenario: Scenario) -> Arrays:
    """What the user's functions gave on each grid."""
    return {
        f"{key}:{grid}": values
        for key, term in scenario.terms.items()
        if isinstance(term.function, Recording)
        for grid, values in term.function.answers.items()
    }


def with_answers(data: Any, arrays: Arrays, key: str = "") -> Any:
    """A saved scenario, in which their `answers` stand for the functions."""
    if isinstance(data, list):
        return [with_answers(part, arrays, f"{key}[{i}]") for i, part in enumerate(data, start=1)]
    if not isinstance(data, dict):
        return data
    if data.get("function"):
        own = (name for name in arrays if name.startswith(f"{key}:"))
        return {"function": Recording(None, {name.split(":")[1]: arrays[name] for name in own})}
    return {
        name: with_answers(part, arrays, f"{key}.{name}".lstrip(".")) for name, part in data.items()
    }


def check_version(recipe: Mapping[str, Any]) -> None:
    if recipe["version"] not in range(1, VERSION + 1):
        raise InputError(
            f"it was saved in version {recipe['version']!r:.20} of the format, and this txsched "
            f"reads versions up to {VERSION}"
        )


def method_of(recipe: Mapping[str, Any]) -> Method:
    """Never through `resolve`'s reading of text, which would run a file that the recipe named."""
    if (table := recipe.get("table")) is not None:
        return resolve(ActionTable(**table | {"actions": np.zeros(table["actions"], np.int64)}))
    if recipe["method"] not in METHODS:
        raise InputError(f"its method {recipe['method']!r:.40} is unknown")
    return METHODS[recipe["method"]]


def write(path: Path, recipe: Mapping[str, Any], arrays: Arrays) -> None:
    header = json.dumps({"format": FORMAT, **recipe, "sha256": _digest(arrays)})
    members: Any = {"recipe": np.array(header), **arrays}
    try:
        with atomic(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, **members)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def read(path: Path) -> tuple[dict[str, Any], Arrays]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
        with np.load(path, allow_pickle=False) as file:
            arrays = {name: np.asarray(file[name]) for name in file.files}
        recipe = json.loads(str(arrays.pop("recipe")))
        if not isinstance(recipe, dict) or recipe["format"] != FORMAT:
            raise ValueError("another format")
        if recipe["sha256"] != _digest(arrays):  # kernels check no index that they are given
            raise ValueError("edited")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except DAMAGE:
        raise InputError(f"{path} was not written by Scheduler.save, or is damaged") from None
    return recipe, arrays


def _completed(saved: np.ndarray | None, leaf: Any) -> np.ndarray:
    """`adaptive` keeps more than it did in version 1. What is new starts as in a new scheduler."""
    whole = np.array(leaf)
    if saved is None:
        return whole
    if saved.shape != whole.shape or not {*_fields(saved)} < {*_fields(whole)}:
        return saved
    for field in _fields(saved):
        whole[field] = saved[field]
    return whole


def _fields(array: np.ndarray) -> Any:
    return array.dtype.names or [...]


def _digest(arrays: Arrays) -> str:
    digest = hashlib.sha256()
    for _, array in sorted(arrays.items()):
        for field in _fields(array):  # a record's padding is not kept
            digest.update(array[field].tobytes())
    return digest.hexdigest()


def _trimmed(table: np.ndarray) -> np.ndarray:
    """Without its last rows and columns of zeros. With a large buffer, few are ever written."""
    if table.ndim != 2:
        return table
    written = table != np.zeros((), table.dtype)
    rows, columns = (np.flatnonzero(written.any(axis)).max(initial=-1) + 1 for axis in (1, 0))
    return table[:rows, :columns]


def _fits(saved: np.ndarray, leaf: Any) -> bool:
    if saved.dtype.descr != leaf.dtype.descr or saved.ndim != leaf.ndim:
        return False
    within = all(np.less_equal(saved.shape, leaf.shape))
    return within if leaf.ndim == 2 else saved.shape == leaf.shape


def _leaves(parts: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every array and record in nested NamedTuples. A link is shared and constant, so left out."""
    for name, part in parts.items():
        if isinstance(part, np.ndarray | np.void):
            yield prefix + name, part
        elif hasattr(part, "_asdict") and not isinstance(part, Link):
            yield from _leaves(part._asdict(), f"{prefix}{name}.")
