"""Schedulers that plan nothing: the practitioners' rules, a table, and a schedule made before."""

from typing import Any, NamedTuple

import numpy as np

from txsched.model.link import Link
from txsched.schedulers.interface import Effort, Slot, record


class Batching(NamedTuple):
    """Rest until k packets wait, and then send all that can be sent until none is left."""

    k: int
    rest: int  # the answer meanwhile: SLEEP or 0
    most: int
    status: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        self.status.draining |= backlog[0] >= self.k
        send[0] = min(backlog[0], self.most) if self.status.draining else self.rest

    def learn(self, slot: Slot) -> None:
        # It may have been made to send what was due, and then it finishes the job.
        self.status.draining = slot.left[0] > 0 and (self.status.draining or slot.sent > 0)

    def effort(self) -> Effort:
        return Effort(0, 0, 1)


def make_batching(link: Link, k: int, rest: int) -> Batching:
    return Batching(min(k, link.buffer), rest, link.energy.shape[1] - 1, record(draining=False))


class Lookup(NamedTuple):
    """A policy with regions of the gain of its own, so that it runs on any channel."""

    actions: np.ndarray  # [mode, traffic state, region, backlog]; the last goes on for ever
    edges: np.ndarray
    levels: int
    most: int
    status: Any

    def see_radio(self, mode: int) -> None:
        rows = len(self.actions)  # awake, asleep, and then the tail's, of which the first goes on
        self.status.row = max(min(mode, rows - 1, 1), min(2 - rows, 0))

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        region, by_traffic = 0, self.actions[self.status.row]
        while region < len(self.edges) and gain > self.edges[region]:
            region += 1
        row = by_traffic[state // self.levels % len(by_traffic), region]
        send[0] = min(row[min(backlog[0], len(row) - 1)], backlog[0], self.most)

    def learn(self, slot: Slot) -> None:
        """There is nothing left to learn."""

    def effort(self) -> Effort:
        return Effort(0, 0, self.actions.size)


def deciding(actions: np.ndarray, tail: int) -> np.ndarray:
    """A radio's table without the modes of waking, which leave nothing to decide."""
    return np.concatenate([actions[:2], actions[len(actions) - tail :]])


def make_lookup(link: Link, actions: np.ndarray, edges: Any, tail: int) -> Lookup:
    """`actions` may also be a radio's solution, [mode, state, backlog]."""
    used = np.array(deciding(actions, tail), dtype=np.int64, order="C")
    table = used.reshape(len(used), -1, len(edges) + 1, used.shape[-1])
    most = link.energy.shape[1] - 1
    return Lookup(table, np.array(edges, dtype=float), link.levels, most, record(row=0))


class Replay(NamedTuple):
    """An action for each slot of one path."""

    actions: np.ndarray
    status: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.actions[self.status.slot]

    def learn(self, slot: Slot) -> None:
        self.status.slot += 1

    def effort(self) -> Effort:
        return Effort(0, 0, self.actions.size)


def make_replay(actions: np.ndarray) -> Replay:
    return Replay(actions, record(slot=0))
