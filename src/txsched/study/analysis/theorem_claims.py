"""The rule that judges each theorem, from the table that `experiments.theorems` writes for it.

A statement is judged as printed: a lost packet is free, and the sandwich's gap is Eq. 27's. Its
repaired forms are shown beside it, and do not set the verdict.
"""

import pandas as pd

from txsched.simulation.intervals import Estimate, exact
from txsched.study.analysis.verdicts import Claim, Part

FORMS = {
    "printed": "as printed",
    "penalty": "with the overflow penalty",
    "vertical": "with penalty and vertical gap",
}
STEPS = {"per_slot": "step 1/t", "per_state": "step 1/n", "rescaled": "rescaled step"}
OF_BOUND = "% of δ/(1 − α)"
# The smallest rate of decay that is taken for one, rather than for an error that stays put.
SLOWEST_RATE = 1e-6
# A limit is read off the checkpoints from this share of a run onward.
SETTLED = 0.25


def _worst(
    name: str, column: pd.Series, unit: str = "", at_most: float = 0, counts: bool = True
) -> Part:
    """A computed quantity that must keep to its limit in every case that was tried."""
    return Part(name, exact(column.max(skipna=False)), unit, at_most=at_most, counts=counts)


def _by_form(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame, bool]]:
    """Each form's name, its rows, and whether it counts."""
    present = (form for form in FORMS if form in set(table["form"]))
    return [(FORMS[form], table[table["form"] == form], form == "printed") for form in present]


def duality(table: pd.DataFrame) -> list[Part]:
    binding = table[table["price"] > 0]
    parts = [
        _worst("Dual minimum against the linear programme", 100 * table["duality_gap"], "%"),
        _worst("Mixed policy against the linear programme", 100 * table["mixture_gap"], "%"),
        _worst("Mixed policy's energy over the budget", 100 * table["overspent"], "%"),
        Part(
            "Its thriftier policy alone falls short by",
            exact(100 * table["unmixed_gap"].max()),
            "%",
        ),
    ]
    for column, name in (("price_printed", "as printed"), ("price_scaled", "with a scale")):
        miss = 100 * (binding[column] / binding["price"] - 1).abs().max()
        label = f"Eq. 13's price off the optimal one after {table['steps'].max()} steps, {name}"
        parts.append(Part(label, exact(miss), "%"))
    return parts[:3] + [part._replace(counts=False) for part in parts[3:]]


def structure(table: pd.DataFrame) -> list[Part]:
    parts = []
    for form, rows, counts in _by_form(table):
        parts += [
            _worst(f"Largest second difference of V, {form}", rows["convexity"], counts=counts),
            _worst(
                f"Largest fall of the policy, {form}", rows["policy_drop"], "packets", 0, counts
            ),
        ]
    return parts


def two_queue_structure(table: pd.DataFrame) -> list[Part]:
    throughput, repaired = table["utility"] == "throughput", table["form"] == "penalty"
    concave = table[throughput | repaired]
    weaker = {"own_drop": "a queue's send with its own backlog", "total_drop": "the total sent"}
    return [
        *structure(table),
        *(
            _worst(f"Largest {name}, throughput utility", table[throughput][column], unit, 0, False)
            for name, column, unit in (
                ("second difference of V", "convexity", ""),
                ("fall of the policy", "policy_drop", "packets"),
            )
        ),
        *(
            _worst(f"Largest fall of {name}, repaired", concave[column], "packets", counts=False)
            for column, name in weaker.items()
        ),
    ]


def planning_bound(table: pd.DataFrame) -> list[Part]:
    parts = []
    for form, rows, counts in _by_form(table):
        parts += [
            _worst(f"Furthest below V*, {form}", rows["below"], OF_BOUND, 100, counts),
            _worst(f"Furthest above V*, {form}", rows["above"], OF_BOUND, 0, counts),
            _worst(f"Between two starts, {form}", rows["between_starts"], OF_BOUND, 100, counts),
        ]
    return parts


