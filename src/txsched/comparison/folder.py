"""The folder that a race's files go into."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from txsched.errors import InputError
from txsched.files import check_writable

PAGE = "report.html"
NAMES = (
    "tradeoff.csv",
    "tradeoff.png",
    "tradeoff.pdf",
    "tradeoff_table.csv",
    "tradeoff_table.tex",
    PAGE,
)
POLICY_NAMES = ("policy.csv", "policy.json", "policy.png")
# Others use these names too, so a file is replaced only if it begins as ours do. The study's report
# has the frame of our page, but not its title.
BEGINNINGS = {
    PAGE: rb'<!doctype html>\s*<html lang="en">\s*<head>\s*(<meta [^>]*>\s*)*'
    rb"<title>Delay against energy: ",
    "policy.csv": rb"radio,(tail_slots,)?(traffic_state,)?snr_above_db,",
    "policy.json": rb'\{\s*"format": "txsched policy',
}


def check_folder(folder: Path, names: Collection[str] = NAMES) -> None:
    check_writable(folder, names)
    for file in (folder / name for name in names):
        # A picture is ours if the table that it shows is beside it.
        witness = folder / "policy.json" if file.name == "policy.png" else file
        if witness.name in BEGINNINGS and os.path.lexists(file) and not _is_ours(witness):
            raise InputError(
                f"{file} was not written by `txsched compare`, so it is left as it is; "
                "choose another folder, or move that file"
            )


def left_over(folder: Path, names: Collection[str]) -> str | None:
    """A policy that this run does not replace is kept, since it may be in use, and explained."""
    found = [name for name in POLICY_NAMES if name not in names and os.path.lexists(folder / name)]
    if not found:
        return None
    return (
        f"The folder also holds {', '.join(found)} from earlier. This run made no policy, so "
        "that one does not belong to this report."
    )


def _is_ours(path: Path) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113 (reading a pipe would never end)
        return False
    try:
        with path.open("rb") as file:
            return re.match(BEGINNINGS[path.name], file.read(1000)) is not None
    except OSError:
        return False
