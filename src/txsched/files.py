"""Writing files so that a crash never leaves half of one."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from txsched.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMULA = re.compile(r"(?![-+]?[\d.]*(e[-+]?\d+)?\Z)\s*[-+=@]")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch file that takes the place of `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Find out before the work, not after it, and without making anything."""
    for file in (folder / name for name in names):
        parent = next(parent for parent in file.absolute().parents if os.path.lexists(parent))
        if not os.path.isdir(parent):  # noqa: PTH112 (Path's may raise)
            raise InputError(f"cannot write {file}: {parent} is not a folder")
        if not os.access(parent, os.W_OK | os.X_OK):
            raise InputError(f"cannot write {file}: no permission to write in {parent}")
        if os.path.isdir(file):  # noqa: PTH112
            raise InputError(f"cannot write {file}: a folder has that name")


def write_together(folder: Path, contents: Mapping[str, bytes]) -> list[Path]:
    """Either all of the files are replaced, or none."""
    check_writable(folder, contents)
    try:
        with ExitStack() as together:
            for name, content in contents.items():
                together.enter_context(atomic(folder / name)).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    return [folder / name for name in contents]


def csv_text(table: "pd.DataFrame", digits: int = 10, index: bool = False) -> str:
    import numpy as np  # here, so that a command's `--help` need not wait for it

    safe = table.rename(index=_as_text, columns=_as_text)
    for place, kind in enumerate(table.dtypes):
        if kind.kind == "O":
            safe.isetitem(place, np.array(list(map(_as_text, table.iloc[:, place])), dtype=object))
    return str(safe.to_csv(index=index, float_format=f"%.{digits}g", lineterminator="\n"))


def _as_text(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a label such as `=1+1` as a formula."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