def convergence(table: pd.DataFrame) -> list[Part]:
    last = table[table["slot"] == table["slot"].max()].set_index("step")
    rates, errors = [], []
    for step, name in STEPS.items():
        row, printed = last.loc[step], step == "per_slot"
        rate, error = (_estimate(row, column) for column in ("rate", "error"))
        rates.append(Part(f"Rate of decay, {name}", rate, at_least=SLOWEST_RATE, counts=printed))
        label = f"Error left after {row['slot']:,.0f} slots, {name}"
        errors.append(Part(label, error, "% of the first", counts=False))
    return rates + errors


def learning_bound(table: pd.DataFrame) -> list[Part]:
    parts = []
    for form, rows, counts in _by_form(table):
        name = f"Largest second difference of the learned V, {form}"
        parts.append(_worst(name, rows["convexity"], counts=counts))
        for side, limit in (("below", 100), ("above", 0)):
            name = f"Furthest {side} the exact update, {form}"
            parts.append(Part(name, _limit(rows, side), OF_BOUND, at_most=limit, counts=counts))
    return parts


def queue_by_queue(table: pd.DataFrame) -> list[Part]:
    states = "% of states"
    return [
        _worst("(i) Eq. 24's sends are not optimal", table["not_optimal"], states),
        _worst("(ii) The optimum serves class 2 out of turn", table["out_of_order"], states),
        _worst("(iii) Largest second difference of Eq. 25's values", table["convexity"]),
        _worst("(iii) Eq. 25's values against the optimal ones", table["value_error"]),
        _worst("Eq. 24 serves class 2 out of turn", table["own_out_of_order"], states, 0, False),
        Part(
            "Eq. 24's value below the optimum", exact(table["shortfall"].max()), "%", counts=False
        ),
    ]


def _estimate(row: pd.Series, column: str) -> Estimate:
    return Estimate(*(float(row[column + end]) for end in ("", "_low", "_high")))


def _limit(rows: pd.DataFrame, column: str) -> Estimate:
    """The worst period's last value, in an interval that spans the late checkpoints' intervals.

    So a number that is still crossing its limit leaves the part open.
    """
    late = rows[rows["slot"] >= SETTLED * rows["slot"].max()].sort_values("slot")
    periods = late.groupby("period")
    value, low, high = (periods[column + end] for end in ("", "_low", "_high"))
    return Estimate(float(value.last().max()), float(low.min().max()), float(high.max().max()))


_LIMIT_RULE = (
    "No learned V may have a positive second difference. The bound concerns a limit, which a run "
    "can suggest but not settle. We use a step that meets Theorem 4's conditions and settles "
    "quickly, and let the exact update on the same path stand in for V*. Over the last three "
    "quarters of the run the learner must stay 0 to δ/(1 − α) below it; a side fails only if it "
    "is breached at every checkpoint there."
)

