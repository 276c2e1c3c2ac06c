"""Our own scheduler at a fixed price: count, and run Eq. 15–17 on the counts."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from txsched.model.link import Link
from txsched.planning.exact import AVERAGE_OVERFLOW_PENALTY
from txsched.schedulers import adaptive as constants
from txsched.schedulers.estimate import PRIOR_MOVES
from txsched.schedulers.interface import Slot
from txsched.settings.scheduler import Aim, Options
from txsched.study.benchmark.plain.equations import Foresight


class Adaptive:
    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        if aim.knob != "price":
            raise NotImplementedError("the transcription of adaptive takes only a price")
        average = options.horizon == "average"
        self.link, self.discount = link, 1.0 if average else link.discount
        self.penalty = AVERAGE_OVERFLOW_PENALTY if average else link.overflow_penalty
        self.problems = [Foresight(aim.value, c, self.discount, link.holding) for c in link.energy]
        self.retention = 1 / (1 + 1 / options.memory) if options.memory else 1.0
        self.moves = np.zeros((link.states, link.states))
        self.arrivals = np.zeros(link.buffer + 1)
        self.V = np.zeros((link.states, 2))  # as far as the plan reaches
        self.t, self.credit = 0, 0.0

    @property
    def reach(self) -> int:
        return self.V.shape[1] - 1

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        x, buffer = backlog[0], self.link.buffer
        if min(x + constants.MARGIN, buffer) > self.reach:
            reach = min(x + x // 4 + constants.MARGIN, buffer)
            self.V = continued(self.V, reach - self.reach, least_fall=-np.inf)
        send[0] = self.problems[state].at(x, self.V[state].take)[0]

    def learn(self, slot: Slot) -> None:
        if self.retention < 1:
            self.moves *= self.retention
            self.arrivals *= self.retention
        self.moves[slot.state, slot.next_state] += 1
        self.arrivals[min(slot.arrivals[0], self.link.buffer)] += 1
        self.t += 1
        early = constants.EARLY_SWEEPS / (self.t + constants.EARLY_SLOTS)
        self.credit += early + constants.STEADY_SWEEPS
        while self.credit >= 1:
            self.credit -= 1
            self.plan()

    def plan(self) -> None:
        occupancy = self.moves.sum(axis=0) / self.moves.sum()
        transition = self.moves + PRIOR_MOVES * occupancy
        transition /= transition.sum(axis=1, keepdims=True)
        arrivals = np.trim_zeros(self.arrivals, "b") / self.arrivals.sum()
        J = np.array([each.everywhere(V) for each, V in zip(self.problems, self.V, strict=True)])
        J = continued(J, len(arrivals) - 1, self.penalty * (self.reach == self.link.buffer))
        V = sliding_window_view(transition @ J, len(arrivals), axis=1) @ arrivals
        self.V = V - V[:, :1]
        if self.discount == 1:
            self.keep_up(occupancy, load=arrivals @ np.arange(len(arrivals)))

    def keep_up(self, occupancy: np.ndarray, load: float) -> None:
        for _ in range(constants.MAX_STEEPENINGS):
            rows = zip(self.problems, self.V, strict=True)
            service = occupancy @ [problem.at(self.reach, V.take)[0] for problem, V in rows]
            if service >= load - 1e-12 or (self.V[:, -2] - self.V[:, -1]).max() > self.penalty:
                return
            self.V *= constants.STEEPEN_BY


def continued(rows: np.ndarray, further: int, least_fall: float) -> np.ndarray:
    """Each row continued along its last slope, or falling by `least_fall` if that is steeper."""
    fall = np.maximum(rows[:, -2:-1] - rows[:, -1:], least_fall)
    return np.hstack([rows, rows[:, -1:] - fall * np.arange(1, further + 1)])
