"""Writes a policy as a table of thresholds, in CSV or JSON, or as a picture."""

import csv
import io
import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.files import write_text
from txsched.policy.actions import ActionTable
from txsched.policy.row import MODES, Row
from txsched.schedulers.interface import SLEEP

TABLES, PICTURES = (".csv", ".json"), (".png", ".pdf")
FORMAT = "txsched policy 1"


def rows(policy: ActionTable) -> list[dict[str, Any]]:
    grid, bounds = policy.grid, [None, *policy.edges_db, None]
    changes = np.diff(grid, prepend=SLEEP - 1) != 0
    # A slot of the tail needs rows only where it differs from the slot that follows it.
    for left in range(1, policy.tail + 1):
        changes[-left] &= (grid[-left] != grid[1 - left].clip(0)).any(axis=-1, keepdims=True)
    needed = {
        "traffic_state": grid.shape[1] > 1,
        "tail_slots": policy.tail > 0,
        "due_slots": policy.due is not None,
    }
    listed = []
    for mode, traffic, region, backlog in np.argwhere(changes).tolist():
        action = int(grid[mode, traffic, region, backlog])
        awake = "send" if action else "wait"
        word = "sleep" if action == SLEEP else "wake" if mode == 1 else awake
        radio = ("awake", len(grid) - mode) if mode > 1 else (MODES[mode], 0)
        cells = (*radio, traffic, *bounds[region : region + 2], backlog, word, max(action, 0))
        row = zip(Row.model_fields, (*cells, policy.due), strict=True)
        listed.append({name: cell for name, cell in row if needed.get(name, True)})
    return listed


def check_name(path: Path) -> None:
    if path.suffix not in TABLES + PICTURES:
        raise InputError(f"{path}: a policy's file ends in one of {', '.join(TABLES + PICTURES)}")


def text(policy: ActionTable, suffix: str) -> str:
    return (_csv if suffix == ".csv" else _json)(policy)


def write(policy: ActionTable, path: Path) -> None:
    check_name(path)
    try:
        if path.suffix in PICTURES:
            from txsched.plots.theme import save
            from txsched.policy.picture import draw

            save(draw(policy), [path])
        else:
            write_text(path, text(policy, path.suffix))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _csv(policy: ActionTable) -> str:
    listed, sheet = rows(policy), io.StringIO()
    writer = csv.DictWriter(sheet, list(listed[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(listed)
    return sheet.getvalue()


def _json(policy: ActionTable) -> str:
    figures = {name: value for name, value in policy.figures.items() if math.isfinite(value)}
    whole = {"format": FORMAT, "figures": figures, "thresholds": rows(policy)}
    return json.dumps(whole, indent=1) + "\n"
