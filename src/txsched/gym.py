"""The link as a Gymnasium environment: `gymnasium.make("txsched.gym:Link-v0", price=0.1)`.

An episode is a path of the simulator's, drawn whole at `reset`, and a slot is the simulator's own
`step`. It runs on Python's numbers and lists, which are quicker than NumPy's one at a time.
"""

import operator
from collections.abc import Mapping
from typing import Any

import numpy as np

from txsched.errors import InputError
from txsched.model import tables
from txsched.model.paths import make_dynamics
from txsched.problem import make_problem
from txsched.radio.power import (
    ASLEEP,
    AWAKE,
    SLEEP,
    draw_luck,
    fits,
    make_radio,
    most_packets,
    step,
)
from txsched.settings.arguments import LAST_SEED, ScenarioLike, amount, positive, whole
from txsched.simulation.inputs import Inputs, read_inputs
from txsched.simulation.scoring import MAX_QUEUE_SLOTS
from txsched.tasks import FIRST_TRAINING_SEED, Task, to_task

try:
    import gymnasium
except ImportError:
    raise ImportError("txsched.gym needs Gymnasium, which the extra txsched[gym] adds") from None

Info = dict[str, Any]

SLOTS = 10_000  # as in `simulate`


class LinkEnv(gymnasium.Env):
    """One queue on a link. The action is the packets to send, and the reward is minus the cost.

    Give a `task` of the suite, or a `price` with a `scenario` and traces as `compare` takes them.
    The observation is the backlog and the linear gain, then the traffic's state if it has states,
    then the radio's mode if it can sleep. Such a radio has one more action, the last: to sleep.
    An action that is impossible now sends as many packets as is possible.
    With `link.divisible` the action is a real amount, in an array of one.
    """

    def __init__(
        self,
        scenario: ScenarioLike = None,
        price: float | None = None,
        *,
        task: str | Task | None = None,
        slots: int | None = None,
        max_send: int | None = None,
        render_mode: str | None = None,  # trainers pass one unasked; there is nothing to draw
        **traces: Any,
    ) -> None:
        if isinstance(scenario, Mapping) and {"task", "price", "scenario"} & set(scenario):
            raise InputError(
                "the first argument is a scenario, and this holds the environment's own arguments; "
                "pass them by keyword, as in LinkEnv(**config)"
            )
        if task is not None:
            if traces or any(given is not None for given in (scenario, price, max_send)):
                raise InputError("a task fixes the link, the price and the actions; give it alone")
            task = to_task(task)
            scenario, price, max_send = task.scenario, task.price, task.max_send
            slots = task.slots if slots is None else slots
        if price is None:
            raise InputError("give the price of energy, as in price=0.1, or a task of the suite")
        self.price = positive("price", price)
        self._inputs = inputs = read_inputs(scenario, **traces)
        self.scenario = inputs.scenario
        if self.scenario.traffic.classes:
            raise InputError("the environment has one queue, and this scenario has classes")
        self._link = make_problem(self.scenario).link
        self._radio, self._real = make_radio(self.scenario).plain(), self.scenario.link.divisible
        self._phased, self._sleeps = bool(self.scenario.traffic.states), self._radio.can_sleep
        longest = min(inputs.slots or MAX_QUEUE_SLOTS, MAX_QUEUE_SLOTS)
        self.slots = whole("slots", (inputs.slots or SLOTS) if slots is None else slots, 1, longest)

        best_gain = float((inputs.channel.slot_gains if inputs.channel else self._link.gains).max())
        if max_send is None:
            max_send = self._worth_sending(inputs, best_gain)
        self.max_send = whole("max_send", max_send, 1, self._link.buffer)
        self._actions = self.max_send + 1 + self._sleeps
        self.action_space = (
            gymnasium.spaces.Box(0, self.max_send, (1,))
            if self._real
            else gymnasium.spaces.Discrete(self._actions)
        )
        self.observation_space = self._observations(best_gain)
        # A mask is a window on this: ones up to the most that can be sent, and then zeros.
        self._ones_then_zeros = np.repeat(np.array([1, 0], dtype=np.int8), self._actions)
        self._slot = self.slots  # no episode is running

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[np.ndarray, Info]:
        """Start from an empty queue, on the path that `simulate` gives this seed.

        Without a seed, the path's is drawn from the training seeds. `info["seed"]` names it.
        """
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(FIRST_TRAINING_SEED, LAST_SEED))
        path = self._inputs.path(self.slots, seed)
        # The last observation follows the last slot, where a trace may have ended.
        gains = np.append(path.gains, path.gains[-1:]) if len(path.gains) else None
        self._gains = (self._link.gains[path.states] if gains is None else gains).tolist()
        phases, levels = divmod(path.states, self._link.levels)
        self._phases, self._levels = phases.tolist(), levels.tolist()
        self._arrivals = path.arrivals[:, 0].tolist()
        self._luck = draw_luck(seed, self.slots).tolist()
        self._slot, self._backlog, self._mode = 0, 0, AWAKE
        observation, info = self._observe(0, 0, 0.0)
        return observation, info | {"seed": seed}

    def step(self, action: Any) -> tuple[np.ndarray, float, bool, bool, Info]:
        slot, link = self._slot, self._link
        if slot == self.slots:
            raise gymnasium.error.ResetNeeded("no episode is running; call reset")
        if link.own:
            sent = delivered = min(self._checked(action), self._backlog, link.energy.shape[1] - 1)
            utility, energy = self._own_terms(sent)
        else:
            sent, delivered, energy, self._mode = step(
                self._radio,
                self._mode,
                self._backlog,
                self._checked(action),
                self._gains[slot],
                self._luck[slot],
            )
            utility = delivered - self._backlog
        left = self._backlog - delivered
        waiting = left + self._arrivals[slot]
        lost = waiting - link.buffer if waiting > link.buffer else 0
        self._slot, self._backlog = slot + 1, waiting - lost
        cost = self.price * energy - utility + link.overflow_penalty * lost
        observation, info = self._observe(sent, lost, energy)
        info["utility"] = utility
        return observation, -cost, False, slot + 1 == self.slots, info

    def action_masks(self) -> np.ndarray:
        """Whether each action would now be carried out as it stands. MaskablePPO asks for this."""
        return self._mask().astype(bool)

    def _observations(self, best_gain: float) -> gymnasium.spaces.Box:
        ranges = [(0, self._link.buffer), (0, best_gain)]
        if self._phased:
            ranges.append((0, max(len(self.scenario.traffic.states) - 1, 1)))
        if self._sleeps:
            ranges.append((-self._radio.tail, self._radio.waking))
        return gymnasium.spaces.Box(*np.array(ranges, dtype=np.float32).T)

    def _own_terms(self, y: Any) -> tuple[float, float]:
        """The user's u and c in this slot."""
        link, x, slot = self._link, self._backlog, self._slot
        if not (self._real or self._inputs.channel):
            return link.own.utility.item(0, y, x), link.energy.item(self._levels[slot], y)
        backlog, gain, sent = np.array([[x], [self._gains[slot]], [y]], dtype=float)
        utility = tables.utilities_at(self.scenario, backlog, sent)
        return utility.item(), tables.energy_at(self.scenario, gain, sent).item()

    def _checked(self, action: Any) -> Any:
        if self._real:
            one = action[0] if np.shape(action) == (1,) else action
            return amount("action", one, 0, self.max_send, ", or raise the environment's max_send")
        try:
            number = operator.index(action)
        except TypeError:
            raise InputError(
                f"action = {action!r} is not allowed; give an integer from 0 to "
                f"{self._actions - 1}, and not a float or an array that holds one"
            ) from None
        if 0 <= number <= self.max_send:
            return number
        if number == self.max_send + 1 and self._sleeps:
            return SLEEP
        raise InputError(
            f"action = {action!r} is not allowed; give a whole number from 0 to "
            f"{self._actions - 1}, or make the environment with a larger max_send"
        )

    def _observe(self, sent: int, lost: int, energy: float) -> tuple[np.ndarray, Info]:
        slot, backlog = self._slot, self._backlog
        seen = [backlog, gain := self._gains[slot]]
        if self._phased:
            seen.append(self._phases[slot])
        if self._sleeps:
            seen.append(self._mode)
        return np.array(seen, np.float32), {
            "backlog": backlog,
            "gain": gain,
            "level": self._levels[slot],
            "action_mask": self._mask(),
            "sent": sent,
            "lost": lost,
            "energy": energy,
        }

    def _mask(self) -> np.ndarray:
        most, gain, mode = self._backlog, self._gains[self._slot], self._mode
        if mode > AWAKE:
            most = 0
        elif most > self.max_send:
            most = self.max_send
        if self._link.own:
            most = min(int(most), self._link.energy.shape[1] - 1)
        elif not fits(self._radio, most, gain):
            most = most_packets(self._radio, gain)
        start = self._actions - 1 - most
        mask = self._ones_then_zeros[start : start + self._actions].copy()
        if self._sleeps and AWAKE <= mode <= ASLEEP:
            mask[-1] = 1
        return mask

    def _worth_sending(self, inputs: Inputs, best_gain: float) -> int:
        """The default `max_send`. An agent would get lost among the paper's 501 actions.

        It stops where one more packet, on the best channel, costs more than a slot with a full
        buffer and a loss. But the largest burst can always leave at once, if the radio allows.
        """
        link, radio = self._link, self._radio
        if link.own:  # all that the utility can gain by it is at stake, and the overflow
            steps = self.price * np.diff(link.energy).min(axis=0)
            stake, most = np.ptp(link.own.utility), len(steps)
        else:
            steps = self.price * np.diff(radio.radiated) / (best_gain * radio.efficiency)
            stake, most = link.buffer, most_packets(radio, best_gain)
        affordable = np.flatnonzero(steps <= stake + link.overflow_penalty).max(initial=0) + 1
        modelled = make_dynamics(self.scenario).laws.shape[1] - 1
        burst = inputs.traffic.arrivals.max() if inputs.traffic else modelled
        return max(min(int(max(affordable, burst)), most, link.buffer), 1)


gymnasium.register("Link-v0", entry_point="txsched.gym:LinkEnv")
