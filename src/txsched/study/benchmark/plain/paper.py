"""The paper's learners and its two baselines."""

import numpy as np

from txsched.model.link import Link
from txsched.schedulers.interface import Slot
from txsched.settings.scheduler import Aim, Options
from txsched.study.benchmark.plain.equations import Foresight, Price, Steps, Values
from txsched.study.benchmark.plain.sandwich import Polyline, sandwich


class Learner:
    """A price, a step size, and an update every T slots."""

    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        self.link, self.options, self.t = link, options, 0
        self.price = Price(aim, options, falling=True)
        self.steps = Steps(link, options)

    def learn(self, slot: Slot) -> None:
        self.t += 1
        self.price.observe(slot.energy)
        if self.t % (self.options.period or 10) == 0:
            self.update(slot)

    def update(self, slot: Slot) -> None:
        raise NotImplementedError

    def foresight(self, state: int, queue: int = 0, ahead: int = 0) -> Foresight:
        """Eq. 20, or Eq. 24 when higher classes send `ahead` packets."""
        link = self.link
        c = link.energy[state, ahead:]
        return Foresight(self.price.value, c, link.discount, link.holding, link.rewards[queue])

    def sample(self, problem: Foresight, V: Values, offered: int) -> float:
        """J(min(x + a, B)), less the penalty for what does not fit."""
        backlog = min(offered, self.link.buffer)
        return problem.at(backlog, V)[1] - self.link.overflow_penalty * (offered - backlog)


class TableLearner(Learner):
    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        super().__init__(link, aim, options)
        self.V = np.zeros((link.states, link.buffer + 1))

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.foresight(state).at(backlog[0], self.V[state].take)[0]


class Batch(TableLearner):
    """Eq. 21."""

    def update(self, slot: Slot) -> None:
        link, beta = self.link, self.steps.next(slot.state)
        J = self.foresight(slot.next_state).everywhere(self.V[slot.next_state])
        offered = np.arange(link.buffer + 1) + slot.arrivals[0]
        backlog = np.minimum(offered, link.buffer)
        sample = J[backlog] - link.overflow_penalty * (offered - backlog)
        self.V[slot.state] = (1 - beta) * self.V[slot.state] + beta * sample


class OneState(TableLearner):
    """Eq. 21 at the visited backlog only, in every slot: the paper's [17]."""

    def learn(self, slot: Slot) -> None:
        self.price.observe(slot.energy)
        visited = slot.state, int(slot.left[0])
        beta = self.steps.next(visited)
        problem, V_next = self.foresight(slot.next_state), self.V[slot.next_state].take
        sample = self.sample(problem, V_next, slot.left[0] + slot.arrivals[0])
        self.V[visited] = (1 - beta) * self.V[visited] + beta * sample


class Approximate(Learner):
    """Algorithm 1."""

    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        super().__init__(link, aim, options)
        zero = Polyline(np.array([0, link.buffer]), np.zeros(2))
        self.V = [[zero] * link.states for _ in range(link.queues)]

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        send[0] = self.foresight(state).at(backlog[0], self.V[0][state])[0]

    def update(self, slot: Slot) -> None:
        self.renew(slot, self.steps.next(slot.state), self.foresight(slot.next_state))

    def renew(
        self, slot: Slot, beta: float, problem: Foresight, queue: int = 0, earned: float = 0.0
    ) -> None:
        V = self.V[queue]

        def blended(x: int) -> float:
            J = earned + self.sample(problem, V[slot.next_state], x + slot.arrivals[queue])
            return float((1 - beta) * V[slot.state](x) + beta * J)

        V[slot.state] = sandwich(blended, self.link.buffer, self.options.delta, self.options.gap)


class Priority(Approximate):
    """Algorithm 2, in Algorithm 1's order: a slot's update comes before the next decision."""

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        for i, V in enumerate(self.V):
            send[i] = self.foresight(state, i, send[:i].sum()).at(backlog[i], V[state])[0]

    def update(self, slot: Slot) -> None:
        beta, z = self.steps.next(slot.state), np.zeros(len(self.V), dtype=int)
        for i, V in enumerate(self.V):
            problem, earned = self.foresight(slot.next_state, i, z.sum()), z @ self.link.rewards
            z[i] = problem.at(min(slot.arrivals[i], self.link.buffer), V[slot.next_state])[0]
            self.renew(slot, beta, problem, i, earned)


class Lyapunov:
    """Eq. 22 with the drift's sign put right, over every way to split the packets."""

    def __init__(self, link: Link, aim: Aim, options: Options) -> None:
        self.energy = link.energy
        self.price = Price(aim, options, falling=False)
        by_weight = options.weighted and link.queues > 1
        self.weights = link.rewards if by_weight else np.ones(link.queues)

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        c = self.energy[state]
        # The lowest class varies slowest, so that a tie goes to the higher one.
        y = np.indices(backlog[::-1] + 1).reshape(len(backlog), -1)[::-1].T
        y = y[y.sum(axis=1) < len(c)]
        drift = ((backlog - y) ** 2 - backlog**2) @ self.weights
        send[:] = y[np.argmin(self.price.value * c[y.sum(axis=1)] + drift)]

    def learn(self, slot: Slot) -> None:
        self.price.observe(slot.energy)
