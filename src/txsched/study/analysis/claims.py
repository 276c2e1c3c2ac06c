"""The paper's experimental claims, each with the rule that judges it.

The evidence is the per-seed runs of `experiments.designs.REPLICATION`. Claims 4–9 are judged
against the baseline that the paper describes, and again against the strongest fair one.
"""

from functools import partial

import numpy as np
import pandas as pd

from txsched.simulation.curves import (
    BANDS,
    band_excess,
    covered,
    mean_where_covered,
    means,
    over_range,
    select,
)
from txsched.simulation.intervals import UNKNOWN, Estimate, interval
from txsched.study.analysis.priorities import (
    bound_at,
    energies_of,
    full_service,
    log_delay_at,
    utility_at,
)
from txsched.study.analysis.verdicts import Claim, Part

TABLE3 = {0.0: 500, 5.0: 14, 10.0: 10, 20.0: 7, 30.0: 5}
FIGURES = {"fig7": "i.i.d.", "fig8": "Markov", "fig9": "moving average"}
ENDS = ("small", "large")
ZERO_DELAY = 0.01


def table3_counts(runs: pd.DataFrame) -> list[Part]:
    return [
        Part(
            f"δ = {delta:g}, off the paper's {paper}",
            _estimate(100 * (_typical(runs, "fig5", f"delta_{delta:g}", "states") / paper - 1)),
            "%",
            at_least=-25,
            at_most=25,
        )
        for delta, paper in TABLE3.items()
    ]


def cost_of_delta(runs: pd.DataFrame) -> list[Part]:
    costs = {band: _excess(runs, "fig5", "delta_30", "delta_0", band) for band in BANDS}
    return [Part(f"{band} delay", _estimate(cost), "%", at_most=5) for band, cost in costs.items()]


def cost_of_period(runs: pd.DataFrame) -> list[Part]:
    costs = {band: _excess(runs, "fig6", "period_40", "period_1", band) for band in BANDS}
    work = _estimate(_typical(runs, "fig6", "period_40", "optimisations"))
    return [
        *(Part(f"{band} delay", _estimate(cost), "%", at_most=10) for band, cost in costs.items()),
        Part("optimisations a slot", work, at_most=1.255),
    ]


def beats_lyapunov(runs: pd.DataFrame, baseline: str) -> list[Part]:
    return [
        Part(
            f"{channel}, {band} delay: Lyapunov's extra energy",
            _estimate(_excess(runs, design, baseline, "learner", band)),
            "%",
            at_least=0,
        )
        for design, channel in FIGURES.items()
        for band in ENDS
    ]


def gap_narrows(runs: pd.DataFrame, baseline: str) -> list[Part]:
    parts = []
    for design, channel in FIGURES.items():
        small, large = (_excess(runs, design, baseline, "learner", band) for band in ENDS)
        narrowing = _estimate(small - abs(large))
        parts.append(Part(f"{channel}: the gap narrows by", narrowing, "points", at_least=0))
    return parts


def never_zero_delay(runs: pd.DataFrame, baseline: str) -> list[Part]:
    parts = []
    for design, channel in FIGURES.items():
        least = _estimate(_lowest(means(_curve(runs, design, f"ample_{baseline}"), "delay")))
        parts.append(Part(f"{channel}: least delay", least, "slots", at_least=ZERO_DELAY))
    return parts


def learns_faster(runs: pd.DataFrame, baselines: tuple[str, ...]) -> list[Part]:
    """Against whichever of the baselines does best in each band."""
    parts = []
    for band in BANDS:
        extra = [_excess(runs, "fig10", baseline, "learner", band) for baseline in baselines]
        least = _estimate(_lowest(np.column_stack(np.broadcast_arrays(*extra))))
        name = f"{band} delay: the one-state learner's extra energy"
        parts.append(Part(name, least, "%", at_least=0))
    return parts


def utility_ratio(runs: pd.DataFrame, baseline: str) -> list[Part]:
    ours, theirs = (_curve(runs, "priorities", method) for method in ("priority", baseline))
    energies = energies_of(ours, theirs)
    base = utility_at(theirs, energies)
    ceiling = bound_at(_curve(runs, "priorities", "upper_bound"), energies) / base
    best, most = (_estimate(-_lowest(-r)) for r in (utility_at(ours, energies) / base, ceiling))
    return [
        Part("best utility ratio", best, "×", at_least=2.15),
        Part("the ratio that the upper bound allows", most, "×", at_least=2.15, counts=False),
    ]


def class_delays(runs: pd.DataFrame, baseline: str) -> list[Part]:
    ours, theirs = (_curve(runs, "priorities", method) for method in ("priority", baseline))
    energies = energies_of(ours, theirs)
    # In overload a class may be starved, and then has no delay to speak of.
    energies = energies[energies >= max(full_service(ours), full_service(theirs))]
    first, second = (log_delay_at(ours, number, energies) for number in (1, 2))
    ratios = {
        "class 1's delay over Lyapunov's": (first - log_delay_at(theirs, 1, energies), 0.55),
        "class 2's delay over Lyapunov's": (second - log_delay_at(theirs, 2, energies), 0.55),
        "class 1's delay over class 2's": (first - second, 1.0),
    }
    return [
        Part(name, _estimate(np.exp(mean_where_covered(logs))), "×", at_most=limit)
        for name, (logs, limit) in ratios.items()
    ]


