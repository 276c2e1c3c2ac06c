"""The folder that a race's files go into. Either all of them are replaced, or none."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from txsched.errors import InputError
from txsched.files import atomic

PAGE = "report.html"
NAMES = (
    "tradeoff.csv",
    "tradeoff.png",
    "tradeoff.pdf",
    "tradeoff_table.csv",
    "tradeoff_table.tex",
    PAGE,
)
# How every page of `compare` has begun. The study's report has the same frame, but not the title.
OUR_PAGE = re.compile(
    rb'<!doctype html>\s*<html lang="en">\s*<head>\s*(<meta [^>]*>\s*)*'
    rb"<title>Delay against energy: "
)


def check_folder(folder: Path, names: Iterable[str] = NAMES) -> None:
    """Find out before the race, not after it, and without making anything."""
    for file in (folder / name for name in names):
        parent = next(parent for parent in file.absolute().parents if os.path.lexists(parent))
        if not os.path.isdir(parent):  # noqa: PTH112 (Path's may raise)
            raise InputError(f"cannot write {file}: {parent} is not a folder")
        if not os.access(parent, os.W_OK | os.X_OK):
            raise InputError(f"cannot write {file}: no permission to write in {parent}")
        if os.path.isdir(file):  # noqa: PTH112
            raise InputError(f"cannot write {file}: a folder has that name")
    if os.path.lexists(page := folder / PAGE) and not _is_ours(page):
        raise InputError(
            f"{page} was not written by `txsched compare`, so it is left as it is; "
            "choose another folder, or move that file"
        )


def write(folder: Path, contents: Mapping[str, bytes]) -> None:
    check_folder(folder, contents)
    try:
        with ExitStack() as together:
            for name, content in contents.items():
                together.enter_context(atomic(folder / name)).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None


def _is_ours(page: Path) -> bool:
    if not os.path.isfile(page):  # noqa: PTH113 (reading a pipe would never end)
        return False
    try:
        with page.open("rb") as file:
            return OUR_PAGE.match(file.read(1000)) is not None
    except OSError:
        return False
