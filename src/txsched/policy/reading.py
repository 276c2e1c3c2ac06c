"""Reads a table of thresholds back into actions, or names the row that is wrong."""

import math
import warnings
from collections import Counter, defaultdict
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.policy.actions import ActionTable
from txsched.policy.row import MODES, Row
from txsched.schedulers.interface import SLEEP
from txsched.settings.scenario import MAX_JOINT_STATES

# As we or a spreadsheet may save a table. The last two are refused, with the name of their format.
SUFFIXES = (".csv", ".json", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


def read(path: Path) -> ActionTable:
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


def _policy(placed: dict[str, Row]) -> ActionTable:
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
    return ActionTable(by_state, tuple(edges), due=table[0].due_slots, tail=tail)