def near_optimum(runs: pd.DataFrame) -> list[Part]:
    return [
        Part(
            f"{FIGURES[design]}, {band} delay: energy above the optimum",
            _estimate(_excess(runs, design, "learner", "optimal", band)),
            "%",
            at_most=5,
        )
        for design in ("fig7", "fig8")
        for band in ENDS
    ]


CLAIMS = (
    Claim(
        "1",
        "An update evaluates as many states as Table 3 says",
        "500, 14, 10, 7, 5",
        "For each δ the count, averaged over the curve, is within 25% of the paper's. The paper "
        "names no price, and the count depends on it, so the tolerance is ours.",
        "table3",
        table3_counts,
    ),
    Claim(
        "2",
        "δ = 30 costs under 5% more energy than δ = 0",
        "under 5%",
        "The extra energy at equal delay is under 5% in each band of delay.",
        "fig5",
        cost_of_delta,
    ),
    Claim(
        "3",
        "T = 40 costs under 10% more than T = 1, at 1.25 optimisations a slot",
        "under 10%; 1.25",
        "The extra energy at equal delay is under 10% in each band of delay, and the "
        "optimisations a slot round to 1.25 or less.",
        "fig6",
        cost_of_period,
    ),
    Claim(
        "4",
        "The learner beats Lyapunov at small and large delay, on all three channels",
        "outperforms",
        "On each channel, at small and at large delay, Lyapunov needs more energy for equal delay.",
        "fig7 fig8 fig9",
        partial(beats_lyapunov, baseline="lyapunov_queue"),
        partial(beats_lyapunov, baseline="lyapunov"),
    ),
    Claim(
        "5",
        "The learner's lead over Lyapunov narrows as delay grows",
        "becomes small",
        "On each channel, Lyapunov's extra energy at small delay exceeds the size of the "
        "difference at large delay.",
        "fig7 fig8 fig9",
        partial(gap_narrows, baseline="lyapunov_queue"),
        partial(gap_narrows, baseline="lyapunov"),
    ),
    Claim(
        "6",
        "Lyapunov cannot reach zero delay",
        "cannot",
        f"On each channel its delay stays above {ZERO_DELAY:g} slots, even with a budget of up "
        "to 1,000 times the least energy that carries the traffic.",
        "fig7 fig8 fig9",
        partial(never_zero_delay, baseline="lyapunov_queue"),
        partial(never_zero_delay, baseline="lyapunov"),
    ),
    Claim(
        "7",
        "5,000 slots of the learner beat 50,000 of the one-state learner",
        "outperforms",
        "In each band of delay the one-state learner needs more energy for equal delay.",
        "fig10",
        partial(learns_faster, baselines=("one_state",)),
        partial(learns_faster, baselines=("one_state", "one_state_per_slot", "one_state_rescaled")),
    ),
    Claim(
        "8",
        "With priorities it earns 2.2 times Lyapunov's utility at equal energy",
        "2.2 times",
        "At some energy between overload and full service the ratio rounds to 2.2 or more.",
        "fig11",
        partial(utility_ratio, baseline="lyapunov_queue"),
        partial(utility_ratio, baseline="lyapunov"),
    ),
    Claim(
        "9",
        "Class 1 waits less than class 2, and each class's delay is halved",
        "less; 50%",
        "As geometric means over the equal energies at which both methods carry all the traffic, "
        "class 1's delay is below class 2's, and each class's delay over Lyapunov's rounds to "
        "0.5 or less.",
        "fig12",
        partial(class_delays, baseline="lyapunov_queue"),
        partial(class_delays, baseline="lyapunov"),
    ),
    Claim(
        "10",
        "The learner is near the optimum at small and large delay",
        "near-optimal",
        "On the two channels that have an exact optimum, it needs under 5% more energy at equal "
        "delay. That is the margin which the paper itself treats as small for δ.",
        "fig7 fig8",
        near_optimum,
    ),
)


def _curve(runs: pd.DataFrame, design: str, method: str) -> pd.DataFrame:
    return select(runs[runs["design"] == design], method)


def _excess(runs: pd.DataFrame, design: str, method: str, reference: str, band: str) -> np.ndarray:
    curve, base = (_curve(runs, design, name) for name in (method, reference))
    return np.array([np.nan]) if curve.empty or base.empty else band_excess(curve, base, band)


def _typical(runs: pd.DataFrame, design: str, method: str, column: str) -> np.ndarray:
    curve = _curve(runs, design, method)
    return np.array([np.nan]) if curve.empty else over_range(curve, column).mean(axis=1)


def _lowest(resampled: np.ndarray) -> np.ndarray:
    """The column whose mean over all seeds is lowest."""
    known = covered(resampled)
    return known[:, known[0].argmin()] if known.size else np.array([np.nan])


def _estimate(resampled: np.ndarray) -> Estimate:
    return interval(resampled) if np.isfinite(resampled).all() else UNKNOWN
