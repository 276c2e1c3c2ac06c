"""A user's own utility and energy, on whole packets or on real amounts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from txsched.errors import InputError
from txsched.model import assumptions, tables
from txsched.model.divisible import make_divisible_link
from txsched.model.link import Link
from txsched.model.own import make_own_link
from txsched.model.paths import Dynamics, SamplePath, make_dynamics
from txsched.planning import stationary
from txsched.planning.exact import Solution, solve_average, solve_discounted
from txsched.problem.links import Figures, Problem
from txsched.schedulers.divisible import GridPolicy
from txsched.schedulers.interface import History, Scheduler
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options

# The optimum for real amounts is solved on so many backlogs, with 2 to 32 parts to a packet.
GRID_BACKLOGS, MOST_PARTS = 2048, 32
# The assumptions are checked on so many, or on whole packets if there are more of those.
CHECKED_BACKLOGS = 256


class OwnProblem(Problem):
    @property
    def features(self) -> set[str]:
        return super().features | {"own"}

    @property
    def natural_price(self) -> float:
        """At which the mean traffic costs as much to send as to hold, in a middling slot."""
        link = self.link
        c, u = link.energy[link.levels // 2], tables.utility_table(self.scenario)[0]
        y = min(math.ceil(self.scenario.load_per_slot), len(c) - 1)
        return float(abs(u[y, y] - u[0, y]) or 1) / float(abs(c[y] - c[0]) or 1)

    def solve(self, price: float, average: bool) -> Solution:
        return self._solve(self.link, make_dynamics(self.scenario), price, average)

    def achieved(self, solved: Solution, price: float, average: bool) -> Figures:
        figures = self._long_run(self.link, make_dynamics(self.scenario), solved.policy, price)
        return figures | {"error_bound": float(solved.error_bound)}

    def measured(self, figures: Figures, path: SamplePath, history: History) -> Figures:
        """From the user's functions themselves, wherever the kernels' tables only come near."""
        scenario, link, sent = self.scenario, self.link, history.sent
        if scenario.link.divisible or (len(path.gains) and not link.own.inverse):
            gains = path.true_gains(link)
            history.energy[:] = tables.energy_at(scenario, gains, sent.sum(axis=1))
        earned = self._earned(sent + history.left, sent)
        return figures | {"energy": float(history.energy.mean()), "utility": earned / len(sent)}

    def hindsight(self, aim: Aim, options: Options, path: SamplePath) -> Scheduler:
        if not self.has_bound(path):
            raise InputError(
                "the hindsight bound needs the energy at each slot's own gain, and this "
                "link.energy is tabulated only at the channel's levels"
            )
        return super().hindsight(aim, options, path)

    def has_bound(self, path: SamplePath) -> bool:
        return not self.scenario.link.divisible and (self.link.own.inverse or not len(path.gains))

    def check_deadline(self) -> None:
        raise InputError(
            f"a deadline cannot go with {self.scenario.own_keys[0]}: it is kept by the radio's "
            "model, which has whole packets and the paper's costs"
        )

    def _earned(self, x: np.ndarray, y: np.ndarray) -> float:
        return float(self.link.own.utility[np.arange(self.link.queues), y, x].sum())

    def _solve(self, link: Link, dynamics: Dynamics, price: float, average: bool) -> Solution:
        # The solver's tolerances are absolute, and a user's units may be of any size.
        size = self._first_packet[0] + price * self._first_packet[1]
        scale = max(min(size, 1), 1e-6 * size) or 1
        if average:
            return solve_average(link, dynamics, price, 1e-4 * scale)
        return solve_discounted(link, dynamics, price, 1e-6 * scale)

    @cached_property
    def _first_packet(self) -> tuple[float, float]:
        """The utility and the energy that hang on it."""
        u, c = tables.utility_table(self.scenario)[0], self.link.energy
        return float(np.ptp([u[0, 0], u[0, 1], u[1, 1]])), float(abs(c[:, 1] - c[:, 0]).min())

    def _long_run(
        self, link: Link, dynamics: Dynamics, policy: np.ndarray, price: float
    ) -> Figures:
        parts, load = link.buffer // self.link.buffer, self.scenario.load_per_slot
        share = stationary.settled(link, dynamics, policy)
        each = stationary.outcome(link, dynamics, policy)
        sent, left, lost = (float(share @ row) / parts for row in (each.sent, each.left, each.lost))
        utility = float(share @ link.own.utility[0, each.sent, each.sent + each.left])
        figures = {
            "delay": left / sent if sent > 1e-6 * load else math.inf,
            "energy": float(share @ each.energy),
            "loss": lost / load,
            "backlog": left,
            "utility": utility,
        }
        return self._with_cost(figures, price)


@dataclass(frozen=True)
class DivisibleProblem(OwnProblem):
    """Its optimum is that of a problem whose packets are small parts of ours."""

    @property
    def features(self) -> set[str]:
        return {"divisible"}

    @property
    def parts(self) -> int:
        return min(max(2 ** int(math.log2(GRID_BACKLOGS / self.link.buffer)), 2), MOST_PARTS)

    def solve(self, price: float, average: bool) -> Solution:
        return self._solve(*self._grid, price, average)

    def achieved(self, solved: Solution, price: float, average: bool) -> Figures:
        """The grid's error is taken to be what a grid twice as coarse loses against it.

        For smooth u and c it falls as the square of the step, and that is three times too much.
        """
        fine = self._long_run(*self._grid, solved.policy, price)
        other = self._solve(*self._coarse_grid, price, average)
        if average:
            error = abs(
                self._long_run(*self._coarse_grid, other.policy, price)["cost"] - fine["cost"]
            )
        else:
            error = float(abs(other.values - solved.values[:, ::2]).max())
        return fine | {"error_bound": float(solved.error_bound) + error, "grid": 1 / self.parts}

    def follow(self, policy: np.ndarray) -> Scheduler:
        return GridPolicy(policy, self.parts)

    def check_policy(self) -> None:
        raise InputError(
            "a policy's table has whole packets, so it cannot go with link.divisible; "
            "make_scheduler('optimal', …) gives the optimum's sends and values"
        )

    def _earned(self, x: np.ndarray, y: np.ndarray) -> float:
        return float(tables.utilities_at(self.scenario, x[:, 0], y[:, 0]).sum())

    @cached_property
    def _grid(self) -> tuple[Link, Dynamics]:
        return self._in_parts(self.parts)

    @cached_property
    def _coarse_grid(self) -> tuple[Link, Dynamics]:
        return self._in_parts(self.parts // 2)

    def _in_parts(self, parts: int) -> tuple[Link, Dynamics]:
        moves, whole = make_dynamics(self.scenario)
        arrivals = np.zeros((*whole.shape[:-1], (whole.shape[-1] - 1) * parts + 1))
        arrivals[..., ::parts] = whole
        convex = self.link.own.convex and not _faults(self.scenario, parts)
        return make_own_link(self.scenario, convex, parts), Dynamics(moves, arrivals)


def make_own_problem(scenario: Scenario) -> OwnProblem:
    if not scenario.link.divisible:
        faults = _faults(scenario, 1)
        return OwnProblem(scenario, make_own_link(scenario, faults.keys() <= {"priority"}), faults)
    faults = _faults(scenario, 1) or _faults(
        scenario, max(CHECKED_BACKLOGS // scenario.link.buffer, 1)
    )
    # The search for a real amount climbs one peak, whichever method makes it.
    faults |= {"one peak": next(iter(faults.values()))} if faults else {}
    return DivisibleProblem(scenario, make_divisible_link(scenario, not faults), faults)


def _faults(scenario: Scenario, parts: int) -> dict[str, str]:
    u, c = tables.utility_table(scenario, parts), tables.energy_table(scenario, parts)
    of_queues = (
        assumptions.utility_fault(*one, parts) for one in zip(scenario.utilities, u, strict=True)
    )
    found = {
        "utility": next(filter(None, of_queues), None),
        "energy": assumptions.energy_fault(c, scenario.channel.gains, parts),
        "priority": assumptions.priority_fault(u),
    }
    return {name: fault for name, fault in found.items() if fault}
