"""A policy as a table of thresholds, in CSV or JSON.

A row says: in this mode and region of the SNR, from this backlog until the next row's, do this.
With a tail, a region's rows hold from their `tail_slots` until the next that the region has.
"""

import csv
import io
import json
import math
import warnings
from collections import Counter, defaultdict
from itertools import product
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import Field

from txsched.errors import InputError
from txsched.files import write_text
from txsched.policy.table import Policy
from txsched.schedulers.interface import SLEEP
from txsched.settings.arguments import MAX_DEADLINE
from txsched.settings.base import Settings
from txsched.settings.link import MAX_BUFFER
from txsched.settings.radio import MAX_TAIL_SLOTS
from txsched.settings.scenario import MAX_JOINT_STATES
from txsched.settings.traffic import MAX_TRAFFIC_STATES

TABLES, PICTURES = (".csv", ".json"), (".png", ".pdf")
READABLE = (*TABLES, ".tsv", ".txt", ".xlsx")  # as a spreadsheet may save a table
FORMAT = "txsched policy 1"
MODES = ("awake", "asleep")
MAX_DB = 1000  # beyond it, a spreadsheet has taken a decimal point for a mark of thousands


class Row(Settings):
    radio: Literal["awake", "asleep"] = "awake"
    tail_slots: int = Field(0, ge=0, le=MAX_TAIL_SLOTS)
    traffic_state: int = Field(0, ge=0, lt=MAX_TRAFFIC_STATES)
    snr_above_db: float | None = Field(None, ge=-MAX_DB, le=MAX_DB)
    snr_up_to_db: float | None = Field(None, ge=-MAX_DB, le=MAX_DB)
    from_backlog: int = Field(ge=0, le=MAX_BUFFER)
    action: Literal["send", "wait", "sleep", "wake"]
    packets: int = Field(0, ge=0, le=MAX_BUFFER)
    due_slots: int | None = Field(None, ge=0, le=MAX_DEADLINE)


def rows(policy: Policy) -> list[dict[str, Any]]:
    grid, bounds = policy.grid, [None, *policy.edges_db, None]
    changes = np.diff(grid, prepend=SLEEP - 1) != 0
    for left in range(1, policy.tail + 1):
        changes[-left] &= (grid[-left] != grid[1 - left].clip(0)).any(axis=-1, keepdims=True)
    idle = {"traffic_state"} if grid.shape[1] == 1 else set()
    idle |= set() if policy.tail else {"tail_slots"}
    idle |= {"due_slots"} if policy.due is None else set()
    listed = []
    for mode, traffic, region, backlog in np.argwhere(changes).tolist():
        action = int(grid[mode, traffic, region, backlog])
        awake = "send" if action else "wait"
        word = "sleep" if action == SLEEP else "wake" if mode == 1 else awake
        radio = ("awake", len(grid) - mode) if mode > 1 else (MODES[mode], 0)
        cells = (*radio, traffic, *bounds[region : region + 2], backlog, word, max(action, 0))
        row = zip(Row.model_fields, (*cells, policy.due), strict=True)
        listed.append({name: cell for name, cell in row if name not in idle})
    return listed


def check_name(path: Path) -> None:
    if path.suffix not in TABLES + PICTURES:
        raise InputError(f"{path}: a policy's file ends in one of {', '.join(TABLES + PICTURES)}")


def text(policy: Policy, suffix: str) -> str:
    return (_csv if suffix == ".csv" else _json)(policy)


def write(policy: Policy, path: Path) -> None:
    check_name(path)
    try:
        if path.suffix in PICTURES:
            from txsched.plots.theme import save

            save(policy.figure(), [path])
        else:
            write_text(path, text(policy, path.suffix))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def read(path: Path) -> Policy:
    from txsched.policy.records import read_records  # it needs pandas

    table = {}
    for place, record in read_records(path, Row.model_fields):
        try:
            table[place] = _row(record)
        except InputError as error:
            raise InputError(f"{path}, {place}: {error}") from None
    loose = _loose_edge(table)
    try:
        policy = _policy(table)
    except InputError as error:
        raise InputError(f"{path}, {loose}" if loose else f"{path}: {error}") from None
    if loose:
        warnings.warn(f"{path}, {loose}", stacklevel=2)
    return policy