THEOREMS: tuple[Claim, ...] = (
    Claim(
        "T1",
        "Theorem 1: pricing energy solves the problem with an energy budget",
        "no duality gap",
        "On a small buffer, at each budget, the minimum over prices and the policy built from it "
        "match a linear programme's optimum to five decimals, relative to 1 + its size, and the "
        "policy keeps to the budget. Packets are whole, so the policy may be a lottery of two.",
        "theorem1",
        duality,
    ),
    Claim(
        "T2",
        "Theorem 2: V is concave in the backlog, and the policy never sends less from a longer one",
        "concave, non-decreasing",
        "At each price, the exact solution has no positive second difference of V, and no backlog "
        "at which the policy falls.",
        "theorem2",
        structure,
    ),
    Claim(
        "T3",
        "Theorem 3: approximate value iteration ends at most δ/(1 − α) below V*, from any start",
        "0 to δ/(1 − α)",
        "At each price and δ, once the start is forgotten, no iterate is above V* or more than "
        "δ/(1 − α) below it, and those from two starts differ by no more than that.",
        "theorem3",
        planning_bound,
    ),
    Claim(
        "T4",
        "Theorem 4: the batch learner's values tend to V*",
        "converges",
        "No run can prove or refute a limit, so the verdict says only whether the runs agree with "
        "one. They do if, with the paper's step 1/t, the largest error decays like slots^−r with "
        "r > 0 over the last nine tenths of the run. How small r is, and how much error is left, "
        "is shown for each step size but not judged.",
        "theorem4",
        convergence,
    ),
    Claim(
        "T5",
        "Theorem 5: Algorithm 1's values stay concave, and end at most δ/(1 − α) below V*",
        "concave, 0 to δ/(1 − α)",
        _LIMIT_RULE,
        "theorem5",
        learning_bound,
    ),
    Claim(
        "T6a",
        "The first Theorem 6: Theorem 5 still holds with an update every T slots",
        "concave, 0 to δ/(1 − α)",
        f"For each T. {_LIMIT_RULE}",
        "theorem6a",
        learning_bound,
    ),
    Claim(
        "T6b",
        "The second Theorem 6: with several queues, V is concave and the policy non-decreasing",
        "concave, non-decreasing",
        "With two small queues, under each of the paper's two utilities and at each price, the "
        "exact V has no positive second difference along an axis or a diagonal, and neither "
        "queue's send falls when either backlog grows.",
        "theorem6b",
        two_queue_structure,
    ),
    Claim(
        "T7",
        "Theorem 7: priority queues can be solved one at a time, and are served in order",
        "optimal",
        "With two small queues, at each price and in every state: (i) Eq. 24's sends are worth as "
        "much as the best; (ii) some best choice serves class 2 only after emptying class 1; "
        "(iii) the values of Eq. 25 are concave, and are the optimal ones.",
        "theorem7",
        queue_by_queue,
    ),
)

_BOTH_REPAIRS = (
    "Charge 1/(1 − α) for each lost packet, which makes the values concave, and measure the "
    "sandwich's gap vertically rather than by Eq. 27."
)
_UNPROVED = "Even then the proof does not cover the learner, so its bound rests on our runs."

REPAIRS: dict[str, str] = {
    "T1": "The duality is a standard result once policies may be mixed, so a gap here points to "
    "the solvers' precision on this scenario, not to the theorem.",
    "T2": "The proof overlooks that a full buffer discards packets for free, which bends V upward "
    "near B. Charging 1/(1 − α) for each lost packet restores both properties.",
    "T3": f"The proof needs concave values and 0 ≤ f − A_δ f ≤ δ. {_BOTH_REPAIRS}",
    "T4": "The runs do not show the limit, which is not evidence against it. The step "
    "1/(1 + (1 − α)(n − 1)) meets the same conditions and forgets its start sooner.",
    "T5": f"{_BOTH_REPAIRS} {_UNPROVED}",
    "T6a": f"{_BOTH_REPAIRS} {_UNPROVED}",
    "T6b": "A holding cost needs Theorem 2's overflow penalty. The queues also compete for energy, "
    "so claim only that each queue's send rises with its own backlog, and the total with either.",
    "T7": "Read Eq. 24 and 25 as an approximation: a higher class ignores what its sends cost the "
    "lower ones. Statement (ii) holds for weighted throughput when no buffer can overflow.",
}

_BAND = (
    "How far Algorithm 1's values lie below (left) and above (right) those of the exact update on "
    "the same path, with intervals over seeds"
)

CAPTIONS: dict[str, str] = {
    "theorem2": "The slope of the optimal post-decision value (left) and the optimal policy "
    "(right) in one channel state, with and without a penalty for lost packets.",
    "theorem3": "How far approximate value iteration ends below (left) and above (right) the "
    "optimal values: the worst case over states, prices and starts.",
    "theorem4": "The batch learner's largest error against slots, for each step size, with "
    "intervals over seeds.",
    "theorem5": f"{_BAND}.",
    "theorem6a": f"{_BAND}. Each row has its own update period.",
    "theorem7": "Packets sent from each class by the exact two-queue optimum (top) and by the "
    "queue-by-queue rule (bottom), in one channel state.",
    "fig1": "Exact long-run energy against delay for the optimum and for Lyapunov's rule, with the "
    "least energy that keeps the queue stable. Points that lose data are left out.",
    "fig13": "The sandwich's bounds on the start of an optimal value function (left), and the same "
    "curves measured from the lower bound (right).",
}
