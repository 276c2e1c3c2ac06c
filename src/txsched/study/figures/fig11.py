"""Fig. 11: weighted throughput against energy, with two priority classes."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.plots import theme
from txsched.plots.theme import Style
from txsched.plots.tradeoff import draw_band, draw_curve
from txsched.settings.scenario import Scenario
from txsched.simulation.curves import at_energy, means, summarise
from txsched.study.curve import LITERAL, Curve, curve, on_channel, peak_of
from txsched.study.drawing import PAPERS, TWO_PANELS, finish, mark_limit, points_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Study
from txsched.study.verdicts.bands import highest, part
from txsched.study.verdicts.rules import Claim, Part, values
from txsched.study.words import listed, number, span

# In multiples of the least energy that carries all the traffic. The bound has a corner at 1.
OVERLOAD_TO_FULL_SERVICE = (0.02, 4)
BOUND_ENERGIES = 2 ** np.arange(-7, 2.6, 0.125)
FACTOR = 2.2
STYLES = theme.styles_of("priority", "lyapunov_queue") | {
    "lyapunov": theme.STYLES["lyapunov"]._replace(label="Lyapunov, fixed weight, by class")
}


def curves(study: Study) -> list[Curve]:
    found = contenders(study, OVERLOAD_TO_FULL_SERVICE)
    found.append(
        found[0].model_copy(update={"name": "myopic", "method": "myopic", "judged": False})
    )
    for peak in dict.fromkeys(peak_of(study, multiple) for multiple in study.priorities.peaks):
        found += under_a_peak(study, OVERLOAD_TO_FULL_SERVICE, peak)
    return found


def contenders(study: Study, energies: tuple[float, float]) -> list[Curve]:
    """Algorithm 2, the paper's baseline, and the strongest fair one."""
    scenario = on_channel(study.scenario, study.channel.kind)
    classes = scenario.changed({"traffic": study.priorities.model_dump(include={"classes"})})
    both: dict[str, Any] = {"scenario": classes, "span": energies}
    learner = study.priorities.model_dump(include={"delta", "period"})
    budgets: dict[str, Any] = {"knob": "budget", "measure": "knob", "weighted": False}
    return [
        curve(study, "priority", measure="energy", **both, **learner),
        curve(study, "lyapunov", "lyapunov_queue", **budgets, **both),
        curve(study, "lyapunov", measure="energy", **both),
    ]


def under_a_peak(study: Study, energies: tuple[float, float], peak: int) -> list[Curve]:
    """Algorithm 2 and the literal virtual queue, under one peak rate."""
    ours, queue, _ = contenders(study, energies)
    both = {"peak": peak, "judged": False, "pilots": 1, "seeds": study.sensitivity.seeds}
    literal = {"name": f"literal_queue_{peak}", "options": queue.options.changed(LITERAL)}
    return [
        ours.model_copy(update=both | {"name": f"priority_{peak}"}),
        queue.model_copy(update=both | literal),
    ]


def peaks_in(runs: Runs) -> list[int]:
    return [peak for peak in runs.by("peak") if peak]


def utility_bound(scenario: Scenario) -> pd.DataFrame:
    """The most utility that each energy can buy, in the long run."""
    # Imported here, so that the Snakefile need not wait for numba.
    from txsched.chains import occupancy
    from txsched.model.channel import transition_matrix
    from txsched.model.link import make_link
    from txsched.model.traffic import class_shares
    from txsched.planning.waterfilling import least_energy, most_utility

    link, shares = make_link(scenario), occupancy(transition_matrix(scenario))
    energy = BOUND_ENERGIES * least_energy(link, shares, scenario.load_per_slot)
    utility = most_utility(link, shares, scenario.load_per_slot * class_shares(scenario), energy)
    about = {"design": "fig11", "channel": scenario.channel.kind, "method": "upper_bound"}
    return pd.DataFrame(about | {"energy": energy, "utility": utility})


def on_shared_seeds(*curves: pd.DataFrame) -> list[pd.DataFrame]:
    last = min(one["seed"].max() for one in curves)
    return [one[one["seed"] <= last] for one in curves]


def energies_of(*curves: pd.DataFrame) -> np.ndarray:
    """Energies, evenly spread on a log scale, over the range that all the curves reach."""
    spent = [np.maximum(means(one, "energy"), 1e-9) for one in curves]
    low, high = max(e.min(axis=1).max() for e in spent), min(e.max(axis=1).min() for e in spent)
    return np.geomspace(low, high, 40)


