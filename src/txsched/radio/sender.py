"""Any scheduler on a radio, and the slot loop in which packets can fail."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from txsched.jit import OPTIONS, kernel
from txsched.model.link import Link
from txsched.model.paths import SamplePath
from txsched.radio.ages import Ages, begin_slot, make_ages, younger
from txsched.radio.power import ASLEEP, AWAKE, Radio, act, draw_luck, failures
from txsched.schedulers.interface import Effort, History, Slot, record
from txsched.schedulers.opaque import make_opaque

NEVER_DUE = -1


class Sender(NamedTuple):
    """Does as much as the radio can of what `inner` asks, and tells it the power really drawn."""

    inner: Any
    radio: Radio
    due: int  # a packet that has waited this long is sent whatever `inner` says
    ages: Ages
    status: Any

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        status, x = self.status, backlog[0]
        _tell(self.inner, status.mode)
        self.inner.decide(backlog, state, gain, send)
        action = send[0]
        if self.due != NEVER_DUE:
            begin_slot(self.ages, x)
            notice = self.due - self.radio.waking  # waking must start at this age
            if notice < 0 or x > younger(self.ages, notice):
                action = max(action, x - younger(self.ages, self.due), 0)
        send[0], status.power, status.mode = act(self.radio, status.mode, x, action, gain)

    def learn(self, slot: Slot) -> None:
        state, sent, _, left, arrivals, next_state = slot
        self.ages.status.left = left[0]
        self.inner.learn(Slot(state, sent, self.status.power, left, arrivals, next_state))

    def effort(self) -> Effort:
        return self.inner.effort()

    def is_asleep(self) -> bool:
        return bool(self.status.mode == ASLEEP)

    def run(self, link: Link, path: SamplePath) -> tuple[History, dict[str, np.ndarray]]:
        """As `loop.run`, where `sent` is what got through; and the radio's own columns."""
        sent, left, lost = np.zeros((3, *path.arrivals.shape), dtype=np.int64)
        history = History(sent, left, lost, np.zeros(len(sent)))
        attempts, modes = np.zeros((2, len(sent)), dtype=np.int64)
        loop: Any = _slots if isinstance(self.inner, tuple) else getattr(_slots, "py_func", _slots)
        self.status.mode = AWAKE
        gains, luck = path.true_gains(link), draw_luck(path.seed, len(sent))
        sender, backlog = self._replace(inner=make_opaque(self.inner)), np.zeros(1, np.int64)
        loop(sender, link.buffer, path, gains, luck, backlog, history, attempts, modes)
        return history, {"attempts": attempts, "mode": modes}


def _tell(scheduler: Any, mode: int) -> None:
    """Give the radio's mode to a scheduler that wants it."""
    if hasattr(scheduler, "see_radio"):
        scheduler.see_radio(mode)


@overload(_tell, jit_options=OPTIONS, strict=False)
def _tell_in_kernels(scheduler: Any, mode: int) -> Any:
    return getattr(scheduler.instance_class, "see_radio", lambda scheduler, mode: None)


def make_sender(inner: Any, radio: Radio, due: int | None = None) -> Sender:
    status = record(mode=AWAKE, power=0.0)
    return Sender(inner, radio, NEVER_DUE if due is None else due, make_ages(due or 0), status)


@kernel
def _slots(
    sender: Sender,
    buffer: int,
    path: SamplePath,
    gains: np.ndarray,
    luck: np.ndarray,
    backlog: np.ndarray,
    history: History,
    attempts: np.ndarray,
    modes: np.ndarray,
) -> None:
    for t in range(len(gains)):
        state, sent, left, arrivals = (
            path.states[t],
            history.sent[t],
            history.left[t],
            path.arrivals[t],
        )
        modes[t] = sender.status.mode
        sender.decide(backlog, state, gains[t], sent)
        attempts[t], history.energy[t] = sent[0], sender.status.power
        sent[0] -= failures(sent[0], sender.radio.error_rate, luck[t])
        left[0] = backlog[0] - sent[0]
        backlog[0] = min(left[0] + arrivals[0], buffer)
        history.lost[t, 0] = left[0] + arrivals[0] - backlog[0]
        sender.learn(Slot(state, sent[0], history.energy[t], left, arrivals, path.states[t + 1]))
