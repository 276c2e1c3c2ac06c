"""The folder that scores are saved in."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from txsched.errors import InputError
from txsched.files import atomic

NAMES = ("bench.csv", "bench_runs.csv", "bench.tex", "bench.png", "bench.pdf")


def prepare(folder: Path) -> None:
    """Make it before the training, so that none is wasted."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"no permission to write in {folder}")
    if taken := [name for name in NAMES if (folder / name).is_dir()]:
        raise InputError(f"cannot write {folder / taken[0]}: a folder has that name")


def write(folder: Path, contents: Sequence[bytes]) -> list[Path]:
    """One content for each of the names. Either all of the files are replaced, or none."""
    prepare(folder)
    files = [folder / name for name in NAMES]
    with ExitStack() as together:
        for file, content in zip(files, contents, strict=True):
            together.enter_context(atomic(file)).write_bytes(content)
    return files
