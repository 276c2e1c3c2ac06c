"""`adaptive` on a radio: the same counts and steering, with the radio's Bellman operator."""

import math
from typing import Any, NamedTuple

import numpy as np

from txsched.jit import kernel
from txsched.model.link import Link
from txsched.model.paths import Dynamics
from txsched.radio.bellman import Goal, Tables, best_action, extend, first_slope, make_tables, sweep
from txsched.radio.power import AWAKE, Radio, drawn, most_packets, packet_power
from txsched.schedulers.estimate import Counts, count, estimate, make_counts, mean_load
from txsched.schedulers.interface import Effort, Slot, record
from txsched.schedulers.phases import Phases, count_phase, estimate_phases, make_phases
from txsched.schedulers.steering import TOLERATED_LOSS, Steering, make_steering, steer
from txsched.settings.scheduler import Aim, Options

# In slot t it earns EARLY_SWEEPS / (t + EARLY_SLOTS) + STEADY_SWEEPS sweeps.
EARLY_SWEEPS, EARLY_SLOTS, STEADY_SWEEPS = 200.0, 30, 1 / 8
# The plan reaches half again past the largest backlog so far, and this many packets more.
MARGIN = 16
# Each level starts with this many moves to either neighbour. Under a cap, a fade that has not been
# seen yet must still be thought possible.
PRIOR_STEPS = 0.2
# An aim is out of reach if, after this many slots, it has been missed by this share on average.
SLOTS_TO_JUDGE, MISSED_BY = 500, 0.1


class Model(NamedTuple):
    """What has been counted, and the tables that are planned on it."""

    counts: Counts
    dynamics: Dynamics
    laws: np.ndarray  # the arrivals of `dynamics`, as one row; or a row for each traffic state
    tables: Tables


def make_model(radio: Radio, link: Link, memory: float | None) -> Model:
    counts, laws = make_counts(link, memory), np.zeros((1, link.buffer + 1))
    state = np.arange(link.states)
    alike = state[:, None] // link.levels == state // link.levels
    counts.moves[:] = PRIOR_STEPS * (alike & (abs(state[:, None] - state) <= 1))
    dynamics = Dynamics(np.eye(link.states), laws[0])
    tables = make_tables(radio, link.gains, dynamics.transition, link.buffer, link.buffer)
    return Model(counts, dynamics, laws, tables)


class RadioAdaptive(NamedTuple):
    radio: Radio
    buffer: int
    discount: float
    overflow_penalty: float
    steering: Steering
    model: Model
    phases: Phases | None
    status: Any

    def see_radio(self, mode: int) -> None:
        self.status.mode = mode

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        status, tables, x = self.status, self.model.tables, backlog[0]
        size = min(x + x // 2 + MARGIN, self.buffer) + 1
        if size > status.width:
            _widen(tables.W, status.width, size)
            status.width = size
        W, price = tables.W[:, state], self.steering.price
        send[0] = best_action(self.radio, price, gain, W, status.mode, x, tables.rows[0])

    def learn(self, slot: Slot) -> None:
        status, model = self.status, self.model
        count(model.counts, slot)
        count_phase(self.phases, slot)
        steer(self.steering, slot, self.buffer)
        status.credit += EARLY_SWEEPS / (self.steering.slots + EARLY_SLOTS) + STEADY_SWEEPS
        if status.credit < 1:
            return
        estimate(model.counts, model.dynamics)
        estimate_phases(self.phases)
        price, penalty = self.steering.price, self.overflow_penalty
        if status.width <= self.buffer:
            penalty = min(_slope_beyond(self.radio, model, price, status.width), penalty)
        goal, largest = Goal(price, self.discount, penalty), model.counts.tally.largest
        while status.credit >= 1:
            sweep(self.radio, model.tables, model.laws, largest, goal, status.width)
            status.credit, status.sweeps = status.credit - 1, status.sweeps + 1
        _pin(model.tables.W, status.width)

    def learnt(self) -> dict[str, np.ndarray]:
        """V, which is the negative of the cost W, in each of the radio's modes."""
        W = self.model.tables.W[..., : self.status.width]
        mode, state, backlog = np.indices(W.shape).reshape(3, -1)
        return {"state": state, "backlog": backlog, "value": -W.ravel(), "mode": mode}

    def effort(self) -> Effort:
        rows, status = self.radio.modes * len(self.model.tables.gains), self.status
        return Effort(status.sweeps, status.sweeps * rows * status.width, rows * status.width)

    def is_infeasible(self) -> bool:
        steering = self.steering
        if steering.slots < SLOTS_TO_JUDGE or not steering.gain:
            return False
        losing = steering.lost > 2 * TOLERATED_LOSS * steering.offered
        return bool(losing or steering.eased or steering.debt > MISSED_BY * steering.slots)


def make_radio_adaptive(
    radio: Radio, link: Link, aim: Aim, options: Options, goal: Goal
) -> RadioAdaptive:
    # Steering's first guess goes by the cost of one packet, which here includes the circuits.
    packets = np.array([[0.0, packet_power(radio, gain)] for gain in link.gains])
    steering = make_steering(link._replace(energy=packets), aim, options.window)
    model = make_model(radio, link, options.memory)
    model.tables.W[..., 1] = first_slope(radio, link.gains[-1], goal._replace(price=steering.price))
    status = record(mode=AWAKE, width=2, credit=0.0, sweeps=0)
    if (phases := make_phases(link, options.memory)) is not None:
        model = model._replace(laws=phases.laws)
    return RadioAdaptive(
        radio, link.buffer, goal.discount, goal.overflow_penalty, steering, model, phases, status
    )


@kernel
def _widen(W: np.ndarray, old: int, size: int) -> None:
    """Continue W along its last slope."""
    for rows in W:
        for row in rows:
            extend(row[:size], old, row[old - 1] - row[old - 2])


@kernel
def _pin(W: np.ndarray, size: int) -> None:
    """Only differences decide, and without this W would grow for ever."""
    corner = W[0, 0, 0]
    for rows in W:
        for row in rows:
            for x in range(size):
                row[x] -= corner


@kernel
def _slope_beyond(radio: Radio, model: Model, price: float, size: int) -> float:
    """What a packet past the plan's end costs: as the last in it, but enough to keep up."""
    visits, tables = model.counts.visits, model.tables
    slots = slope = log_gain = 0.0
    for state in range(len(visits)):
        W = tables.W[AWAKE, state]
        slots += visits[state]
        slope += visits[state] * (W[size - 1] - W[size - 2])
        log_gain += visits[state] * math.log(tables.gains[state])
    gain, through = math.exp(log_gain / slots), 1 - radio.error_rate
    sent = max(min(int(mean_load(model.counts) / through) + 1, most_packets(radio, gain)), 1)
    last = (drawn(radio, sent, gain) - drawn(radio, sent - 1, gain)) * (sent > 1) / through
    return max(slope / slots, price * max(last, packet_power(radio, gain)))