def ratio(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Energies, and our utility over theirs at each, resampled."""
    ours, theirs = on_shared_seeds(ours, theirs)
    energies = energies_of(ours, theirs)
    return energies, at_energy(ours, "utility", energies) / at_energy(theirs, "utility", energies)


def literal_ratios(runs: Runs) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    return {p: ratio(runs[f"priority_{p}"], runs[f"literal_queue_{p}"]) for p in peaks_in(runs)}


def run(job: Job) -> None:
    runs, bound = job.runs, utility_bound(job.curves[0].scenario)
    job.write(pd.concat([points_of(runs, ["energy", "utility", "delay"]), bound]))
    styles = STYLES | theme.styles_of("myopic")
    figure, (left, right) = theme.subplots(1, 2, figsize=(TWO_PANELS[0], 4.7))
    left.plot(bound["energy"], bound["utility"], **theme.STYLES["upper_bound"]._asdict())
    for name in ("priority", "lyapunov_queue"):
        # Every method loses data in overload, which is the point here, so none is drawn hollow.
        points = summarise(runs[name], ["energy", "utility"]).assign(loss=0.0)
        draw_curve(left, points, styles[name], "energy", "utility")
    ratios = {name: ratio(runs["priority"], runs[name]) for name in list(styles)[1:]}
    for name, against in ratios.items():
        draw_band(right, *against, styles[name])
    literal = literal_ratios(runs)
    for (peak, against), line in zip(
        literal.items(), [":", "--", "-", *"-" * len(literal)], strict=False
    ):
        draw_band(
            right, *against, Style(f"Untuned queue, at most {peak} a slot", theme.PURPLE, "", line)
        )
    mark_limit(right, FACTOR, f"The paper's {FACTOR}")
    left.set(ylabel="Utility (weighted packets per slot)", title=PAPERS)
    right.set_title("Algorithm 2 over each baseline")
    right.set(yscale="log", ylabel="Ratio of utilities")
    theme.plain_log_ticks(right.yaxis)
    for panel in (left, right):
        panel.set(xscale="log", xlabel=theme.ENERGY, xlim=bound["energy"].iloc[[8, -1]])
        theme.plain_log_ticks(panel.xaxis)
    finish(job, figure, "Fig. 11: two priority classes, from overload to full service")
    best = (f"{number(highest(r)[0], digits=2)} with a cap of {p}" for p, (_, r) in literal.items())
    job.explain(
        "Algorithm 2 earns at most "
        f"{number(highest(ratios['lyapunov_queue'][1])[0], digits=2)} times the utility of a tuned "
        "Lyapunov.",
        "Untuned, Lyapunov needs a cap on the packets in a slot, and the best ratio is then "
        f"{listed(best)}. The paper gives neither a gain nor a cap.",
    )


def utility_ratio(runs: Runs) -> list[Part]:
    runs = runs.where(design="fig11")
    rule: dict[str, Any] = {"unit": "×", "at_least": FACTOR - 0.05}
    energies, tuned = ratio(runs["priority"], runs["lyapunov_queue"])
    bound = utility_bound(runs.curves[0].scenario)
    most = np.interp(energies, bound["energy"], bound["utility"], left=np.nan)
    ceiling = highest(most / at_energy(runs["lyapunov_queue"], "utility", energies))
    fair = highest(ratio(runs["priority"], runs["lyapunov"])[1])
    return [
        part("the best ratio", highest(tuned), **rule),
        part("the best ratio", fair, group="fair", **rule),
        part("What the upper bound allows", ceiling, group="aside", **rule),
        *(
            part(f"The untuned queue, peak {peak}", highest(r), group="aside", **rule)
            for peak, (_, r) in literal_ratios(runs).items()
        ),
    ]


def why(parts: list[Part]) -> str:
    untuned = values(parts, "aside", "untuned")
    return (
        f"At equal energy Algorithm 2 earns at most {span(values(parts))} times Lyapunov's utility"
        + (
            "; with Lyapunov's price update left untuned, as the paper's may have been, it is "
            f"{span(untuned)} times"
        )
        * bool(untuned)
        + "."
    )


FAIR = "Lyapunov with a fixed weight that also weighs the classes"
CLAIMS = [
    Claim(
        "8",
        "With priorities it earns 2.2 times Lyapunov's utility at equal energy",
        "2.2 times",
        "At some energy between overload and full service the ratio rounds to 2.2 or more.",
        "fig11",
        utility_ratio,
        ours="{span} at best",
        why=why,
        topic="2.2 × utility",
        fair=FAIR,
    )
]
