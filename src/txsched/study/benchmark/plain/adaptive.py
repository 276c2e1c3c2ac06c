"""Our own scheduler at a fixed price: count, and run Eq. 15–17 on the counts."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import xlogy

from txsched.model.link import Link
from txsched.schedulers import adaptive as constants
from txsched.schedulers.adaptive.drift import SIGNIFICANT
from txsched.schedulers.adaptive.gaps import EVIDENCE_FOR_AGES, EVIDENCE_PER_AGE, MAX_AGES
from txsched.schedulers.adaptive.levels import MAX_LEVELS, RADIUS
from txsched.schedulers.adaptive.plan import MAX_STEEPENINGS, STEEPEN_BY, WEIGHT_OF_NOW
from txsched.schedulers.interface import Slot
from txsched.settings.scheduler import Aim, Options
from txsched.study.benchmark.plain.equations import Foresight


class Drift:
    def __init__(self, span: int, memory: float) -> None:
        self.span, self.memory, self.t = span, memory, 0
        self.usual = self.variance = self.recent = self.persistence = 0.0
        self.expected: dict[int, tuple[int, float]] = {}
        self.blocks = [0.0]  # the sum of the surprises in each

    def follow(self, context: int, value: float) -> None:
        self.t += 1
        step = 1 / min(self.t, self.memory)
        self.variance = (1 - step) * (self.variance + step * (value - self.usual) ** 2)
        self.usual += step * (value - self.usual)
        self.recent += (value - self.recent) / min(self.t, self.span)
        seen, mean = self.expected.get(context, (0, value))
        self.blocks[-1] += value - mean
        self.expected[context] = seen + 1, mean + (value - mean) / min(seen + 1, self.memory)
        if self.t % self.span == 0:
            blocks = np.array(self.blocks)
            weighted = blocks * (1 - self.span / self.memory) ** np.arange(len(blocks))[::-1]
            correlation = max(weighted[1:] @ blocks[:-1], 0) / max(weighted @ blocks, 1e-300)
            chance = SIGNIFICANT**2 * self.span * step
            self.persistence = correlation - chance / correlation if correlation**2 > chance else 0
            self.blocks.append(0.0)

    @property
    def excess(self) -> float:
        return self.persistence * (self.recent - self.usual)


class Adaptive:
    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        if aim.knob != "price":
            raise NotImplementedError("the transcription of adaptive takes only a price")
        average, memory = options.horizon == "average", options.memory or np.inf
        self.link, self.price, self.discount = link, aim.value, 1.0 if average else link.discount
        self.penalty = link.long_run_penalty if average else link.overflow_penalty
        self.power = link.energy[0] * link.gains[0]
        self.retention, self.wait = 1 / (1 + 1 / memory), min(constants.LONGEST_WAIT, memory / 10)
        self.centres, self.radius, self.closest_pair = np.zeros(0), RADIUS, (0, 0)
        self.moves, self.sizes = np.zeros((MAX_LEVELS, MAX_LEVELS)), np.zeros(link.buffer + 1)
        self.gaps = np.zeros((MAX_AGES, 2))  # slots without and with packets, at each age
        self.load = Drift(constants.LOAD_SPAN, memory)
        self.log_gain = Drift(constants.GAIN_SPAN, memory)
        self.V = np.zeros((1, MAX_LEVELS, 2))  # by age, level and backlog
        self.until_news, self.credit = np.zeros(MAX_LEVELS), constants.MOST_SAVED
        self.t = self.level = self.age = self.arrived = self.planned_slot = self.planned_reach = 0

    @property
    def reach(self) -> int:
        return self.V.shape[-1] - 1

    @property
    def visits(self) -> np.ndarray:
        return self.moves.sum(axis=0)[: len(self.centres)]

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        self.observe(np.log(gain))
        reach = min(int(constants.REACH * backlog[0]) + constants.MARGIN, self.link.buffer)
        if reach > self.reach:
            self.V = continued(self.V, reach - self.reach, least_fall=-np.inf)
        self.credit = min(self.credit + constants.WORK_PER_SLOT, constants.MOST_SAVED)
        news = (
            self.until_news[self.level] <= 0
            or self.t >= self.planned_slot + self.wait
            or self.reach > constants.NEWS * self.planned_reach
            or self.planned_reach < self.reach == self.link.buffer
        )
        if news and self.credit > 0 and self.sizes[1:].any():
            self.plan()
        convexity = np.log((self.power[2] - self.power[1]) / self.power[1])
        lean = constants.LOAD_TILT * convexity * self.load.excess
        lean -= constants.GAIN_TILT * self.log_gain.excess
        V = self.V[min(self.age, len(self.V) - 1), self.level]
        V = V * np.exp(np.clip(lean, -constants.MAX_TILT, constants.MAX_TILT))
        send[0] = self.problem(gain).at(backlog[0], V.take)[0]

    def learn(self, slot: Slot) -> None:
        self.t, self.arrived = self.t + 1, slot.arrivals[0]

    def problem(self, gain: float) -> Foresight:
        return Foresight(self.price / gain, self.power, self.discount, self.link.holding)

    def observe(self, log_gain: float) -> None:
        distances = abs(self.centres - log_gain)
        level = int(distances.argmin()) if self.t else 0
        if new := not self.t or distances[level] > self.radius:
            level = self.start_level(level, log_gain)
        if self.t:
            self.moves *= self.retention
            self.sizes *= self.retention
            self.moves[self.level, level] += 1
            self.sizes[min(self.arrived, self.link.buffer)] += 1
            self.gaps[self.age, int(self.arrived > 0)] += 1
            self.centres[level] += (log_gain - self.centres[level]) / self.visits[level]
            self.load.follow(self.age, self.arrived)
            self.log_gain.follow(self.level, log_gain)
            self.age = 0 if self.arrived else min(self.age + 1, MAX_AGES - 1)
        if new:
            self.find_closest_pair()
        self.level = level
        self.until_news[level] -= 1

    def start_level(self, closest: int, log_gain: float) -> int:
        if (new := len(self.centres)) < MAX_LEVELS:
            self.centres = np.append(self.centres, log_gain)
        else:
            kept, new = pair = list(self.closest_pair)
            self.centres[kept] = np.average(self.centres[pair], weights=self.visits[pair])
            self.centres[new] = log_gain
            for moves in (self.moves, self.moves.T):
                moves[kept], moves[new] = moves[kept] + moves[new], 0
            self.level = kept if self.level == new else self.level
        self.V[:, new], self.until_news[new] = self.V[:, closest], 0
        self.log_gain.expected.pop(new, None)
        return new

    def find_closest_pair(self) -> None:
        if len(self.centres) == MAX_LEVELS:
            later, earlier = np.tril_indices(MAX_LEVELS, -1)
            shares = self.visits / self.visits.mean()
            busy = np.sqrt(1 + 2 * np.minimum(shares[later], shares[earlier]))
            distances = busy * abs(self.centres[later] - self.centres[earlier])
            self.closest_pair = earlier[distances.argmin()], later[distances.argmin()]
            self.radius = max(distances.min(), RADIUS)

    def chances(self) -> np.ndarray:
        """Of an arrival, at each age that the evidence tells apart."""
        older = self.gaps[::-1].cumsum(axis=0)[::-1]
        own = likelihood(self.gaps) - EVIDENCE_PER_AGE
        evidence = own.cumsum() - own + likelihood(older)
        evidence[1:] -= EVIDENCE_FOR_AGES
        counts = np.vstack([self.gaps[: evidence.argmax()], older[evidence.argmax()]])
        return (counts[:, 1] + older[0, 1] / older[0].sum()) / (counts.sum(axis=1) + 1)

    def plan(self) -> None:
        levels, shares, chances = len(self.centres), self.visits / self.visits.sum(), self.chances()
        self.find_closest_pair()
        self.until_news[:levels] = (constants.NEWS - 1) * self.visits
        self.gaps *= self.retention ** (self.t - self.planned_slot)
        self.planned_slot, self.planned_reach = self.t, self.reach
        transition = self.moves[:levels, :levels] + constants.PRIOR_MOVES * shares
        transition /= transition.sum(axis=1, keepdims=True)
        sizes = doubted(np.trim_zeros(self.sizes, "b"))
        problems = [self.problem(gain) for gain in np.exp(self.centres)]
        self.V = self.V[np.minimum(np.arange(len(chances)), len(self.V) - 1)]
        V, weights = self.V[:, :levels], shares + WEIGHT_OF_NOW * (np.arange(levels) == self.level)

        def maximised(age: int) -> np.ndarray:
            return np.array([each.everywhere(V[age, h]) for h, each in enumerate(problems)])

        work = levels * (self.reach + 32) * (len(chances) * (levels + 12) + len(sizes))
        affordable = constants.WORK_PER_RENEWAL // work
        for _ in range(np.clip(affordable, constants.FEWEST_SWEEPS, constants.MOST_SWEEPS)):
            self.credit -= work
            before = V[0, :, -1].copy()
            J = continued(maximised(0), len(sizes), self.penalty * (self.reach == self.link.buffer))
            busy = sliding_window_view(J[:, 1:], len(sizes), axis=1) @ sizes
            for age, chance in reversed(list(enumerate(chances))):
                idle = maximised(min(age + 1, len(chances) - 1))
                mean = transition @ ((1 - chance) * idle + chance * busy)
                V[age] = mean - mean[:, :1]
            if weights @ abs(V[0, :, -1] - before) < constants.SETTLED * self.reach:
                break
        if self.discount == 1 and self.t > constants.SLOTS_TO_TRUST:
            self.keep_up(V, problems, shares)

    def keep_up(self, V: np.ndarray, problems: list[Foresight], shares: np.ndarray) -> None:
        load = np.average(np.arange(len(self.sizes)), weights=self.sizes)
        load -= constants.CAUTION * np.sqrt(self.load.variance / min(self.t, self.load.memory))
        for _ in range(MAX_STEEPENINGS):
            sent = [each.at(self.reach, V[0, h].take)[0] for h, each in enumerate(problems)]
            if shares @ sent >= load or (V[0, :, -2] - V[0, :, -1]).max() > self.penalty:
                return
            V *= STEEPEN_BY


def likelihood(counts: np.ndarray) -> np.ndarray:
    slots = counts.sum(axis=1)
    return xlogy(counts, counts).sum(axis=1) - xlogy(slots, slots)


def doubted(counts: np.ndarray) -> np.ndarray:
    """The law of 1, 2, … packets, with the largest arrival counted as the second largest."""
    counts, moved = counts[1:].copy(), min(counts[-1], 1)
    counts[-1] -= moved
    counts[np.flatnonzero(counts >= 0.5).max(initial=0)] += moved
    return counts / counts.sum()


def continued(rows: np.ndarray, further: int, least_fall: float) -> np.ndarray:
    """Each row continued along its last slope, or falling by `least_fall` if that is steeper."""
    fall = np.maximum(rows[..., -2:-1] - rows[..., -1:], least_fall)
    return np.concatenate([rows, rows[..., -1:] - fall * np.arange(1, further + 1)], axis=-1)