def _row(record: Any) -> Row:
    row = Row.parse(record)
    if row.action == "send" and "packets" not in row.model_fields_set:
        raise InputError("it sends, but does not say how many packets")
    above, up_to = row.snr_above_db, row.snr_up_to_db
    if above is not None and up_to is not None and above >= up_to:
        raise InputError(f"no SNR is above {above:g} dB and up to {up_to:g} dB")
    return row


def _loose_edge(table: dict[str, Row]) -> str | None:
    """Names the row whose region ends where no other begins, or the reverse; the rarest first."""
    lower = Counter(row.snr_above_db for row in table.values())
    upper = Counter(row.snr_up_to_db for row in table.values())
    loose = [
        (own[edge], place, f"{name} = {edge:g} does not match the {other} of any row")
        for place, row in table.items()
        for name, own, other, others in (
            ("snr_above_db", lower, "snr_up_to_db", upper),
            ("snr_up_to_db", upper, "snr_above_db", lower),
        )
        if (edge := getattr(row, name)) is not None and edge not in others
    ]
    if not loose:
        return None
    _, place, fault = min(loose, key=lambda one: one[0])
    return f"{place}: {fault}; the edges of neighbouring regions must be the same"


def _csv(policy: Policy) -> str:
    listed, sheet = rows(policy), io.StringIO()
    writer = csv.DictWriter(sheet, list(listed[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(listed)
    return sheet.getvalue()


def _json(policy: Policy) -> str:
    figures = {name: value for name, value in policy.figures.items() if math.isfinite(value)}
    whole = {"format": FORMAT, "figures": figures, "thresholds": rows(policy)}
    return json.dumps(whole, indent=1) + "\n"


def _policy(placed: dict[str, Row]) -> Policy:
    table = list(placed.values())
    if not table:
        raise InputError("it has no rows")
    ends = {end for row in table for end in (row.snr_above_db, row.snr_up_to_db)}
    edges = sorted(end for end in ends if end is not None)
    tail = max(row.tail_slots for row in table)
    if any(row.tail_slots and row.radio == "asleep" for row in table):
        raise InputError("a radio that is asleep has no tail, so its tail_slots must be 0")
    modes = 1 + any(row.radio == "asleep" or row.action == "sleep" or tail for row in table)
    shape = (modes, 1 + max(row.traffic_state for row in table), len(edges) + 1)
    if shape[1] * shape[2] > MAX_JOINT_STATES:
        raise InputError(f"it may have {MAX_JOINT_STATES} regions of the SNR at most")
    if len({row.due_slots for row in table}) > 1:
        raise InputError("due_slots must be the same in every row")
    steps: dict[tuple[int, ...], list[tuple[int, int, str]]] = defaultdict(list)
    for place, row in placed.items():
        first = 0 if row.snr_above_db is None else edges.index(row.snr_above_db) + 1
        last = len(edges) if row.snr_up_to_db is None else edges.index(row.snr_up_to_db)
        action = {"sleep": SLEEP, "send": row.packets}.get(row.action, 0)
        for region in range(first, last + 1):
            steps[MODES.index(row.radio) - row.tail_slots, row.traffic_state, region].append(
                (row.from_backlog, action, place)
            )
    longest = max(row.from_backlog for row in table)
    actions = np.zeros((modes + tail, *shape[1:], longest + 1), dtype=np.int64)
    for cell in product(range(modes - 1, -tail - 1, -1), *map(range, shape[1:])):
        starts = [start for start, *_ in steps[cell]]
        if cell[0] < 0 and not starts:
            actions[cell] = actions[cell[0] + 1, *cell[1:]].clip(0)
            continue
        if 0 not in starts or len(set(starts)) < len(starts):
            low, high = [-math.inf, *edges, math.inf][cell[2] : cell[2] + 2]
            twice = [place for start, _, place in steps[cell] if starts.count(start) > 1]
            fault = "needs a row with from_backlog 0"
            if twice:
                fault = f"has two rows with the same from_backlog; see {', '.join(twice[:4])}"
            raise InputError(
                f"region {cell[2] + 1} of the SNR ({low:g} to {high:g} dB), with the radio "
                f"{MODES[cell[0] > 0]}, {fault}"
            )
        for start, action, _ in sorted(steps[cell]):
            actions[cell][start:] = action
    by_state = actions.reshape(modes + tail, -1, actions.shape[-1])
    return Policy(by_state, tuple(edges), due=table[0].due_slots, tail=tail)
